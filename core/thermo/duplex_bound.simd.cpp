// A lower bound on duplex energies in constant time a cell: long loops cost a straight line under their true cost.
//
// In bytes, with every term rounded down, it rules out the duplexes that are not below a limit. In 16 bits the small
// loops are exact, and the lowest bit marks the use of a long loop, so an unmarked bound is the energy itself.
#include "thermo/duplex.hpp"
#include "thermo/duplex_lanes.hpp"

namespace foldless::duplex::SIMD_PATH {
namespace {

constexpr size_t kBytes = SIMD_BYTES;
constexpr int kMostFloors = 1000;  // two strands of a system
constexpr int kBefore = 3;  // infinite columns before the first

// The best duplex that ends in this pair, and the best that has come here with a loop still open.
template <class V>
struct Open {
  V energy;
  V bulge;  // over at least two bases of one strand
  V wide;   // over at least one base of either, with its first mismatch
};

// What a column hands to the next row. A wide loop's first step is in `Lines::internal`.
template <class V>
struct Handed {
  V bulge, wide_by_side, wide_by_diagonal;
};

template <class V, class Row, class T>
V lowest(const Row* rows, const Lines<T>& lines, T never, Strand first, const Batch& batch,
         const Column<V>* columns, void* scratch, const Lanes* floors = nullptr) {
  const int n = first.length, m = batch.longest;
  const V infinity = V{} + never, bulge = V{} + lines.bulge, loop1n = V{} + lines.loop1n, internal = V{} + lines.internal,
          bulge_step = V{} + lines.bulge_step, side_step = V{} + lines.side_step, diagonal_step = V{} + lines.diagonal_step;
  const int stride = kBefore + m;
  Open<V>* cells = static_cast<Open<V>*>(scratch);
  for (int at = 0; at < 4 * stride; ++at) cells[at] = {infinity, infinity, infinity};
  Handed<V>* handed = reinterpret_cast<Handed<V>*>(cells + 4 * stride);
  for (int j = 0; j < m; ++j) handed[j] = {infinity, infinity, infinity};
  V best = infinity;
  for (int i = 0, run = first.bases[0]; i < n; ++i) {
    const Row& terms = rows[run];
    run = (4 * run + (i + 1 < n ? first.bases[i + 1] : 0)) & 255;
    const Row& next = rows[run];
    // Held in registers, since the stores below might alias the tables.
    const auto loop00 = held(terms.loop00), loop10 = held(terms.loop10), loop01 = held(terms.loop01),
               loop11 = held(terms.loop11), loop21 = held(terms.loop21), loop_end = held(terms.loop_end),
               loop_start = held(next.loop_start);
    const auto loop12 = held(terms.loop12), loop22 = held(terms.loop22);
    const auto *start = &terms.start[2 * (i > 0)], *end = &next.end[2 * (i + 1 < n)];
    const auto row = [&](int up) { return cells + ((i - up) & 3) * stride + kBefore; };
    Open<V>* here = row(0);
    const Open<V>*one_up = row(1), *two_up = row(2), *three_up = row(3);
    V across = infinity, from_left = infinity, from_corner = infinity, one_left = infinity, two_left = infinity;
    for (int j = 0; j < m; ++j) {
      const V two = columns[j].two, three = columns[j].three, four = columns[j].four;
      const V after = columns[j + 1].two;
      V fresh = held(start[j > 0])[two];
      if constexpr (sizeof(T) == 2)
        if (floors) fresh = max(fresh, max(floors[i], floors[n + j]));
      V energy = min(min(add(one_up[j - 1].bulge, bulge), add(two_up[j - 2].bulge, loop1n)),
                     add(add(three_up[j - 3].wide, internal), loop_end[two]));
      if constexpr (sizeof(T) == 2) energy |= 1;
      energy = min(min(energy, fresh), min(add(one_up[j - 1].energy, loop00[two]), add(two_up[j - 1].energy, loop10[two])));
      energy = min(energy, min(add(one_up[j - 2].energy, loop01[three]), add(two_up[j - 2].energy, loop11[three])));
      energy = min(energy, min(add(three_up[j - 2].energy, loop21[three]), add(two_up[j - 3].energy, loop12[four])));
      energy = min(energy, add(three_up[j - 3].energy, loop22[four]));
      energy = fresh == infinity ? infinity : energy;
      best = min(best, ended(energy, end, columns, j, batch.shortest, infinity));
      across = min(add(across, bulge_step), two_left);
      const V down = min(add(handed[j].bulge, bulge_step), two_up[j].energy), opened = add(energy, loop_start[after]);
      const V wide = min(from_left, min(from_corner, handed[j].wide_by_side));
      here[j] = {energy, min(across, down), wide};
      from_left = min(add(wide, side_step), opened), from_corner = handed[j].wide_by_diagonal;
      handed[j] = {down, from_left, min(add(wide, diagonal_step), opened)};
      two_left = one_left, one_left = energy;
    }
  }
  return best;
}

// The scratch holds rows of cells, then the columns of one batch in 16 bits, then those of every batch in bytes.
size_t rows_bytes(int longest) { return 5 * (kBefore + longest) * sizeof(Open<Bytes>); }
size_t columns_bytes(int longest) { return (longest + 1) * sizeof(Column<Bytes>); }

// Calls `visit` with each batch of bytes and the place of its columns. Returns the size of the scratch.
template <class Visit>
size_t each_batch(Strands second, const uint32_t* all, Visit visit) {
  const int longest = second[all[second.count - 1]].length;
  size_t place = rows_bytes(longest) + columns_bytes(longest);
  for (size_t done = 0; done < second.count; done += kBytes) {
    const Batch batch(second, all + done, second.count - done, kBytes);
    visit(batch, place);
    place += columns_bytes(batch.longest);
  }
  return place;
}

template <class V>
Column<V>* columns_at(void* scratch, size_t place) {
  return reinterpret_cast<Column<V>*>(static_cast<char*>(scratch) + place);
}

}  // namespace

size_t bound_scratch_bytes(Strands second, const uint32_t* all) {
  return each_batch(second, all, [](const Batch&, size_t) {});
}

void load_for_bound(Strands second, const uint32_t* all, void* scratch) {
  each_batch(second, all, [&](const Batch& batch, size_t place) {
    load_columns(second, batch, columns_at<Bytes>(scratch, place));
  });
}

size_t within_bound(const Bound& bound, Strand first, Strands second, const uint32_t* all, uint32_t* chosen, void* scratch) {
  size_t count = 0;
  each_batch(second, all, [&](const Batch& batch, size_t place) {
    const Bytes found =
        lowest(bound.terms, bound.lines, bound.infinity, first, batch, columns_at<Bytes>(scratch, place), scratch);
    for (size_t lane = 0; lane < batch.count; ++lane) {
      chosen[count] = batch.rows[lane];
      count += found[lane] <= bound.limit;
    }
  });
  return count;
}

size_t settle_by_bound(const Tables& doubled, const Lines<int16_t>& lines, Strand first, Strands second, uint32_t* chosen,
                       size_t count, const uint8_t* const* held, int32_t* energies, void* scratch) {
  if (count && first.length + second[chosen[count - 1]].length > kMostFloors && held) return count;
  Lanes floors[kMostFloors];
  size_t left = 0;
  for (size_t done = 0; done < count; done += kLanes) {
    const Batch batch(second, chosen + done, count - done, kLanes);
    auto* columns = columns_at<Lanes>(scratch, rows_bytes(batch.longest));
    load_columns(second, batch, columns);
    const Lanes* least = held && load_floors(first.length, second, batch, held, floors) ? floors : nullptr;
    const Lanes found = min(splat(0), lowest(doubled.terms, lines, int16_t{kInfinity}, first, batch, columns, scratch, least));
    for (size_t lane = 0; lane < batch.count; ++lane) {
      const uint32_t row = chosen[left] = batch.rows[lane];
      energies[row] = found[lane] / 2;
      left += (found[lane] & 1) | (found[lane] < kLowestExact);
    }
  }
  return left;
}

}  // namespace foldless::duplex::SIMD_PATH
