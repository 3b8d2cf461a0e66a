// The errors of one word at a site.
#pragma once

#include <algorithm>
#include <bit>
#include <cstring>

#include "demux/site.hpp"
#include "distance/myers.hpp"

namespace foldless::demux {

constexpr int kMaxBlocks = 32;  // of 64 bases

// The low and high bits of up to 64 base codes.
struct Planes {
  uint64_t low, high;
};

// A word in blocks. Its Ns, which match anything, are the bits of `wild`.
struct Pattern {
  const Planes* blocks;
  const uint64_t* wild;
  int length;
};

// Bit `bit` of each of `count` codes, up to 64. It loads whole groups of eight.
inline uint64_t plane(const uint8_t* codes, int count, int bit) {
  static_assert(std::endian::native == std::endian::little);
  uint64_t bits = 0;
  for (int i = 0; i < count; i += 8) {
    uint64_t eight;
    std::memcpy(&eight, codes + i, 8);
    bits |= ((eight >> bit & 0x0101010101010101) * 0x0102040810204080 >> 56) << i;
  }
  return bits & ~uint64_t{0} >> (64 - count);
}

inline Planes planes_of(const uint8_t* padded_codes, int count) {
  return {plane(padded_codes, count, 0), plane(padded_codes, count, 1)};
}

// The bases from one place of a site on, ready to be compared with words of one length.
class Window {
 public:
  Window(const uint8_t* codes, int length, const uint64_t* wild) : blocks_((length + 63) / 64), wild_(wild) {
    for (int block = 0; block < blocks_; ++block) {
      const int count = std::min(64, length - 64 * block);
      bases_[block] = planes_of(codes + 64 * block, count);
      unknown_[block] = plane(codes + 64 * block, count, 2);
    }
  }

  int mismatches(const Planes* word) const {
    int count = 0;
    for (int block = 0; block < blocks_; ++block)
      count += std::popcount(
          ((word[block].low ^ bases_[block].low) | (word[block].high ^ bases_[block].high) | unknown_[block]) &
          ~wild_[block]);
    return count;
  }

 private:
  int blocks_;
  const uint64_t* wild_;
  Planes bases_[kMaxBlocks];
  uint64_t unknown_[kMaxBlocks];
};

inline uint64_t matches(Planes word, uint8_t code) {
  if (code > 3) return code == kUnread ? ~uint64_t{0} : 0;
  return ~((word.low ^ -uint64_t{code & 1u}) | (word.high ^ -uint64_t{code >> 1u & 1u}));
}

// Aligns a word to the site's codes from `from` to `to`, and calls `visit(end, errors)` for each possible end.
template <int Blocks, class Visit>
inline void align_blocks(Pattern word, const Site& site, int from, int to, Visit visit) {
  const int length = word.length, blocks = Blocks == 1 ? 1 : (length + 63) / 64, top = (length - 1) % 64;
  distance::Deltas<uint64_t> column[Blocks];
  std::fill_n(column, blocks, distance::Deltas<uint64_t>{~uint64_t{0}, 0});
  int errors = site.entry[from] + length;
  for (int j = from; j < to; ++j) {
    const int step = site.entry[j + 1] - site.entry[j];
    distance::Deltas<uint64_t> carry{step > 0, step < 0}, across{};
    for (int block = 0; block < blocks; ++block) {
      const uint64_t matched = matches(word.blocks[block], site.codes[j]) | word.wild[block];
      across = distance::advance<uint64_t>(column[block], matched, carry);
      carry = {across.plus >> 63, across.minus >> 63};
    }
    errors += static_cast<int>(across.plus >> top & 1) - static_cast<int>(across.minus >> top & 1);
    visit(j + 1, errors + site.exit[j + 1]);
  }
}

template <class Visit>
inline void align(Pattern word, const Site& site, int from, int to, Visit visit) {
  if (word.length <= 64) return align_blocks<1>(word, site, from, to, visit);
  align_blocks<kMaxBlocks>(word, site, from, to, visit);
}

inline int least_edits(Pattern word, const Site& site, int from, int to) {
  int least = word.length;
  align(word, site, from, to, [&](int, int errors) { least = std::min(least, errors); });
  return least;
}

}  // namespace foldless::demux
