// Lists the words near a packed word of up to 16 bases, some of them more than once.
//
// Any series of edits can be put in the order deletions, insertions, substitutions. Places count from the
// word's end, and each kind of edit moves only toward its start.
#pragma once

#include "search/separation.hpp"

namespace foldless::search {

constexpr int kLongestListed = 16;

// `visit` returns true to stop, and so does `from`. For `balls` it lists one ball.
template <class Visit>
class Near {
 public:
  Near(int length, Metric metric, int radius, Visit visit)
      : length_(length), metric_(metric), radius_(std::min(radius, length)), visit_(visit) {}

  bool from(uint64_t word) {
    const int indels = metric_ == Metric::hamming ? 0 : radius_;
    for (int total = 0; total <= indels; ++total)
      for (deletions_ = 0; deletions_ <= total; ++deletions_) {
        insertions_ = total - deletions_;
        if (metric_ == Metric::levenshtein && insertions_ != deletions_) continue;
        if (remove(word, length_, 0, deletions_)) return true;
      }
    return false;
  }

 private:
  static unsigned base(uint64_t word, int place) { return word >> 2 * place & 3; }

  bool remove(uint64_t word, int size, int first, int left) {
    if (!left) return insert(word, size, std::max(0, insertions_ - deletions_), insertions_);
    for (int place = first; place < size; ++place) {
      if (place > first && base(word, place) == base(word, place - 1)) continue;
      const uint64_t shorter = (word >> 2 & ~low_bases(place)) | (word & low_bases(place));
      if (remove(shorter, size - 1, place, left - 1)) return true;
    }
    return false;
  }

  bool insert(uint64_t word, int size, int first, int left) {
    if (!left) return fit_window(word, size);
    for (int place = first; place <= size; ++place)
      for (uint64_t letter = 0; letter < 4; ++letter) {
        if (place > first && letter == base(word, place - 1)) continue;
        const uint64_t longer = (word & ~low_bases(place)) << 2 | letter << 2 * place | (word & low_bases(place));
        if (insert(longer, size + 1, place + 1, left - 1)) return true;
      }
    return false;
  }

  bool fit_window(uint64_t word, int size) {
    const int unknown = std::max(0, length_ - size), substitutions = radius_ - deletions_ - insertions_;
    word = word >> 2 * std::max(0, size - length_) << 2 * unknown;
    for (uint64_t tail = 0; tail <= low_bases(unknown); ++tail)
      if (visit_(word | tail) || (substitutions && substitute(word | tail, unknown, substitutions))) return true;
    return false;
  }

  bool substitute(uint64_t word, int first, int left) {
    for (int place = first; place < length_; ++place)
      for (uint64_t change = 1; change < 4; ++change)
        if (visit_(word ^ change << 2 * place)) return true;
    for (int place = first; left > 1 && place < length_; ++place)
      for (uint64_t change = 1; change < 4; ++change)
        if (substitute(word ^ change << 2 * place, place + 1, left - 1)) return true;
    return false;
  }

  int length_;
  Metric metric_;
  int radius_;
  Visit visit_;
  int deletions_ = 0, insertions_ = 0;
};

// How many visits a typical word takes, or `cap` if more.
inline uint64_t listing_size(int length, Metric metric, int radius, uint64_t cap) {
  uint64_t visits = 0;
  Near(length, metric, radius, [&](uint64_t) { return ++visits >= cap; }).from(0x1b1b1b1b & low_bases(length));
  return visits;
}

}  // namespace foldless::search
