#include "thermo/duplex.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <numeric>
#include <span>
#include <stdexcept>

namespace foldless::duplex {
namespace {

struct alignas(64) ScratchLine {
  char bytes[64];
};

void* grown(std::vector<ScratchLine>& scratch, size_t bytes) {
  if (scratch.size() * sizeof(ScratchLine) < bytes) scratch.resize(bytes / sizeof(ScratchLine) + 1);
  return scratch.data();
}

// The labels that are held unpaired beside one strand. The storage is kept between calls, and left all zero.
class Meant {
 public:
  Meant(Strand strand, std::vector<uint8_t>& storage) : labels_(strand.labels, strand.length), wanted_(storage) {
    if (const size_t size = (std::max(0, std::ranges::max(labels_)) | 1) + 2; wanted_.size() < size) wanted_.resize(size);
    mark(1);
  }
  ~Meant() { mark(0); }

  // The last entry is never marked, and stands for all labels past it.
  bool holds(int32_t label) const { return (label < 0) | wanted_[std::min<size_t>(label, wanted_.size() - 1)]; }
  int count(Strand other) const { return std::count_if(other.labels, other.labels + other.length, [&](int32_t l) { return holds(l); }); }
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
      : t_(tables), n_(first.length), m_(second.length), rows_(n_ + 1), columns_(m_ + 1) {
    for (int i = 0; i <= n_; ++i) rows_[i] = &tables.terms[last_bases(first, i)];
    const auto base = [&](int j) -> int { return j >= 0 && j < m_ ? second.bases[m_ - 1 - j] : 0; };
    for (int j = 0; j <= m_; ++j)
      columns_[j] = {last_two(base(j - 1), base(j)), last_three(base(j - 2), base(j - 1), base(j)),
                     last_four(base(j - 3), base(j - 2), base(j - 1), base(j))};
  }

  int start(int i, int j) const { return rows_[i]->start[2 * (i > 0) + (j > 0)][columns_[j].two]; }
  int end(int i, int j) const { return rows_[i + 1]->end[2 * (i + 1 < n_) + (j + 1 < m_)][columns_[j + 1].two]; }

  // Between the pairs (k, l) and (i, j).
  int loop(int k, int l, int i, int j) const {
    const int u = i - k - 1, v = j - l - 1, narrow = std::min(u, v), size = u + v;
    const auto& row = *rows_[i];
    const auto [two, three, four] = columns_[j];
    if (v == 0 && u < 2) return (u ? row.loop10 : row.loop00)[two];
    if (v == 1 && u < 3) return (u == 0 ? row.loop01 : u == 1 ? row.loop11 : row.loop21)[three];
    if (v == 2 && (u == 1 || u == 2)) return (u == 1 ? row.loop12 : row.loop22)[four];
    if (narrow < 2) return (narrow ? t_.loop1n : t_.bulge)[size] + row.terminal[two] + rows_[k]->terminal[columns_[l].two];
    return t_.internal[size] + t_.asymmetry[std::abs(u - v)] + row.loop_end[two] +
           rows_[k + 1]->loop_start[columns_[l + 1].two];
  }

 private:
  struct Column {
    int two, three, four;
  };
  const Tables& t_;
  int n_, m_;
  std::vector<const Terms<int16_t, 32, 64>*> rows_;
  std::vector<Column> columns_;
};

}  // namespace

Model::Model(const void* tables) {
  std::memcpy(&plain_, tables, sizeof(Tables));
  arranged_ = plain_;
  std::vector<int16_t> values(sizeof(Tables) / sizeof(int16_t));
  std::memcpy(values.data(), tables, sizeof(Tables));
  for (auto& value : values) value *= value == kInfinity ? 1 : 2;
  std::memcpy(&doubled_, values.data(), sizeof(Tables));
  SIMD_PICK(arrange)(arranged_), SIMD_PICK(arrange)(doubled_);
}

std::vector<int32_t> Model::matrix(Strands first, Strands second, const Lines<int16_t>* lines, const Bound* bound,
                                   bool estimate) const {
  std::vector<int32_t> energies(first.count * second.count);
  if (energies.empty()) return energies;
  std::vector<uint32_t> all(second.count), chosen(second.count);
  std::iota(all.begin(), all.end(), 0u);
  std::ranges::stable_sort(all, {}, [&](uint32_t row) { return second[row].length; });
  // Kept between calls: fresh pages would cost as much as the work in them.
  thread_local std::vector<ScratchLine> exact_lines, bound_lines;
  void* scratch = lines || bound ? grown(bound_lines, SIMD_PICK(bound_scratch_bytes)(second, all.data())) : nullptr;
  if (bound) SIMD_PICK(load_for_bound)(second, all.data(), scratch);
  Held held;
  for (size_t row = 0; row < first.count; ++row) {
    const Strand strand = first[row];
    int32_t* found = energies.data() + row * second.count;
    size_t count = second.count;
    if (bound) count = SIMD_PICK(within_bound)(*bound, strand, second, all.data(), chosen.data(), scratch);
    else chosen = all;
    if (first.labels) count = held.find(strand, second, chosen.data(), count);
    const uint8_t* const* flags = first.labels ? held.by_row.data() : nullptr;
    if (lines) count = SIMD_PICK(settle_by_bound)(doubled_, *lines, strand, second, chosen.data(), count, flags, found, scratch);
    if (!count || (lines && estimate)) continue;
    const size_t bytes = SIMD_PICK(exact_scratch_bytes)(strand.length, second[chosen[count - 1]].length);
    SIMD_PICK(exact_energies)(arranged_, strand, second, chosen.data(), count, flags, found, grown(exact_lines, bytes));
    for (size_t at = 0; at < count; ++at)
      if (found[chosen[at]] < kLowestExact) found[chosen[at]] = trace(strand, second[chosen[at]]).energy;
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
    if (i <= k || j <= l || i >= n || j >= m || grid.start(i, j) == kInfinity || (k >= 0 && i - k + j - l - 2 > kMaxLoop))
      throw std::invalid_argument("these are not the pairs of a duplex");
    energy += k < 0 ? grid.start(i, j) : grid.loop(k, l, i, j);
    k = i, l = j;
  }
  return k < 0 ? 0 : energy + grid.end(k, l);
}

}  // namespace foldless::duplex
