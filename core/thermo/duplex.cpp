#include "thermo/duplex.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <cstring>
#include <numeric>
#include <span>
#include <stdexcept>
#include <tuple>

#include "thermo/pages.hpp"

namespace foldless::duplex {
namespace {

// Kept between calls: fresh pages would cost as much as the work in them.
char* scratch_for(int first_length, int second_length) {
  thread_local thermo::Pages memory;
  return memory.reserve(SIMD_PICK(scratch_bytes)(first_length, second_length));
}

// Fills the tables by the bases of both strands, and then arranges the others for the vector path.
void lay_out(LaneTables& t) {
  for (int run = 0; run < 256; ++run)
    for (int second = 0; second < 256; ++second) {
      const int y3 = second >> 6, y2 = second >> 4 & 3, y1 = second >> 2 & 3, y0 = second & 3;
      const int two = last_two(y1, y0), three = last_three(y2, y1, y0), four = last_four(y3, y2, y1, y0);
      const auto& row = t.terms[run];
      t.inside[run * 64 + four] = {row.loop00[two],   row.loop10[two],  row.loop01[three], row.loop11[three],
                                   row.loop21[three], row.loop12[four], row.loop22[four],  row.loop_end[two]};
    }
  for (int x = 0; x < kNeighbourhoods; ++x)
    for (int y = 0; y < kNeighbourhoods; ++y) {
      const auto up_to = [](int bases) { return last_two(bases / 25 & 3, bases / 5 % 5 & 3); };
      const auto past = [](int bases) { return last_two(bases / 5 % 5 & 3, bases % 5 & 3); };
      const int before = 2 * (x / 25 != kPastTheEnd) + (y / 25 != kPastTheEnd);
      const int after = 2 * (x % 5 != kPastTheEnd) + (y % 5 != kPastTheEnd);
      const auto &row = t.terms[up_to(x)], &next = t.terms[past(x)];
      t.around[x * kNeighbourhoods + y] = {row.start[before][up_to(y)], next.end[after][past(y)],
                                           next.loop_start[past(y)], row.terminal[up_to(y)]};
    }
  SIMD_PICK(arrange)(t);
}

// The labels that are held unpaired beside one strand. The storage is kept between calls, and left all zero.
class Meant {
 public:
  Meant(Strand strand, std::vector<uint8_t>& storage) : labels_(strand.labels, strand.length), wanted_(storage) {
    if (const size_t size = (std::max(0, std::ranges::max(labels_)) | 1) + 2; wanted_.size() < size)
      wanted_.resize(size);
    mark(1);
  }
  ~Meant() { mark(0); }

  // The last entry is never marked, and stands for all labels past it.
  bool holds(int32_t label) const { return (label < 0) | wanted_[std::min<size_t>(label, wanted_.size() - 1)]; }
  int count(Strand other) const {
    return std::count_if(other.labels, other.labels + other.length, [&](int32_t l) { return holds(l); });
  }
  void append(Strand other, std::vector<uint8_t>& flags) const {
    for (int i = 0; i < other.length; ++i) flags.push_back(holds(other.labels[i]));
  }

 private:
  void mark(uint8_t value) {
    for (const int32_t label : labels_)
      if (label >= 0) wanted_[label ^ 1] = value;
  }
  std::span<const int32_t> labels_;
  std::vector<uint8_t>& wanted_;
};

// The bases that are held in the duplexes of one strand with many.
struct Held {
  std::vector<uint8_t> flags;
  std::vector<const uint8_t*> by_row;  // the flags of the first strand and then of the second, or null for none

  // Keeps those of the chosen rows that have a base left to pair on both strands, and returns their number.
  size_t find(Strand first, Strands second, uint32_t* chosen, size_t count) {
    thread_local std::vector<uint8_t> storage[2];
    const Meant beside_first(first, storage[0]);
    const bool always = *std::min_element(first.labels, first.labels + first.length) < 0;
    by_row.resize(second.count);
    flags.clear();
    if (count) flags.reserve(count * (first.length + second[chosen[count - 1]].length));  // or the pointers would move
    size_t kept = 0;
    for (const uint32_t row : std::span(chosen, count)) {
      const Strand other = second[row];
      const int in_other = beside_first.count(other);
      by_row[row] = in_other || always ? flags.data() + flags.size() : nullptr;
      if (by_row[row]) Meant(other, storage[1]).append(first, flags), beside_first.append(other, flags);
      if (in_other < other.length && !(by_row[row] && !std::memchr(by_row[row], 0, first.length))) chosen[kept++] = row;
    }
    return kept;
  }
};

// The energy terms of two given strands, by row and column.
class Grid {
 public:
  Grid(const Tables& tables, Strand first, Strand second)
      : t_(tables), n_(first.length), m_(second.length), runs_(n_ + 1), columns_(m_ + 1) {
    load_runs(first, runs_.data());
    const auto base = [&](int j) -> int { return j >= 0 && j < m_ ? second.bases[m_ - 1 - j] : 0; };
    for (int j = 0; j <= m_; ++j)
      columns_[j] = {last_two(base(j - 1), base(j)), last_three(base(j - 2), base(j - 1), base(j)),
                     last_four(base(j - 3), base(j - 2), base(j - 1), base(j))};
  }

  int start(int i, int j) const { return t_.terms[runs_[i]].start[2 * (i > 0) + (j > 0)][columns_[j].two]; }
  int end(int i, int j) const {
    return t_.terms[runs_[i + 1]].end[2 * (i + 1 < n_) + (j + 1 < m_)][columns_[j + 1].two];
  }

  // Between the pairs (k, l) and (i, j).
  int loop(int k, int l, int i, int j) const {
    const int u = i - k - 1, v = j - l - 1, narrow = std::min(u, v), size = u + v;
    const auto& row = t_.terms[runs_[i]];
    const auto [two, three, four] = columns_[j];
    if (v == 0 && u < 2) return (u ? row.loop10 : row.loop00)[two];
    if (v == 1 && u < 3) return (u == 0 ? row.loop01 : u == 1 ? row.loop11 : row.loop21)[three];
    if (v == 2 && (u == 1 || u == 2)) return (u == 1 ? row.loop12 : row.loop22)[four];
    if (narrow < 2) return (narrow ? t_.loop1n : t_.bulge)[size] + row.terminal[two];
    return t_.internal[size] + t_.asymmetry[std::abs(u - v)] + row.loop_end[two] +
           t_.terms[runs_[k + 1]].loop_start[columns_[l + 1].two];
  }

 private:
  struct Column {
    int two, three, four;
  };
  const Tables& t_;
  int n_, m_;
  std::vector<uint8_t> runs_;
  std::vector<Column> columns_;
};

}  // namespace

Model::Model(const void* tables) {
  std::memcpy(&plain_, tables, sizeof(Tables));
  static_cast<Tables&>(arranged_) = plain_;
  std::vector<int16_t> values(sizeof(Tables) / sizeof(int16_t));
  std::memcpy(values.data(), tables, sizeof(Tables));
  for (auto& value : values) value *= value == kInfinity ? 1 : 2;
  std::memcpy(static_cast<Tables*>(&doubled_), values.data(), sizeof(Tables));
  lay_out(arranged_), lay_out(doubled_);
}

std::span<uint32_t> Model::settle(const Pairs& pairs, std::span<uint32_t> chosen, const Tiers& tiers, bool close,
                                  int32_t* energies, char* scratch) const {
  const auto kernel = close ? SIMD_PICK(close_bounds) : SIMD_PICK(quick_bounds);
  kernel(doubled_, close ? tiers.close : tiers.quick, pairs, chosen.data(), chosen.size(), energies, scratch);
  size_t unsettled = 0;
  for (const uint32_t row : chosen) {
    chosen[unsettled] = row;
    unsettled += (energies[row] & 1) | (energies[row] < kLowestExact);
    energies[row] /= 2;
  }
  return chosen.first(unsettled);
}

void Model::finish(const Pairs& pairs, std::span<uint32_t> chosen, const Tiers* tiers, int32_t* energies,
                   char* scratch) const {
  if (tiers) chosen = settle(pairs, chosen, *tiers, true, energies, scratch);
  SIMD_PICK(exact_energies)(arranged_, pairs, chosen.data(), chosen.size(), energies, scratch);
  for (const uint32_t row : chosen)
    if (energies[row] < kLowestExact)
      energies[row] = trace(pairs.first[pairs.first.count > 1 ? row : 0], pairs.second[row]).energy;
}

std::vector<int32_t> Model::matrix(Strands first, Strands second, const Tiers* tiers, const Bound* bound,
                                   bool estimate) const {
  std::vector<int32_t> energies(first.count * second.count);
  if (energies.empty()) return energies;
  std::vector<uint32_t> all(second.count), chosen(second.count);
  std::iota(all.begin(), all.end(), 0u);
  std::ranges::stable_sort(all, {}, [&](uint32_t row) { return second[row].length; });
  thread_local thermo::Pages memory;
  char* loaded = bound ? memory.reserve(SIMD_PICK(bound_scratch_bytes)(second, all.data())) : nullptr;
  if (bound) SIMD_PICK(load_for_bound)(second, all.data(), loaded);
  Held held;
  size_t tried = 0, missed = 0;  // by the quick bound, which is given up once it misses over a third
  for (size_t row = 0; row < first.count; ++row) {
    const Strand strand = first[row];
    size_t count = second.count;
    if (bound)
      count = SIMD_PICK(within_bound)(*bound, strand, second, all.data(), chosen.data(), loaded);
    else
      chosen = all;
    if (first.labels) count = held.find(strand, second, chosen.data(), count);
    if (!count) continue;
    const Pairs pairs{
        {first.bases, first.offsets + row, 1, first.labels}, second, first.labels ? held.by_row.data() : nullptr};
    int32_t* found = energies.data() + row * second.count;
    char* scratch = scratch_for(strand.length, second[chosen[count - 1]].length);
    std::span<uint32_t> waiting(chosen.data(), count);
    if (tiers && (estimate || 3 * missed <= tried)) {
      waiting = settle(pairs, waiting, *tiers, false, found, scratch);
      tried += count, missed += waiting.size();
    }
    if (!(tiers && estimate)) finish(pairs, waiting, tiers, found, scratch);
  }
  return energies;
}

std::vector<int32_t> Model::pairs(Strands first, Strands second, const Tiers* tiers) const {
  // A batch is as large as its longest strands, so rows share one only if their lengths round up to the same powers
  // of 2.
  const auto rounded = [&](uint32_t row) {
    return std::pair<int, int>(std::bit_ceil<unsigned>(first[row].length), std::bit_ceil<unsigned>(second[row].length));
  };
  const auto lengths = [&](uint32_t row) { return std::tuple(rounded(row), first[row].length, second[row].length); };
  std::vector<uint32_t> rows(first.count);
  std::iota(rows.begin(), rows.end(), 0u);
  if (!std::ranges::is_sorted(rows, {}, lengths)) std::ranges::sort(rows, {}, lengths);
  std::vector<int32_t> energies(first.count);
  for (auto begin = rows.begin(), end = begin; begin != rows.end(); begin = end) {
    const auto [n, m] = rounded(*begin);
    end = std::ranges::upper_bound(begin, rows.end(), rounded(*begin), {}, rounded);
    finish({first, second}, {begin, end}, tiers, energies.data(), scratch_for(n, m));
  }
  return energies;
}

Duplex Model::trace(Strand first, Strand second) const {
  const int n = first.length, m = second.length;
  struct Pair {
    int i, j, energy, before;  // the best duplex that ends here, and its pair before this one
  };
  const Grid grid(plain_, first, second);
  std::vector<Pair> pairs;
  std::vector<int> reached(static_cast<size_t>(n) * (m + 1));  // by row and column: the first pair not before it
  std::vector<uint8_t> held, storage;
  if (first.labels) Meant(second, storage).append(first, held);
  if (first.labels) Meant(first, storage).append(second, held);
  held.resize(n + m);
  Duplex best;
  int last = -1;
  for (int i = 0; i < n; ++i)
    for (int j = 0; j <= m; ++j) {
      reached[i * (m + 1) + j] = static_cast<int>(pairs.size());
      if (j == m || held[i] || held[n + m - 1 - j] || grid.start(i, j) == kInfinity) continue;
      Pair pair{i, j, grid.start(i, j), -1};
      for (int k = i - 1, room = kMaxLoop; k >= 0 && room >= 0; --k, --room) {
        const int* row = &reached[k * (m + 1)];
        for (int at = row[j] - 1; at >= row[std::max(0, j - 1 - room)]; --at)
          if (const int energy = pairs[at].energy + grid.loop(k, pairs[at].j, i, j); energy < pair.energy)
            pair.energy = energy, pair.before = at;
      }
      if (const int energy = pair.energy + grid.end(i, j); energy < best.energy)
        best.energy = energy, last = static_cast<int>(pairs.size());
      pairs.push_back(pair);
    }
  for (int at = last; at >= 0; at = pairs[at].before) best.pairs.push_back({pairs[at].i, m - 1 - pairs[at].j});
  std::reverse(best.pairs.begin(), best.pairs.end());
  return best;
}

int Model::evaluate(Strand first, Strand second, const std::vector<Places>& pairs) const {
  const int n = first.length, m = second.length;
  const Grid grid(plain_, first, second);
  int energy = 0, k = -1, l = -1;
  for (const auto [i, place] : pairs) {
    const int j = m - 1 - place;
    if (i <= k || j <= l || i >= n || j >= m || grid.start(i, j) == kInfinity ||
        (k >= 0 && i - k + j - l - 2 > kMaxLoop))
      throw std::invalid_argument("these are not the pairs of a duplex");
    energy += k < 0 ? grid.start(i, j) : grid.loop(k, l, i, j);
    k = i, l = j;
  }
  return k < 0 ? 0 : energy + grid.end(k, l);
}

}  // namespace foldless::duplex
