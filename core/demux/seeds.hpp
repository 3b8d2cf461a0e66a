// Short k-mers of the adapters, which point out the few places of a long read that deserve an alignment.
#pragma once

#include <bitset>

#include "demux/site.hpp"

namespace foldless::demux {

class Seeds {
 public:
  // Every k-mer of `length` bases, in both orientations. `letters` holds the adapters with N between them.
  Seeds(Bases letters, int length) : length_(length), known_(size_t{1} << 2 * length) {
    each(letters, [&](int64_t, uint32_t key) {
      uint32_t reverse = 0;
      for (int i = 0; i < length; ++i) reverse = reverse << 2 | ((key >> 2 * i & 3) ^ 1);
      for (const uint32_t seed : {key, reverse}) known_[seed] = endings_[seed % kEndings] = true;
    });
  }

  // Calls `visit` with the stop of each seed in the letters.
  template <class Visit>
  void find(Bases letters, Visit visit) const {
    each(letters, [&](int64_t stop, uint32_t key) {
      if (endings_[key % kEndings] && known_[key]) visit(stop);
    });
  }

 private:
  static constexpr size_t kEndings = 1 << 18;

  template <class Visit>
  void each(Bases letters, Visit visit) const {
    const uint32_t mask = (1u << 2 * length_) - 1;
    uint32_t key = 0;
    for (int64_t i = 0, whole = length_; i < std::ssize(letters);) {
      const uint8_t code = kCodes[letters[i++]];
      key = key << 2 | (code & 3);
      if (code == kUnknown) whole = i + length_;
      if (i >= whole) visit(i, key & mask);
    }
  }

  int length_;
  std::vector<bool> known_;
  std::bitset<kEndings> endings_;  // the last bases of the seeds, in a table that stays in the fastest cache
};

}  // namespace foldless::demux
