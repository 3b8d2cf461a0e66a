// Hairpins grow outward from their loops. A cell sets one base of the strand against one base of its 3' arm.
#include "thermo/self_priming.hpp"

namespace foldless::thermo::SIMD_PATH {
namespace {

using Weights = float __attribute__((vector_size(SIMD_BYTES)));
using Bases = int32_t __attribute__((vector_size(SIMD_BYTES)));
constexpr int kStrands = SIMD_BYTES / 4;
constexpr int kA = 0, kN = 4, kNoBase = -1, kSmallestLoop = 3;

// The hairpins that reach one base of the strand, by how far their other arm is from the 3' end.
struct Column {
  Weights under_pair[kPrimingArm + 2];      // what a pair just outside inherits
  Weights under_mismatch[kPrimingArm + 2];  // what a mismatch or a bulge inherits
};

template <bool Reversed>
Weights sum_one_side(const PrimingWeights& weights, const uint8_t* const* rows, int length) {
  const auto bases_at = [&](int place) {
    Bases bases;
    for (int lane = 0; lane < kStrands; ++lane) bases[lane] = rows[lane][Reversed ? length - 1 - place : place];
    return Reversed ? (bases == kN ? bases : bases ^ 1) : bases;
  };
  const Weights zero{}, one = zero + 1, mismatch = zero + weights.mismatch, wobble = zero + weights.wobble,
                        bulge = zero + weights.bulge;

  Bases partner[kPrimingArm], wobbler[kPrimingArm], after = Bases{} + kN;
  Weights stack[kPrimingArm];
  for (int depth = 0; depth < kPrimingArm && depth <= length; ++depth) {
    const Bases base = depth ? bases_at(length - depth) : Bases{} + kA;
    partner[depth] = base ^ 1;
    wobbler[depth] = (base & 1) != 0 ? base ^ 2 : Bases{} + kNoBase;  // T and G have the odd codes
    for (int lane = 0; lane < kStrands; ++lane) stack[depth][lane] = weights.stack[5 * base[lane] + after[lane]];
    after = base;
  }

  Column columns[3] = {};
  Weights sum = zero;
  // The first base takes no part, since a polymerase needs a base left to copy.
  for (int place = length - 1 - kSmallestLoop; place >= 1; --place) {
    Column& here = columns[place % 3];
    const Column &inner = columns[(place + 1) % 3], &skipped = columns[(place + 2) % 3];
    const Bases base = bases_at(place);
    const int widest_loop = length - 1 - place;
    for (int depth = 0; depth < kPrimingArm && widest_loop - depth >= kSmallestLoop; ++depth) {
      const Bases paired = base == partner[depth];
      const Weights bulged = bulge * (skipped.under_mismatch[depth + 1] + inner.under_mismatch[depth + 2]);
      const Weights as_pair = inner.under_pair[depth + 1] + bulged + weights.loop[widest_loop - depth];
      const Weights as_mismatch =
          (base == wobbler[depth] ? wobble : mismatch) * (inner.under_mismatch[depth + 1] + bulged);
      const Weights weight = paired ? as_pair : as_mismatch;
      // A stem cannot be more than closed, so its surplus pays for no mismatch or bulge further out.
      const Weights capped = weight < one ? weight : one;
      here.under_mismatch[depth] = capped;
      here.under_pair[depth] = paired ? weight * stack[depth] : capped;
      sum += paired ? weight * weights.end[depth] : zero;
    }
  }
  return sum;
}

}  // namespace

void sum_priming_weights(const PrimingWeights& weights, const uint8_t* strands, size_t count, int length,
                         double* sums) {
  for (size_t first = 0; first < count; first += kStrands) {
    const uint8_t* rows[kStrands];  // spare lanes repeat the last strand
    for (size_t lane = 0; lane < kStrands; ++lane)
      rows[lane] = strands + length * (first + lane < count ? first + lane : count - 1);
    const Weights both = sum_one_side<false>(weights, rows, length) + sum_one_side<true>(weights, rows, length);
    for (size_t lane = 0; lane < kStrands && first + lane < count; ++lane) sums[first + lane] = both[lane];
  }
}

}  // namespace foldless::thermo::SIMD_PATH
