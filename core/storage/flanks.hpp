// Finds primers and adapters without being told them: they are what a large share of the reads have in common.
#pragma once

#include "storage/sequences.hpp"

namespace foldless::storage {

// The part of a read between its flanks.
struct Core {
  int16_t begin, end;
};

// A read cut down to what lies between two known flanks, in their orientation. A flank may be empty or absent.
Sequence between_flanks(Bases read, Bases left, Bases right, int strand_length);

class FlankFinder {
 public:
  explicit FlankFinder(SequenceView reads);
  Core core(Bases read) const;

 private:
  std::vector<bool> common_;  // by the hash of a k-mer
  bool any_ = false;
};

}  // namespace foldless::storage
