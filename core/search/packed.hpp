// Words of up to 32 bases in one integer, two bits a base, the first base highest.
#pragma once

#include <bit>
#include <cstdint>

namespace foldless::search {

constexpr uint64_t kLowBits = 0x5555555555555555;

inline uint64_t low_bases(int count) { return count >= 32 ? ~uint64_t{0} : (uint64_t{1} << 2 * count) - 1; }
inline uint64_t nonzero_bases(uint64_t word) { return (word | word >> 1) & kLowBits; }
inline int hamming(uint64_t a, uint64_t b) { return std::popcount(nonzero_bases(a ^ b)); }
inline int gc_count(uint64_t word) { return std::popcount(word & ~kLowBits); }

inline uint64_t pack(const uint8_t* bases, int length) {
  uint64_t word = 0;
  for (int i = 0; i < length; ++i) word = word << 2 | (bases[i] & 3);
  return word;
}

inline void unpack(uint64_t word, int length, uint8_t* bases) {
  for (int i = length - 1; i >= 0; --i, word >>= 2) bases[i] = word & 3;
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
