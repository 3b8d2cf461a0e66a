// Draws words by walking a state machine, each base in proportion to the words that can still follow it.
#pragma once

#include <cstddef>
#include <cstdint>

namespace foldless {

struct WeightedMachine {
  const int64_t* moves;    // [state][base]: the next state; walks start in state 1
  const int64_t* columns;  // [state][base]: where the next state's weight is, from the walk's current row
  const int64_t* origins;  // [position]: the row, in `weights`, of walks with no G or C before that position
  const double* weights;
  int64_t gc_stride;  // how far a G or C moves the row
  size_t length;
};

// Words number `first` to `first + count` of the seed's stream. The machine must accept some word.
void sample_words(const WeightedMachine& machine, uint64_t seed, uint64_t first, size_t count, uint8_t* words);

}  // namespace foldless
