// A banded pair hidden Markov model in integer logarithms, one read in each lane. With the forward and backward
// tables of the draft, an edit is scored by joining one row of each.
#include "storage/edit_scores.hpp"

#include "lanes.hpp"

namespace foldless::storage::SIMD_PATH {
namespace {

using namespace foldless::SIMD_PATH;

// Log-odds against a random read, for about 3 % of each kind of error. Bases past a read's end are neutral.
constexpr int kMatch = -10, kMismatch = 25, kInsertion = 27, kDeletion = 27;
// Rows are kept relative to their best cell and capped, so no sum of four cells leaves 16 bits.
constexpr int kFar = 3000;

// -log(exp(-a) + exp(-b)), to within a fifth of a nat.
Lanes either(Lanes a, Lanes b) { return min(min(a, b), ((a + b) >> 1) - splat(5)); }

Lanes load(const int16_t* values) {
  Lanes lanes;
  __builtin_memcpy(&lanes, values, sizeof lanes);
  return lanes;
}

Lanes emission(Lanes read, int base) {
  return read == splat(base) ? splat(kMatch) : (splat(kMismatch) & (read != splat(kNoBase)));
}

// Lowers the row by its best cell, which it returns.
Lanes normalise(Lanes* row) {
  Lanes best = row[0];
  for (int d = 1; d < kBand; ++d) best = min(best, row[d]);
  for (int d = 0; d < kBand; ++d) row[d] = min(row[d] - best, splat(kFar));
  return best;
}

// Cell d of row i stands for i bases of the draft and the read up to, but without, its row i + d.
class Tables {
 public:
  Tables(const EditProblem& problem, int first_lane)
      : problem_(problem),
        reads_(problem.reads + first_lane),
        lanes_(problem.read_count - first_lane < kLanes ? problem.read_count - first_lane : kLanes),
        backward_(reinterpret_cast<Lanes*>(problem.workspace)),
        drops_(backward_ + (problem.length + 1) * kBand) {}

  void fill_backward() {
    for (int d = 0; d < kBand; ++d) backward(problem_.length)[d] = splat(0);
    for (int i = problem_.length - 1; i >= 0; --i) {
      Lanes* const row = backward(i);
      const Lanes* const next = backward(i + 1);
      for (int d = kBand - 1; d >= 0; --d) {
        row[d] = next[d] + emission(read(i + d), problem_.draft[i]);
        if (d > 0) row[d] = either(row[d], next[d - 1] + splat(kDeletion));
        if (d + 1 < kBand) row[d] = either(row[d], row[d + 1] + splat(kInsertion));
      }
      drops_[i] = normalise(row);
    }
  }

  void score_forward() {
    // `entered` leaves out the paths that end in an insertion, which the backward row counts too.
    Lanes forward[kBand] = {}, entered[kBand] = {};
    for (int i = 0;; ++i) {
      const Lanes unchanged = join(entered, backward(i), 0);
      score_bases(i, kInsert, forward, backward(i), 1, unchanged);
      if (i == problem_.length) return;
      const Lanes unchanged_next = unchanged + drops_[i];
      score_bases(i, 0, forward, backward(i + 1), 0, unchanged_next);
      add(i, kDelete, join(entered + 1, backward(i + 1), 1) - unchanged_next);
      advance(i, forward, entered);
    }
  }

 private:
  Lanes* backward(int i) const { return backward_ + i * kBand; }
  Lanes read(int row) const { return load(reads_ + row * kMostReads); }

  static Lanes join(const Lanes* before, const Lanes* after, int fewer) {
    // Two chains, so that the next step need not wait for the last.
    Lanes sums[2] = {splat(2 * kFar), splat(2 * kFar)};
    for (int d = 0; d < kBand - fewer; ++d) sums[d & 1] = either(sums[d & 1], before[d] + after[d]);
    return either(sums[0], sums[1]);
  }

  // Each base in turn between a forward and a backward row, whose cells lie `skew` diagonals apart.
  void score_bases(int i, int kind, const Lanes* forward, const Lanes* after, int skew, Lanes unchanged) {
    const Lanes skipped = (skew ? join(forward, after, 0) : join(forward + 1, after, 1)) + splat(kDeletion);
    Lanes sums[4] = {skipped, skipped, skipped, skipped};
    for (int d = 0; d < kBand - skew; ++d) {
      const Lanes path = forward[d] + after[d + skew], bases = read(i + d);
      for (int base = 0; base < 4; ++base) sums[base] = either(sums[base], path + emission(bases, base));
    }
    for (int base = 0; base < 4; ++base) add(i, kind + base, sums[base] - unchanged);
  }

  void advance(int i, Lanes* forward, Lanes* entered) const {
    for (int d = 0; d < kBand; ++d) {
      entered[d] = forward[d] + emission(read(i + d), problem_.draft[i]);
      if (d + 1 < kBand) entered[d] = either(entered[d], forward[d + 1] + splat(kDeletion));
    }
    normalise(entered);
    forward[0] = entered[0];
    for (int d = 1; d < kBand; ++d) forward[d] = either(entered[d], forward[d - 1] + splat(kInsertion));
  }

  void add(int i, int kind, Lanes change) const {
    const Lanes counted = change & used_;
    int sum = 0;
    for (int lane = 0; lane < kLanes; ++lane) sum += counted[lane];
    problem_.changes[i * kEditKinds + kind] += sum;
  }

  static Lanes first_lanes(int count) {
    Lanes mask{};
    for (int lane = 0; lane < count; ++lane) mask[lane] = -1;
    return mask;
  }

  const EditProblem& problem_;
  const int16_t* reads_;
  int lanes_;
  Lanes* backward_;
  Lanes* drops_;  // what normalising took from each backward row
  Lanes used_ = first_lanes(lanes_);
};

}  // namespace

void score_edits(const EditProblem& problem) {
  for (int first_lane = 0; first_lane < problem.read_count; first_lane += kLanes) {
    Tables tables(problem, first_lane);
    tables.fill_backward();
    tables.score_forward();
  }
}

}  // namespace foldless::storage::SIMD_PATH
