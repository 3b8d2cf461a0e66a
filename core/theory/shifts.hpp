// Complementary pairs between a word and its shifts.
#pragma once

#include <cstddef>
#include <cstdint>

namespace foldless {

// For each word and each shift 1…depth: its A-T pairs plus `gc_weight` times its G-C pairs.
void shift_sums(const uint8_t* words, size_t count, size_t length, size_t depth, int gc_weight, int16_t* sums);

}  // namespace foldless
