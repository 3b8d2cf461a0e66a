// Aligns many short words to one site at once, one word in each vector lane.
#pragma once

#include <cstddef>
#include <cstdint>

#include "dispatch.hpp"

namespace foldless::demux {

constexpr int kMaxScanLength = 64;
constexpr size_t kScanStep = 32;  // the number of words is a multiple of this

struct Scan {
  const void *low, *high;  // the bit planes of each word, of 32 bits if that is enough and otherwise of 64
  size_t words;
  int length;
  uint64_t wild;         // where the words have N
  const uint8_t* codes;  // these four as in Site
  const int *entry, *exit;
  int size;
};

// Writes the least errors of each word.
SIMD_DECLARE(void scan_edits(const Scan& scan, uint32_t* errors))

}  // namespace foldless::demux
