// The close bound: like the quick one of duplex_bound.simd.cpp in 16 bits, but with the true costs of the medium loops.
//
// Those follow no line, and are the commonest after the small ones. So it settles most of what the quick bound leaves.
#include "thermo/duplex.hpp"
#include "thermo/duplex_terms.hpp"

namespace foldless::duplex::SIMD_PATH {
namespace {

constexpr int kBefore = kMediumBulge + 1;  // infinite columns before the first

// The last few rows of a table, latest first.
template <int Count>
struct LastRows {
  Lanes* up[Count];

  LastRows(int columns, Scratch& scratch) {
    for (Lanes*& row : up) {
      row = scratch.take<Lanes>(kBefore + columns) + kBefore;
      for (int j = -kBefore; j < columns; ++j) row[j] = splat(kInfinity);
    }
  }

  // The oldest row becomes the one to fill.
  [[gnu::always_inline]] void advance() {
    Lanes* const oldest = up[Count - 1];
#pragma GCC unroll 8
    for (int row = Count - 1; row > 0; --row) up[row] = up[row - 1];
    up[0] = oldest;
  }
};

template <class Source>
Lanes lowest(const Source& source, const Tables& t, const Lines<int16_t>& lines, Scratch scratch) {
  const int n = source.n, m = source.m;
  const Lanes infinity = splat(kInfinity), bulge = splat(lines.bulge), loop1n = splat(lines.loop1n - lines.bulge),
              internal = splat(lines.internal), bulge_step = splat(lines.bulge_step),
              side_step = splat(lines.side_step), diagonal_step = splat(lines.diagonal_step),
              loop23 = splat(t.internal[5] + t.asymmetry[1]), loop24 = splat(t.internal[6] + t.asymmetry[2]),
              loop33 = splat(t.internal[6] + t.asymmetry[0]);
  Lanes medium_bulges[kMediumBulge + 1];
  for (int size = 2; size <= kMediumBulge; ++size) medium_bulges[size] = splat(t.bulge[size]);
  // The best duplex that ends in each pair, and the same with the pair's share of a following wide loop.
  LastRows<kMediumBulge + 2> energies(m, scratch);
  LastRows<6> mismatches(m, scratch);
  // The best that has come to each cell of the row above with a bulge still open, and with a wide loop.
  const auto [bulges, wides] = LastRows<2>(m, scratch).up;
  Lanes best = splat(0);
  for (int i = 0; i < n; ++i) {
    energies.advance(), mismatches.advance();
    const auto terms_at = source.row(i, 0, m);
    Lanes across = infinity, wide = infinity, wide_corner = infinity;
    for (ptrdiff_t j = 0; j < m; ++j) {
      const auto before = [&](int up, int left) { return energies.up[up][j - left]; };
      const auto opened = [&](int up, int left) { return mismatches.up[up][j - left]; };
      const CellTerms<Lanes> terms = terms_at(j, before);
      // An open bulge or 1 x n loop grows along the row or the column, and a wide loop along the diagonal too.
      across = min(add(across, bulge_step), min(before(1, 3), add(before(2, 4), loop1n)));
      const Lanes down = min(add(bulges[j], bulge_step), min(before(3, 1), add(before(4, 2), loop1n)));
      Lanes narrow = add(min(across, down), bulge) | 1;
#pragma GCC unroll 8
      for (int size = 2; size <= kMediumBulge; ++size)
        narrow = min(narrow, add(min(before(1, 1 + size), before(1 + size, 1)), medium_bulges[size]));
      const Lanes two_three = min(opened(3, 4), opened(4, 3)), two_four = min(opened(3, 5), opened(5, 3));
      wide =
          min(add(min(wide, wides[j]), side_step), min(add(wide_corner, diagonal_step), min(two_three, opened(4, 4))));
      const Lanes medium = min(add(two_three, loop23), min(add(two_four, loop24), add(opened(4, 4), loop33)));
      const Lanes long_loop =
          min(add(narrow, terms.terminal), add(min(add(wide, internal) | 1, medium), terms.loop_end));
      const Lanes energy = terms.energy(long_loop, infinity);
      best = min(best, add(energy, terms.end));
      wide_corner = wides[j], wides[j] = wide, bulges[j] = down;
      energies.up[0][j] = energy, mismatches.up[0][j] = add(energy, terms.loop_start);
    }
  }
  return best;
}

}  // namespace

void close_bounds(const LaneTables& doubled, const Lines<int16_t>& lines, const Pairs& pairs, const uint32_t* chosen,
                  size_t count, int32_t* bounds, char* block) {
  fill_in_batches(doubled, pairs, chosen, count, bounds, block,
                  [&](const auto& source, Scratch& scratch) { return lowest(source, doubled, lines, scratch); });
}

}  // namespace foldless::duplex::SIMD_PATH
