// Strands of one length, laid out for the vector kernel.
#pragma once

#include <algorithm>
#include <vector>

#include "distance/compare.hpp"
#include "distance/strands.hpp"

namespace foldless::distance {

class Panel {
 public:
  // Of the first `length` bases of each strand.
  Panel(const WordSet& words, Strands strands, int length)
      : length_(length),
        stride_(strands.size() + kWidestVector / lane_bytes(length)),
        planes_(stride_ * 4 * blocks_of(length) * lane_bytes(length)),
        hits_(std::min(strands.size(), kPiece) + 1) {
    for (size_t index = 0; index < strands.size(); ++index) {
      const Word word = words[strands[index]];
      // Eight letters make one byte of a lane, which is little-endian. The product gathers a bit from each.
      for (int start = 0; start < length; start += 8) {
        uint64_t letters = 0;
        for (int i = 0; i < std::min(8, length - start); ++i) letters |= uint64_t{word[start + i]} << 8 * i;
        for (int base = 0; base < 4; ++base)
          planes_[((start / 64 * 4 + base) * stride_ + index) * lane_bytes(length) + start % 64 / 8] =
              (letters >> base & 0x0101010101010101) * 0x0102040810204080 >> 56;
      }
    }
  }

  // Calls `found(hit)` for the strands from `begin` to `end` within `limit` of the query. It may lower `limit`, which
  // takes effect a little later.
  template <class Visit>
  void compare(Word query, size_t begin, size_t end, Metric metric, const int& limit, Visit found) {
    for (size_t piece = kPiece / 16; begin < end; begin += piece, piece = kPiece) {
      const Comparison job{planes_.data(),
                           stride_,
                           length_,
                           begin,
                           std::min(end, begin + piece),
                           query.data(),
                           int(query.size()),
                           metric,
                           std::min(limit, kMaxLength)};
      const size_t count = kernel_(job, hits_.data());
      for (size_t i = 0; i < count; ++i) found(hits_[i]);
    }
  }

  // The work of comparing a query with `count` strands. The same on every CPU, so that what is refused does not
  // depend on the machine.
  static double cost(Metric metric, int length, int query_length, double count) {
    const double vectors = (count * lane_bytes(length) / kWidestVector + 1) * blocks_of(length);
    return 20 + (metric == Metric::hamming ? 2 * length + 6 * vectors : 6 * (query_length + 2) * vectors);
  }

 private:
  static constexpr size_t kWidestVector = 64, kPiece = 4096;

  int length_;
  size_t stride_;
  std::vector<uint8_t> planes_;
  std::vector<Hit> hits_;
  size_t (*kernel_)(const Comparison&, Hit*) = SIMD_PICK(compare_words);
};

}  // namespace foldless::distance
