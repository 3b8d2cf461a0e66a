#include "theory/shifts.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <vector>

namespace foldless {
namespace {

// 64 positions of the binary image, and which of them lie inside the word.
struct Block {
  uint64_t even = 0, odd = 0, inside = 0;
};

uint64_t low_bits_of_bytes(uint64_t bytes) { return ((bytes & 0x0101010101010101) * 0x0102040810204080) >> 56; }

// Loads eight bases at a time, so it may read past the word, but never past `end`.
Block pack(const uint8_t* bases, size_t size, const uint8_t* end) {
  static_assert(std::endian::native == std::endian::little);
  Block block{.inside = ~uint64_t{0} >> (64 - size)};
  for (size_t at = 0; at < size; at += 8) {
    uint64_t bytes = 0;
    if (end - (bases + at) >= 8)
      std::memcpy(&bytes, bases + at, 8);
    else
      std::memcpy(&bytes, bases + at, size - at);
    block.even |= low_bits_of_bytes(bytes >> 1) << at;
    block.odd |= low_bits_of_bytes(bytes) << at;
  }
  return block;
}

// The 64 positions that start `offset` (below 64) into `low`.
Block window(const Block& low, const Block& high, size_t offset) {
  const auto join = [offset](uint64_t a, uint64_t b) { return a >> offset | b << 1 << (63 - offset); };
  return {join(low.even, high.even), join(low.odd, high.odd), join(low.inside, high.inside)};
}

}  // namespace

void shift_sums(const uint8_t* words, size_t count, size_t length, size_t depth, int gc_weight, int16_t* sums) {
  const size_t used = (length + 63) / 64;
  std::vector<Block> blocks(used + 1);
  for (size_t row = 0; row < count; ++row) {
    for (size_t b = 0; b < used; ++b)
      blocks[b] = pack(words + row * length + 64 * b, std::min<size_t>(64, length - 64 * b), words + count * length);
    for (size_t shift = 1; shift <= depth; ++shift) {
      int sum = 0;
      for (size_t b = 0, ahead = shift / 64; ahead < used; ++b, ++ahead) {
        const Block moved = window(blocks[ahead], blocks[ahead + 1], shift % 64);
        // The paper's lemma: bases pair where the even bits agree and the odd bits differ.
        const uint64_t pairs = ~(blocks[b].even ^ moved.even) & (blocks[b].odd ^ moved.odd) & moved.inside;
        sum += std::popcount(pairs) + (gc_weight - 1) * std::popcount(pairs & moved.even);
      }
      *sums++ = static_cast<int16_t>(sum);
    }
  }
}

}  // namespace foldless
