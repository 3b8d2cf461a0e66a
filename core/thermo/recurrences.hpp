// McCaskill's sum over all structures. Where + keeps the lower of two energies and * adds them, it is Zuker's minimum.
//
// `Strands` supplies the type of value and the loops of its bases: of one strand, or of one in each vector lane.
// Cells are filled in strips of a few columns, each from the bottom up, so that a row is read from memory once a
// strip. Whatever (i, j) hands to (i - 1, j + 1) is kept by anti-diagonal.
#pragma once

#include <cstddef>

#include "thermo/loops.hpp"
#include "thermo/scratch.hpp"

namespace foldless::thermo {

using Index = ptrdiff_t;
constexpr Index kStrip = 4;

// Row i of a triangular table starts here, so that its column j lies j further on.
static constexpr Index row_start(Index length, Index i) { return i * (2 * length - i - 1) >> 1; }

// The tables that a structure is traced through.
template <class T>
struct Filled {
  const T* prefix;  // the first j bases
  const T* closed;  // bases i..j, where i pairs with j
  const T* multi;   // bases i..j as one or more branches of a multiloop
};

template <class Strands>
class Recurrences {
  using Value = typename Strands::Value;

 public:
  // Only if it is `traced` does the result have its `closed` table.
  Recurrences(const Strands& strands, Index length, bool traced, Scratch& scratch)
      : strands_(strands),
        n_(length),
        prefix_(scratch.take<Value>(n_ + 1)),
        diagonals_(scratch.take<Diagonal>(2 * n_)),
        band_(scratch.take<Pair>((kBand + 1) * n_)),
        last_branches_(scratch.take<Value>(kStrip * n_)),
        multi_(scratch.take<Value>(row_start(n_, n_) + n_)),
        closed_(traced ? scratch.take<Value>(row_start(n_, n_) + n_) : nullptr) {}

  [[gnu::always_inline]] Filled<Value> fill() const {
    for (Index j = 0; j <= n_ && j <= kMinSpan; ++j) prefix_[j] = Strands::one();
    for (Index i = 0; i + kMinSpan < n_; ++i) {
      const SmallHairpins<Value> hairpins = strands_.small_hairpins(i);
      diagonals_[2 * i + kMinSpan].enclosing = hairpins.triloop;
      diagonals_[2 * i + kMinSpan + 1].enclosing = hairpins.tetraloop;
    }
    for (Index first = kMinSpan; first < n_; first += kStrip) {
      const Index width = n_ - first < kStrip ? n_ - first : kStrip;
      ColumnSums sums[kStrip];
      for (Index j = first; j < first + width; ++j) strands_.prepare(j - kMinSpan, j);
      for (Index cell = (first - kMinSpan) * kStrip; cell < first * kStrip; ++cell)
        last_branches_[cell] = Strands::zero();
      for (Index i = first + width - 1 - kMinSpan; i >= 0; --i) fill_row(i, first, width, sums);
      for (Index j = first; j < first + width; ++j) prefix_[j + 1] = prefix_[j] + sums[j - first].exterior;
    }
    return {prefix_, closed_, multi_};
  }

 private:
  // Loops reach only so many columns back, so the rows of the band overlap. It is odd, to use every cache set.
  static constexpr Index kBand = (kLongestLoop + kStrip + 2) | 1;

  struct Pair {
    Value closed;
    Value mismatched;  // with its share of an internal loop around it
  };

  struct Diagonal {
    Value enclosing;  // the next pair as it closes a hairpin, a stack or a multiloop
    Value one_by_n;
    // By loop size: the inner pairs with at least two unpaired bases on each side, asymmetry included.
    // Stepping outward adds a base to each side and keeps the asymmetry, so only two of them are new.
    Value internal[kLongestLoop + 1];
  };

  // Over the rows of a column so far.
  struct ColumnSums {
    Value exterior = Strands::zero(), one_branch = Strands::zero();
  };

  // The pair that leaves this many bases unpaired on the 5' and the 3' side of the loop.
  static const Pair& inner(const Pair* outer, Index left, Index right) { return outer[(left + 1) * kBand - right - 1]; }

  [[gnu::always_inline]] void fill_row(Index i, Index first, Index width, ColumnSums* sums) const {
    const auto& sizes = strands_.sizes;
    Value *const multi = multi_ + row_start(n_, i), *const last = last_branches_ + i * kStrip;

    // Several branches are split before the last one, so that no structure is counted twice.
    Value several[kStrip];
    for (Value& sum : several) sum = Strands::zero();
    for (Index k = i + kMinSpan + 1; i > 0 && k < first; ++k)
#pragma GCC unroll 4
      for (Index column = 0; column < kStrip; ++column)
        several[column] = several[column] + multi[k - 1] * last_branches_[k * kStrip + column];

    Value branch = last[kStrip - 1];  // still that of the strip before
    for (Index column = i + kMinSpan > first ? i + kMinSpan - first : 0; column < width; ++column) {
      const Index j = first + column, room = j - i - 2 - kMinSpan;  // for unpaired bases around an inner pair
      Pair* const pair = band_ + i * kBand + j;
      Diagonal& diagonal = diagonals_[i + j];
      Value closed = diagonal.enclosing;
      if (room > 0) closed = closed + other_loops(i, j, room, pair, diagonal);
      closed = strands_.if_paired(i, j, closed);
      if (closed_) closed_[row_start(n_, i) + j] = closed;

      // Each branch makes its own look-up. Tables that were loaded ahead of the test would overflow the registers.
      if (i > 0 && j < n_ - 1) {
        const Outside<Value> outside = strands_.outside(i, j);
        const Value hairpin = outside.hairpin * sizes.hairpin[j - i + 1], stack = closed * outside.stack;
        const Value multiloop = several[column] * outside.multiloop, mismatched = closed * outside.mismatch;
        sums[column].exterior = sums[column].exterior + prefix_[i] * (closed * outside.stem);
        branch = last[column] = closed * outside.branch + branch * sizes.multi_base;
        *pair = {closed, mismatched};
        diagonal.enclosing = hairpin + stack + multiloop;
        const Value one_branch = sums[column].one_branch = branch + sums[column].one_branch * sizes.multi_base;
        multi[j] = one_branch + several[column];
      } else {  // nothing can enclose this pair
        sums[column].exterior = sums[column].exterior + prefix_[i] * (closed * strands_.outside(i, j).stem);
      }
      if (i > 0) strands_.prepare(i - 1, j);
    }
  }

  [[gnu::always_inline]] Value other_loops(Index i, Index j, Index room, const Pair* pair, Diagonal& diagonal) const {
    const Inside<Value> inside = strands_.inside(i, j);
    Value loops = inner(pair, 1, 0).closed * inside.bulge5 + inner(pair, 0, 1).closed * inside.bulge3;
    if (room < 2) return loops;
    loops = loops + inner(pair, 1, 1).closed * inside.one_one;
    if (room >= 3)
      loops = loops + (inner(pair, 1, 2).closed * inside.one_two + inner(pair, 2, 1).closed * inside.two_one);
    if (room >= 4) loops = loops + inner(pair, 2, 2).closed * inside.two_two;

    // A bulge of this pair is a 1 x n loop of the next pair outward, so both are found in one pass.
    const auto* costs = strands_.sizes.loop;
    const auto bulged = [&](Index size) { return inner(pair, 0, size).closed + inner(pair, size, 0).closed; };
    Value bulges = bulged(2) * costs[2].bulge, one_by_n = bulged(2) * costs[2].one_by_n;
    const auto add_bulge = [&](Index size) {
      bulges = bulges + bulged(size) * costs[size].bulge;
      one_by_n = one_by_n + bulged(size) * costs[size].one_by_n;
    };
    if (room > 4) {
      Value internal = Strands::zero();
#pragma GCC unroll 2
      for (Index size = room < kLongestLoop ? room : kLongestLoop; size > 4; --size) {
        add_bulge(size);
        const Value fresh = inner(pair, 2, size - 2).mismatched + inner(pair, size - 2, 2).mismatched;
        const Value all = diagonal.internal[size] = diagonal.internal[size - 2] + fresh * costs[size].asymmetry;
        internal = internal + all * costs[size].internal;
      }
      loops = loops + internal * inside.mismatch;
    } else {
      diagonal.internal[3] = Strands::zero();
    }
    if (room >= 3) add_bulge(3);
    if (room >= 4) {
      add_bulge(4);
      bulges = bulges + diagonal.one_by_n;
      diagonal.internal[4] = inner(pair, 2, 2).mismatched;
    }
    diagonal.one_by_n = one_by_n;
    return loops + bulges * strands_.terminal(i) * strands_.terminal(j);
  }

  const Strands strands_;
  const Index n_;
  Value* const prefix_;
  Diagonal* const diagonals_;
  Pair* const band_;
  Value* const last_branches_;  // for the strip: one branch that starts at i, then unpaired bases up to j
  Value *const multi_, *const closed_;
};

}  // namespace foldless::thermo
