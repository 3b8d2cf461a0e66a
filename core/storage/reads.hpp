// Reads with their cores.
#pragma once

#include <algorithm>

#include "storage/flanks.hpp"

namespace foldless::storage {

constexpr int kShortestRead = 64;
constexpr int kLongestRead = 1000;

struct Reads {
  SequenceView whole;
  const Core* cores;

  Bases core(size_t row, int margin = 0) const {
    const Bases read = whole[row];
    const int begin = std::max(0, cores[row].begin - margin);
    return read.subspan(begin, std::min(static_cast<int>(read.size()), cores[row].end + margin) - begin);
  }
};

}  // namespace foldless::storage
