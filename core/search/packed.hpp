// Words of up to 32 bases in one integer, two bits a base, the first base highest.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

namespace foldless::search {

constexpr uint64_t kLowBits = 0x5555555555555555;

inline uint64_t low_bases(int count) { return count >= 32 ? ~uint64_t{0} : (uint64_t{1} << 2 * count) - 1; }
inline uint64_t nonzero_bases(uint64_t word) { return (word | word >> 1) & kLowBits; }
inline int hamming(uint64_t a, uint64_t b) { return std::popcount(nonzero_bases(a ^ b)); }
inline int gc_count(uint64_t word) { return std::popcount(word & ~kLowBits); }

// Both take four bases at a time, as the bytes of a little-endian integer.
inline uint64_t pack(const uint8_t* bases, int length) {
  uint64_t word = 0;
  for (uint32_t four; length >= 4; bases += 4, length -= 4) {
    std::memcpy(&four, bases, 4);
    word = word << 8 | (four & 0x03030303) * 0x40100401 >> 24;
  }
  while (length--) word = word << 2 | (*bases++ & 3);
  return word;
}

inline void unpack(uint64_t word, int length, uint8_t* bases) {
  for (; length >= 4; word >>= 8) {
    const auto four = static_cast<uint32_t>((word & 0xff) * 0x40100401 >> 6 & 0x03030303);
    std::memcpy(bases + (length -= 4), &four, 4);
  }
  for (; length; word >>= 2) bases[--length] = word & 3;
}

inline uint64_t reverse_complement(uint64_t word, int length) {
  word = (word >> 2 & 0x3333333333333333) | (word & 0x3333333333333333) << 2;
  word = (word >> 4 & 0x0f0f0f0f0f0f0f0f) | (word & 0x0f0f0f0f0f0f0f0f) << 4;
  return (__builtin_bswap64(word) ^ kLowBits) >> (64 - 2 * length);
}

inline bool has_longer_run(uint64_t word, int length, int max_run) {
  if (max_run >= length) return false;
  uint64_t repeats = ~nonzero_bases(word ^ word >> 2) & kLowBits & low_bases(length - 1);
  for (int run = 1; run < max_run && repeats; ++run) repeats &= repeats >> 2;
  return repeats != 0;
}

}  // namespace foldless::search
