// Bit-parallel search for the middle of one sequence in another (Myers 1999).
#pragma once

#include <algorithm>

#include "storage/sequences.hpp"

namespace foldless::storage {

// When two reads count as copies of one strand.
struct Likeness {
  int window;         // bases compared, at most 128
  int percent_edits;  // edits allowed in them
};

class Probe {
 public:
  struct Hit {
    int edits;
    int shift;      // a place in the text, less the same place in the probe's sequence
    bool reversed;  // the text was reverse-complemented first
  };

  // Searches for all of a pattern of 1 to 128 bases.
  Probe(Bases pattern, int allowed_edits)
      : length_(static_cast<int>(pattern.size())), end_(length_), allowed_(allowed_edits) {
    for (int i = 0; i < length_; ++i) places_[pattern[i]] |= Bits{1} << (128 - length_ + i);
  }

  Probe(Bases sequence, Likeness likeness) : Probe(middle(sequence, likeness.window), 0) {
    end_ = (static_cast<int>(sequence.size()) + length_) / 2;
    allowed_ = length_ * likeness.percent_edits / 100;
  }

  bool accepts(const Hit& hit) const { return hit.edits <= allowed_; }

  Hit search(Bases text, bool reversed) const {
    // The pattern sits in the top bits, so that the score's change is the sign bit. The rows below it
    // match every base, and so stay at zero.
    const Bits padding = length_ == 128 ? 0 : ~Bits{0} >> length_;
    Bits up = ~padding, down = 0;
    const int size = static_cast<int>(text.size());
    int edits = length_, fewest = length_, best_end = 0;
    for (int at = 0; at < size; ++at) {
      const Bits equal = places_[reversed ? text[size - 1 - at] ^ 1 : text[at]] | padding;
      const Bits same = (((equal & up) + up) ^ up) | equal | down;
      const Bits rise = down | ~(same | up), fall = up & same;
      edits += static_cast<int>(rise >> 127) - static_cast<int>(fall >> 127);
      up = fall << 1 | ~(same | rise << 1);
      down = rise << 1 & same;
      if (edits < fewest) fewest = edits, best_end = at + 1;
    }
    return {fewest, best_end - end_, reversed};
  }

  Hit search_both_strands(Bases text) const {
    const Hit forward = search(text, false);
    return accepts(forward) ? forward : search(text, true);
  }

 private:
  // The ends of a read are the likeliest to be cut or to hold something else.
  static Bases middle(Bases sequence, int window) {
    const int size = static_cast<int>(sequence.size()), length = std::clamp(size - 8, 1, window);
    return sequence.subspan((size + length) / 2 - length, length);
  }

  using Bits = __uint128_t;
  Bits places_[4] = {};
  int length_, end_, allowed_;
};

}  // namespace foldless::storage
