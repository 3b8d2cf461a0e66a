#include "theory/sampler.hpp"

#include <algorithm>
#include <vector>

#include "random.hpp"

namespace foldless {
namespace {

// Walks advance together, so that their loads overlap and one position's weights stay in the cache.
constexpr size_t kWalksAtOnce = 128;

struct Walk {
  Random random;
  int64_t state = 1;
  int64_t row = 0;
};

// Only IEEE sums and one product, so every CPU picks the same base; and never one of weight zero.
int step(const WeightedMachine& machine, const double* layer, Walk& walk) {
  const int64_t* columns = machine.columns + 4 * walk.state;
  const double a = layer[walk.row + columns[0]];
  const double at = a + layer[walk.row + columns[1]];
  const double atc = at + layer[walk.row + columns[2]];
  const double all = atc + layer[walk.row + columns[3]];
  const double point = static_cast<double>(static_cast<int64_t>(walk.random.next() >> 11)) * 0x1p-53 * all;
  const int base = (point >= a) + (point >= at) + (point >= atc);
  walk.state = machine.moves[4 * walk.state + base];
  walk.row += (base >> 1) * machine.gc_stride;
  return base;
}

}  // namespace

void sample_words(const WeightedMachine& shared, uint64_t seed, uint64_t first, size_t count, uint8_t* words) {
  const WeightedMachine machine = shared;  // a copy that the stores to `words` cannot alias
  std::vector<Walk> walks;
  for (size_t start = 0; start < count; start += kWalksAtOnce) {
    walks.clear();
    for (size_t row = start; row < std::min(count, start + kWalksAtOnce); ++row)
      walks.push_back({Random(mix64(seed) + first + row)});
    for (size_t position = 0; position < machine.length; ++position) {
      const double* layer = machine.weights + machine.origins[position + 1];
      size_t cell = start * machine.length + position;
      for (Walk& walk : walks) {
        words[cell] = static_cast<uint8_t>(step(machine, layer, walk));
        cell += machine.length;
      }
    }
  }
}

}  // namespace foldless
