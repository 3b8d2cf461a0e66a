// Scores the dimers in which a primer's 3' end is paired with a template, one template in each vector lane.
#pragma once

#include <cstddef>
#include <cstdint>

#include "dispatch.hpp"

namespace foldless::rules {

constexpr int kLetters = 15;  // the IUPAC codes

// Sequences as letter numbers from 5' to 3'.
struct Oligos {
  const uint8_t* letters;
  const int64_t* offsets;
  size_t count;
};

// The terms of the score, which rules/primer_dimers.py defines.
struct Scoring {
  const int16_t* pairs;      // kLetters by kLetters
  const int16_t* overhangs;  // the cost of so many unpaired bases at a 3' end
  int mismatch, most_trimmed, reach;
};

// The bytes of scratch space for templates of up to this length. It must be aligned to 64.
constexpr size_t extension_scratch(size_t longest, size_t most_trimmed) {
  return 64 * (kLetters + 2) * (longest + most_trimmed);
}

// Writes a row of scores for each primer.
SIMD_DECLARE(void score_extensions(Oligos primers, Oligos templates, const Scoring& scoring, int longest, void* scratch,
                                   int16_t* scores))

}  // namespace foldless::rules
