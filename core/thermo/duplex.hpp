// The best duplex of two strands, as ViennaRNA's duplexfold defines it, in units of 10 cal/mol.
//
// The first strand runs down the rows i from its 5' end and the second along the columns j from its 3' end, so a
// helix is a diagonal. The first strand's bases choose a row of tables, and the second's an entry in each table.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "dispatch.hpp"

namespace foldless::duplex {

constexpr int kMaxLoop = 30;
// Two of these, plus a loop's energy, still fit 16 bits.
constexpr int kInfinity = 15000;
// A duplex falls past this mark well before any sum can wrap, so a 16-bit result above it is exact.
constexpr int kLowestExact = -24000;

// A base has at most two partners, one of them G or C, so its GC bit is enough to name the base that closes a loop.
// These are the entries for the last two, three and four bases of the second strand.
template <class T>
[[gnu::always_inline]] inline T last_two(T before, T last) { return before * 4 + last; }
template <class T>
[[gnu::always_inline]] inline T last_three(T outer, T between, T last) { return outer / 2 * 8 + between * 2 + last / 2; }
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
  T end[4][Narrow];  // this and `loop_start` are of the pair before the last bases
  T loop_start[Narrow], loop_end[Narrow];  // terminal mismatches
  T terminal[Narrow];                      // stands for those in bulges and 1 x n loops
  T loop00[Narrow], loop10[Narrow];        // by the last two
  T loop01[Narrow], loop11[Narrow], loop21[Narrow];  // by the last three
  T loop12[Wide], loop22[Wide];                      // by the last four
};

struct alignas(64) Tables {
  Terms<int16_t, 32, 64> terms[256];
  int16_t bulge[32], loop1n[32], internal[32], asymmetry[32];  // by the number of unpaired bases
};

// Straight lines under the costs of long loops.
template <class T>
struct Lines {
  T bulge, loop1n, internal;               // the smallest of each kind: 0 x 2, 1 x 3, and 2 x 3 or 3 x 3
  T bulge_step, side_step, diagonal_step;  // a further base in the first two, in the third, and on both its sides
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
    return {bases + offsets[row], static_cast<int>(offsets[row + 1] - offsets[row]), labels ? labels + offsets[row] : nullptr};
  }
};

// The row of terms that ends at base i. Bases past either end count as A.
[[gnu::always_inline]] inline int last_bases(Strand strand, int i) {
  int run = 0;
  for (int at = i - 3; at <= i; ++at) run = 4 * run + (at >= 0 && at < strand.length ? strand.bases[at] : 0);
  return run;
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
  // `lines` saves time on short strands. For an `estimate`, they stand for the costs of long loops.
  std::vector<int32_t> matrix(Strands first, Strands second, const Lines<int16_t>* lines, const Bound* bound,
                              bool estimate = false) const;
  // In 32 bits and without vectors.
  Duplex trace(Strand first, Strand second) const;
  // The energy of given pairs, listed as `trace` lists them.
  int evaluate(Strand first, Strand second, const std::vector<Places>& pairs) const;

 private:
  Tables plain_, arranged_, doubled_;
};

// The kernels take `chosen` rows of the second strands, shortest first, and `energies` by row.
// Scratch memory is aligned to 64 bytes. `held` is null, or has for each row the flags of both strands' bases, if any.
SIMD_DECLARE(void arrange(Tables& tables))
SIMD_DECLARE(size_t exact_scratch_bytes(int first_length, int second_length))
SIMD_DECLARE(void exact_energies(const Tables& tables, Strand first, Strands second, const uint32_t* chosen, size_t count,
                                 const uint8_t* const* held, int32_t* energies, void* scratch))

SIMD_DECLARE(size_t bound_scratch_bytes(Strands second, const uint32_t* all))
SIMD_DECLARE(void load_for_bound(Strands second, const uint32_t* all, void* scratch))
// Chooses the loaded strands whose duplex with `first` may be of interest, and returns their number.
SIMD_DECLARE(size_t within_bound(const Bound& bound, Strand first, Strands second, const uint32_t* all, uint32_t* chosen,
                                 void* scratch))
// Finds the energies that need no long loop, keeps the other rows chosen, and returns their number.
SIMD_DECLARE(size_t settle_by_bound(const Tables& doubled, const Lines<int16_t>& lines, Strand first, Strands second,
                                    uint32_t* chosen, size_t count, const uint8_t* const* held, int32_t* energies,
                                    void* scratch))

}  // namespace foldless::duplex
