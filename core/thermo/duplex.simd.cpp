// Exact duplex energies of two strands in each lane.
//
// Cells are filled four columns at a time, which shares each loop size's cost among them, and in bands of rows,
// so that the cells above a block are read from memory once a band.
#include "thermo/duplex.hpp"
#include "thermo/duplex_terms.hpp"

namespace foldless::duplex::SIMD_PATH {
namespace {

constexpr int kBlock = 4;
constexpr int kBand = 5;
constexpr int kRing = 64;   // rows kept: a band and the longest loop above it
constexpr int kMargin = 4;  // infinite columns before the first, and rows above the first

#define EACH_COLUMN(w) _Pragma("GCC unroll 4") for (int w = 0; w < kBlock; ++w)

// The best duplex that ends in a pair, and the same with that pair's share of a following wide loop.
struct Cell {
  Lanes energy, mismatch;
};

struct SizeCosts {
  Lanes bulge, loop1n, internal, asymmetry;  // loop1n by its long side, asymmetry where the short side has 2
};

// By loop size: the best pair before a loop with at least two bases on each side, asymmetry included. A step along
// the diagonal adds a base to each side and keeps the asymmetry, so only two candidates are new.
using Diagonal = Lanes[kMaxLoop + 1];

int least(int a, int b) { return a < b ? a : b; }

class Duplexer {
 public:
  Duplexer(int n, int m, Scratch& scratch)
      : n_(n),
        m_(m),
        stride_((kMargin + m + kBlock - 1) | 1),
        costs_(scratch.take<SizeCosts>(kMaxLoop + 1)),
        diagonals_(scratch.take<Diagonal>(n + m + kBlock)),
        cells_(scratch.take<Cell>(least(n + kMargin, kRing) * stride_)) {}

  template <class Source>
  Lanes energies(const Tables& t, const Source& source) {
    for (int size = 2; size <= kMaxLoop; ++size)
      costs_[size] = {splat(t.bulge[size]), splat(size > 2 && size < kMaxLoop ? t.loop1n[size + 1] : kInfinity),
                      splat(size > 4 ? t.internal[size] : kInfinity), splat(size >= 4 ? t.asymmetry[size - 4] : 0)};
    for (int i = -kMargin; i < least(n_, kRing - kMargin); ++i)
      for (int j = -kMargin; j < 0; ++j) row(i)[j] = {infinity(), infinity()};
    for (int i = -3; i < 0; ++i)
      for (int j = 0; j < m_; ++j) row(i)[j] = {infinity(), infinity()};
    for (int d = 0; d < n_ + m_ + kBlock; ++d)
      for (int size = 2; size <= kMaxLoop - 2; ++size) diagonals_[d][size] = infinity();
    Lanes best = splat(0);
    for (int top = 0; top < n_; top += kBand)
      for (int j = 0; j < m_; j += kBlock)
        for (int i = top; i < least(top + kBand, n_); ++i) best = min(best, fill_block(i, j, source));
    return best;
  }

 private:
  static Lanes infinity() { return splat(kInfinity); }
  Cell* row(int i) const { return cells_ + ((i + kMargin) & (kRing - 1)) * stride_ + kMargin; }

  // Bulges and 1 x n loops.
  [[gnu::always_inline]] void narrow_loops(int i, int j, Lanes (&best)[kBlock]) const {
    const auto relax = [&](const Cell* bulge, const Cell* loop1n, const SizeCosts& costs) {
      EACH_COLUMN(w)
      best[w] = min(best[w], min(add(bulge[w].energy, costs.bulge), add(loop1n[w].energy, costs.loop1n)));
    };
    for (int u = least(i - 1, kMaxLoop); u >= 2; --u) {
      const Cell* above = row(i - 1 - u) + j;
      relax(above - 1, above - 2, costs_[u]);
    }
    const Cell *one_up = row(i - 1) + j - 1, *two_up = row(i - 2) + j - 1;
    for (int v = i ? least(j + kBlock - 2, kMaxLoop) : 0; v >= 2; --v) relax(one_up - v, two_up - v, costs_[v]);
  }

  // The loops of `size` down to `last` bases. A new one may have its long side in the row, in the column or in both.
  template <bool InRow, bool InColumn>
  [[gnu::always_inline]] void wide_loops(int i, int j, int& size, int last, Lanes (&best)[kBlock]) const {
    Diagonal* diagonal = diagonals_ + (n_ + j - i);
    const Cell* three_up = row(i - 3) + j + 1;
    for (; size >= last; --size) {
      const Cell* above = InColumn ? row(i + 1 - size) + j - 3 : three_up - size;
      const Lanes asymmetry = costs_[size].asymmetry, cost = costs_[size].internal;
      EACH_COLUMN(w) {
        Lanes before = diagonal[w][size - 2];
        if constexpr (InRow && InColumn)
          before = min(before, add(min(above[w].mismatch, three_up[w - size].mismatch), asymmetry));
        else if constexpr (InRow || InColumn)
          before = min(before, add(above[w].mismatch, asymmetry));
        diagonal[w][size] = before;
        best[w] = min(best[w], add(before, cost));
      }
    }
  }

  // Returns the best whole duplex that ends in the block.
  template <class Source>
  Lanes fill_block(int i, int j, const Source& source) {
    Lanes narrow[kBlock], wide[kBlock];
    EACH_COLUMN(w) narrow[w] = wide[w] = infinity();
    narrow_loops(i, j, narrow);
    if (i >= 3) {
      const int in_row = j + kBlock, in_column = i + 1, in_both = least(in_row, in_column);
      int size = least(i + j + kBlock - 3, kMaxLoop);
      wide_loops<false, false>(i, j, size, in_row + in_column - in_both + 1, wide);
      if (in_row > in_column)
        wide_loops<true, false>(i, j, size, in_both + 1, wide);
      else
        wide_loops<false, true>(i, j, size, in_both + 1, wide);
      wide_loops<true, true>(i, j, size, 4, wide);
    }
    Cell* const rows[] = {row(i), row(i - 1), row(i - 2), row(i - 3)};
    const auto terms_at = source.row(i, j, least(j + kBlock, m_));
    Lanes best = splat(0);
    EACH_COLUMN(w) {
      if (j + w == m_) break;
      const CellTerms<Lanes> terms = terms_at(j + w, [&](int up, int left) { return rows[up][j + w - left].energy; });
      const Lanes long_loop = min(add(narrow[w], terms.terminal), add(wide[w], terms.loop_end));
      const Lanes energy = terms.energy(long_loop, infinity());
      rows[0][j + w] = {energy, add(energy, terms.loop_start)};
      best = min(best, add(energy, terms.end));
    }
    return best;
  }

  int n_, m_, stride_;
  SizeCosts* costs_;
  Diagonal* diagonals_;
  Cell* cells_;
};

}  // namespace

void arrange(Tables& tables) {
  for (auto& t : tables.terms) {
    for (int i = 0; i < 4; ++i) arrange_table(t.start[i]), arrange_table(t.end[i]);
    decltype(&t.terminal) narrow[] = {&t.loop_start, &t.loop_end, &t.terminal, &t.loop00,
                                      &t.loop10,     &t.loop01,   &t.loop11,   &t.loop21};
    for (auto* table : narrow) arrange_table(*table);
    arrange_table(t.loop12), arrange_table(t.loop22);
  }
}

size_t scratch_bytes(int first_length, int second_length) {
  Scratch measured{};
  measured.take<Lanes[8]>(first_length + second_length + kMargin);            // more than any source of terms takes
  measured.take<Lanes[kMediumBulge + 10]>(kMediumBulge + 4 + second_length);  // the rows of either bound
  Duplexer(first_length, second_length, measured);
  return measured.used;
}

void exact_energies(const LaneTables& tables, const Pairs& pairs, const uint32_t* chosen, size_t count,
                    int32_t* energies, char* block) {
  fill_in_batches(tables, pairs, chosen, count, energies, block, [&](const auto& source, Scratch& scratch) {
    return Duplexer(source.n, source.m, scratch).energies(tables, source);
  });
}

}  // namespace foldless::duplex::SIMD_PATH
