// The quick bound on duplex energies, in constant time a cell: long loops cost a straight line under their true cost.
//
// In bytes, with every term rounded down, it rules out the duplexes that are not below a limit. In 16 bits the small
// loops are exact, and the lowest bit marks the use of a long loop, so an unmarked bound is the energy itself.
#include "thermo/duplex.hpp"
#include "thermo/duplex_terms.hpp"

namespace foldless::duplex::SIMD_PATH {
namespace {

constexpr size_t kBytes = SIMD_BYTES;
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

template <class V, class Source, class T>
V lowest(const Source& source, const Lines<T>& lines, T never, Scratch scratch) {
  const int n = source.n, m = source.m;
  const V infinity = V{} + never, bulge = V{} + lines.bulge, loop1n = V{} + lines.loop1n,
          internal = V{} + lines.internal, bulge_step = V{} + lines.bulge_step, side_step = V{} + lines.side_step,
          diagonal_step = V{} + lines.diagonal_step;
  const int stride = kBefore + m;
  Open<V>* cells = scratch.take<Open<V>>(4 * stride);
  for (int at = 0; at < 4 * stride; ++at) cells[at] = {infinity, infinity, infinity};
  Handed<V>* handed = scratch.take<Handed<V>>(m);
  for (int j = 0; j < m; ++j) handed[j] = {infinity, infinity, infinity};
  V best = infinity;
  for (int i = 0; i < n; ++i) {
    const auto terms_at = source.row(i, 0, m);
    const auto row = [&](int up) { return cells + ((i - up) & 3) * stride + kBefore; };
    Open<V>* const rows[] = {row(0), row(1), row(2), row(3)};
    V across = infinity, from_left = infinity, from_corner = infinity, one_left = infinity, two_left = infinity;
    for (ptrdiff_t j = 0; j < m; ++j) {
      const CellTerms<V> terms = terms_at(j, [&](int up, int left) { return rows[up][j - left].energy; });
      V long_loop = min(min(add(rows[1][j - 1].bulge, bulge), add(rows[2][j - 2].bulge, loop1n)),
                        add(add(rows[3][j - 3].wide, internal), terms.loop_end));
      if constexpr (sizeof(T) == 2) long_loop |= 1;
      const V energy = terms.energy(long_loop, infinity);
      best = min(best, add(energy, terms.end));
      across = min(add(across, bulge_step), two_left);
      const V down = min(add(handed[j].bulge, bulge_step), rows[2][j].energy), opened = add(energy, terms.loop_start);
      const V wide = min(from_left, min(from_corner, handed[j].wide_by_side));
      rows[0][j] = {energy, min(across, down), wide};
      from_left = min(add(wide, side_step), opened), from_corner = handed[j].wide_by_diagonal;
      handed[j] = {down, from_left, min(add(wide, diagonal_step), opened)};
      two_left = one_left, one_left = energy;
    }
  }
  return best;
}

// The scratch of the bound in bytes holds rows of cells, and then the columns of every batch.
size_t rows_bytes(int longest) { return 5 * (kBefore + longest) * sizeof(Open<Bytes>); }
size_t columns_bytes(int longest) { return (longest + 1) * sizeof(Column<Bytes>); }

// Calls `visit` with each batch of bytes and the place of its columns. Returns the size of the scratch.
template <class Visit>
size_t each_batch(Strands second, const uint32_t* all, Visit visit) {
  const int longest = second[all[second.count - 1]].length;
  size_t place = rows_bytes(longest);
  for (size_t done = 0; done < second.count; done += kBytes) {
    const Batch batch(second, all + done, second.count - done, kBytes);
    visit(batch, place);
    place += columns_bytes(batch.longest);
  }
  return place;
}

}  // namespace

size_t bound_scratch_bytes(Strands second, const uint32_t* all) {
  return each_batch(second, all, [](const Batch&, size_t) {});
}

void load_for_bound(Strands second, const uint32_t* all, char* scratch) {
  each_batch(second, all, [&](const Batch& batch, size_t place) {
    load_columns(second, batch, reinterpret_cast<Column<Bytes>*>(scratch + place));
  });
}

size_t within_bound(const Bound& bound, Strand first, Strands second, const uint32_t* all, uint32_t* chosen,
                    char* scratch) {
  uint8_t runs[kLongest + 1];
  load_runs(first, runs);
  size_t count = 0;
  each_batch(second, all, [&](const Batch& batch, size_t place) {
    const auto* columns = reinterpret_cast<const Column<Bytes>*>(scratch + place);
    const SharedFirst<Bytes, Terms<uint8_t, 16, 16>> source{
        Bytes{} + bound.infinity, bound.terms, runs, columns, nullptr, first.length, batch.longest, batch.shortest};
    const Bytes found = lowest<Bytes>(source, bound.lines, bound.infinity, {scratch});
    for (size_t lane = 0; lane < batch.count; ++lane) {
      chosen[count] = batch.rows[lane];
      count += found[lane] <= bound.limit;
    }
  });
  return count;
}

void quick_bounds(const LaneTables& doubled, const Lines<int16_t>& lines, const Pairs& pairs, const uint32_t* chosen,
                  size_t count, int32_t* bounds, char* block) {
  fill_in_batches(doubled, pairs, chosen, count, bounds, block, [&](const auto& source, Scratch& scratch) {
    return min(splat(0), lowest<Lanes>(source, lines, int16_t{kInfinity}, scratch));
  });
}

}  // namespace foldless::duplex::SIMD_PATH
