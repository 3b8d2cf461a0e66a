// The best duplex of two strands, as ViennaRNA's duplexfold defines it, in units of 10 cal/mol.
//
// The first strand runs down the rows i from its 5' end and the second along the columns j from its 3' end, so a
// helix is a diagonal. The first strand's bases choose a row of tables, and the second's an entry in each table.
// The energy up to a pair includes that pair's terminal penalty, which the terms take out where it does not apply.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "dispatch.hpp"

namespace foldless::duplex {

constexpr int kLongest = 10'000;
constexpr int kMaxLoop = 30;
// The medium loops are bulges of 2 up to this many bases, and the 2 x 3, 2 x 4 and 3 x 3 loops.
constexpr int kMediumBulge = 6;
// Two of these, plus a loop's energy, still fit 16 bits.
constexpr int kInfinity = 15000;
// A duplex falls past this mark well before any sum can wrap, so a 16-bit result above it is exact.
constexpr int kLowestExact = -24000;

// A base has at most two partners, one of them G or C, so its GC bit is enough to name the base that closes a loop.
// These are the entries for the last two, three and four bases of the second strand.
template <class T>
[[gnu::always_inline]] inline T last_two(T before, T last) {
  return before * 4 + last;
}
template <class T>
[[gnu::always_inline]] inline T last_three(T outer, T between, T last) {
  return outer / 2 * 8 + between * 2 + last / 2;
}
template <class T>
[[gnu::always_inline]] inline T last_four(T outer, T one, T two, T last) {
  return outer / 2 * 32 + one * 8 + two * 2 + last / 2;
}

// The terms for one run of four bases of the first strand. Filled by thermo/duplex_tables.py, in this order.
// A loop is named by its unpaired bases in the first and in the second strand, and ends at the last bases.
template <class T, int Narrow, int Wide>
struct Terms {
  // By which strands go on past the pair: 2 * first + second. `start` is infinite unless the last bases pair.
  T start[4][Narrow];
  T end[4][Narrow];                                  // this and `loop_start` are of the pair before the last bases
  T loop_start[Narrow], loop_end[Narrow];            // terminal mismatches
  T terminal[Narrow];                                // what the last pair adds to a bulge or a 1 x n loop
  T loop00[Narrow], loop10[Narrow];                  // by the last two
  T loop01[Narrow], loop11[Narrow], loop21[Narrow];  // by the last three
  T loop12[Wide], loop22[Wide];                      // by the last four
};

struct alignas(64) Tables {
  Terms<int16_t, 32, 64> terms[256];
  int16_t bulge[32], loop1n[32], internal[32], asymmetry[32];  // by the number of unpaired bases
};

// The terms of one cell: of the loops that end at its pair, and of what the pair and its neighbours settle.
template <class T>
struct Inside {
  T loop00, loop10, loop01, loop11, loop21, loop12, loop22, loop_end;
};
template <class T>
struct Around {
  T start, end, loop_start, terminal;
};

// A number for a base and its two neighbours, any of which may be past the end.
constexpr int kPastTheEnd = 4, kNeighbourhoods = 5 * 5 * 5;
template <class T>
[[gnu::always_inline]] inline T neighbourhood(T before, T base, T after) {
  return before * 25 + base * 5 + after;
}

// The terms once more, by the bases of both strands, so that one load fetches several terms of a lane.
struct LaneTables : Tables {
  Inside<int16_t> inside[256 * 64];                               // by the last four bases
  Around<int16_t> around[kNeighbourhoods * kNeighbourhoods + 1];  // a load also reads the row after
};

// Straight lines under the costs of long loops.
template <class T>
struct Lines {
  T bulge, loop1n, internal;               // the smallest of each kind: 0 x 2, 1 x 3, and 2 x 3 or 3 x 3
  T bulge_step, side_step, diagonal_step;  // a further base in the first two, in the third, and on both its sides
};

// The lines of the two bounds in 16 bits. The quick one takes them for medium and long loops, the close one for long
// ones.
struct Tiers {
  Lines<int16_t> quick, close;
};

// Terms that are never above the true ones. No sum of them wraps before a duplex has reached the limit.
struct Bound {
  Terms<uint8_t, 16, 16> terms[256];  // `loop12` and `loop22` are by their two unpaired bases
  Lines<uint8_t> lines;
  uint8_t infinity, limit;  // no duplex of interest has a bound above `limit`
};

// A base is held unpaired if its label is negative, or if the other strand has that label with the last bit flipped.
struct Strand {
  const uint8_t* bases;
  int length;
  const int32_t* labels = nullptr;  // of both strands, or of neither
};

struct Strands {
  const uint8_t* bases;
  const int64_t* offsets;
  size_t count;
  const int32_t* labels = nullptr;

  [[gnu::always_inline]] Strand operator[](size_t row) const {
    return {bases + offsets[row], static_cast<int>(offsets[row + 1] - offsets[row]),
            labels ? labels + offsets[row] : nullptr};
  }
};

// A lone first strand meets every second strand. Otherwise each meets the second strand of its row, and none is held.
struct Pairs {
  Strands first, second;
  const uint8_t* const* held = nullptr;  // for each row the flags of both strands' bases, if any
};

// For each base, and for one past the last, the row of terms that ends at it. Bases past either end count as A.
[[gnu::always_inline]] inline void load_runs(Strand strand, uint8_t* runs) {
  uint8_t run = 0;
  for (int i = 0; i <= strand.length; ++i) runs[i] = run = 4 * run + (i < strand.length ? strand.bases[i] : 0);
}

using Places = std::array<int, 2>;  // of a pair in each strand, from its 5' end

struct Duplex {
  int energy = 0;
  std::vector<Places> pairs;  // none unless the energy is negative
};

class Model {
 public:
  explicit Model(const void* tables);

  // Every first against every second, at most 0. Those that a `bound` shows to be of no interest get 0.
  // `tiers` save time on short strands. An `estimate` is the quick bound alone.
  std::vector<int32_t> matrix(Strands first, Strands second, const Tiers* tiers, const Bound* bound,
                              bool estimate = false) const;
  // Each first with the second of its row.
  std::vector<int32_t> pairs(Strands first, Strands second, const Tiers* tiers) const;
  // In 32 bits and without vectors.
  Duplex trace(Strand first, Strand second) const;
  // The energy of given pairs, listed as `trace` lists them.
  int evaluate(Strand first, Strand second, const std::vector<Places>& pairs) const;

 private:
  // Writes a bound for each chosen row, and returns the rows for which it may not be the energy.
  std::span<uint32_t> settle(const Pairs& pairs, std::span<uint32_t> chosen, const Tiers& tiers, bool close,
                             int32_t* energies, char* scratch) const;
  // Writes the energy of each chosen row.
  void finish(const Pairs& pairs, std::span<uint32_t> chosen, const Tiers* tiers, int32_t* energies,
              char* scratch) const;

  Tables plain_;
  LaneTables arranged_, doubled_;
};

// The kernels take `chosen` rows, and `energies` by row. Rows that share a first strand come shortest first.
// Scratch memory is aligned to 64 bytes.
SIMD_DECLARE(void arrange(Tables& tables))
// Enough for the next three kernels on strands of up to these lengths.
SIMD_DECLARE(size_t scratch_bytes(int first_length, int second_length))
SIMD_DECLARE(void exact_energies(const LaneTables& tables, const Pairs& pairs, const uint32_t* chosen, size_t count,
                                 int32_t* energies, char* scratch))
// Both write twice a lower bound, plus 1 if it rests on `lines` and so may not be the energy.
SIMD_DECLARE(void quick_bounds(const LaneTables& doubled, const Lines<int16_t>& lines, const Pairs& pairs,
                               const uint32_t* chosen, size_t count, int32_t* bounds, char* scratch))
SIMD_DECLARE(void close_bounds(const LaneTables& doubled, const Lines<int16_t>& lines, const Pairs& pairs,
                               const uint32_t* chosen, size_t count, int32_t* bounds, char* scratch))

SIMD_DECLARE(size_t bound_scratch_bytes(Strands second, const uint32_t* all))
SIMD_DECLARE(void load_for_bound(Strands second, const uint32_t* all, char* scratch))
// Chooses the loaded strands whose duplex with `first` may be of interest, and returns their number.
SIMD_DECLARE(size_t within_bound(const Bound& bound, Strand first, Strands second, const uint32_t* all,
                                 uint32_t* chosen, char* scratch))

}  // namespace foldless::duplex
