#include "theory/nussinov.hpp"

#include <algorithm>
#include <vector>

namespace foldless {
namespace {

// Past this the lanes' table leaves the cache, and one word at a time is faster.
constexpr size_t kLongestInLanes = 200;

struct alignas(64) WidestVector {
  char bytes[64];
};

bool fits_lanes(size_t length, const PairModel& model) {
  int64_t strongest = 0;
  for (const auto& row : model.energy) strongest = std::min<int64_t>(strongest, *std::min_element(row, row + 4));
  return length <= kLongestInLanes && strongest * static_cast<int64_t>(length / 2) >= INT16_MIN;
}

}  // namespace

void nussinov_energies(const uint8_t* words, size_t count, size_t length, const PairModel& model, int32_t* energies) {
  if (fits_lanes(length, model)) {
    std::vector<WidestVector> scratch((length + 6) * (length + 1));
    return SIMD_PICK(nussinov_lanes)(words, count, length, model, scratch.data(), energies);
  }
  std::vector<int32_t> table((length + 1) * (length + 1));
  for (size_t row = 0; row < count; ++row) {
    SIMD_PICK(nussinov_band)(words + row * length, length, length, model, table.data());
    energies[row] = table[length];
  }
}

}  // namespace foldless
