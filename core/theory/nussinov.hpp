// Nussinov's recursion, in whole units of energy.
#pragma once

#include <cstddef>
#include <cstdint>

#include "dispatch.hpp"

namespace foldless {

struct PairModel {
  int32_t energy[4][4];  // by base code; 0 for bases that do not pair, and never positive
  size_t min_loop;       // the fewest bases between the two of a pair
};

// Fills `table`, of length + 1 rows and span + 1 columns and zero on entry: [i][size] becomes the energy of the
// `size` bases from i on. Cells that would reach past the word stay zero.
SIMD_DECLARE(void nussinov_band(const uint8_t* word, size_t length, size_t span, const PairModel& model,
                                int32_t* table))

// The energy of each word, one word a lane. Every energy must fit 16 bits. `scratch` is zeroed and aligned
// room for (length + 6) * (length + 1) vectors.
SIMD_DECLARE(void nussinov_lanes(const uint8_t* words, size_t count, size_t length, const PairModel& model,
                                 void* scratch, int32_t* energies))

// The energy of each word, by whichever of the two suits.
void nussinov_energies(const uint8_t* words, size_t count, size_t length, const PairModel& model, int32_t* energies);

}  // namespace foldless
