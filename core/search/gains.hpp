// The vector kernels of the clique search, an orbit in each lane.
//
// A row of conflicts has `width` entries, a multiple of kWidestLanes, and bit b of entry j stands for orbit
// b * width + j. So rows are the same on every vector path, and a shift spreads their bits over the lanes.
#pragma once

#include <cstddef>
#include <cstdint>

#include "dispatch.hpp"

namespace foldless::search {

constexpr size_t kWidestLanes = 32;

// Words of up to 16 bases, as the high and the low bit of each base.
struct Planes {
  const uint16_t *high, *low;
  size_t count;
};

}  // namespace foldless::search

namespace foldless {

// Sets the bit of each leader that is within Hamming distance `radius` of some member.
SIMD_DECLARE(void mark_conflicts(search::Planes leaders, search::Planes members, int radius, uint16_t* row))
// Adds `change` to the gain of each orbit in the row.
SIMD_DECLARE(void change_gains(int16_t* gains, size_t width, const uint16_t* row, int change))
// The first orbit with the highest gain, from `start` on and around the end.
SIMD_DECLARE(size_t highest_gain(const int16_t* gains, size_t count, size_t start))

}  // namespace foldless
