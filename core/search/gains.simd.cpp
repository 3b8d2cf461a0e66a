#include "search/gains.hpp"

#include "lanes.hpp"

namespace foldless::SIMD_PATH {

// Unsigned, so that sums may wrap, and loaded from any address.
using Bits = uint16_t __attribute__((vector_size(SIMD_BYTES), aligned(2), may_alias));

void mark_conflicts(search::Planes leaders, search::Planes members, int radius, uint16_t* row) {
  for (size_t at = 0, width = leaders.count / 16; at < leaders.count; at += kLanes) {
    const Bits high = *(const Bits*)(leaders.high + at), low = *(const Bits*)(leaders.low + at);
    Lanes least = splat(INT16_MAX);
    for (size_t i = 0; i < members.count; ++i) {
      // Counts the differing bases into the high byte.
      Bits count = (high ^ members.high[i]) | (low ^ members.low[i]);
      count -= count >> 1 & 0x5555;
      count = (count & 0x3333) + (count >> 2 & 0x3333);
      least = min(least, (Lanes)(((count + (count >> 4)) & 0x0f0f) * 0x0101));
    }
    const uint16_t bit = 1 << at / width;
    *(Bits*)(row + at % width) |= (Bits)(least < splat((radius + 1) << 8)) & bit;
  }
}

void change_gains(int16_t* gains, size_t width, const uint16_t* row, int change) {
  for (size_t at = 0; at < width; at += kLanes) {
    Bits bits = *(const Bits*)(row + at);
    for (int bit = 15; bit >= 0; --bit, bits += bits)
      *(Bits*)(gains + bit * width + at) += (Bits)((Lanes)bits >> 15) & uint16_t(change);
  }
}

size_t highest_gain(const int16_t* gains, size_t count, size_t start) {
  int16_t highest = INT16_MIN;
  for (size_t id = 0; id < count; ++id) highest = gains[id] > highest ? gains[id] : highest;
  // Skips whole blocks where it can; the inner loops become vector code.
  for (size_t id = start;; id = id == count ? 0 : id) {
    uint16_t found = id % 64 != 0;
    for (size_t lane = 0, end = found ? 0 : 64; lane < end; ++lane) found |= gains[id + lane] == highest;
    if (!found)
      id += 64;
    else
      do
        if (gains[id] == highest) return id;
      while (++id % 64);
  }
}

}  // namespace foldless::SIMD_PATH
