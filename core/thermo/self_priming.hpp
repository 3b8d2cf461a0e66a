// Sums the Boltzmann weights of the hairpins that hold a strand's own 3' end, with one strand in each vector lane.
#pragma once

#include <cstddef>
#include <cstdint>

#include "dispatch.hpp"

namespace foldless::thermo {

// A hairpin's 3' arm lies within this many bases of the end, the added A included.
constexpr int kPrimingArm = 20;

struct PrimingWeights {
  const float* stack;  // by 5 * base + the base after it, on the 3' arm; code 4 is an N
  const float* end;    // kPrimingArm of them, by the number of bases after the outermost pair
  const float* loop;   // by size, up to the strand's length
  float mismatch, wobble, bulge;
};

// Gives each row of `strands` the sum over itself and its reverse complement, each with an A added to its 3' end.
SIMD_DECLARE(void sum_priming_weights(const PrimingWeights& weights, const uint8_t* strands, size_t count, int length,
                                      double* sums))

}  // namespace foldless::thermo
