// Both kernels use the recursion in this form: the first base is unpaired, or pairs with a later one and so cuts
// the rest in two.
#include "theory/nussinov.hpp"

#include "lanes.hpp"

namespace foldless::SIMD_PATH {
namespace {

void lower_to(int32_t* __restrict row, const int32_t* __restrict rest, size_t size, int32_t closed) {
  for (size_t at = 0; at < size; ++at) row[at] = closed + rest[at] < row[at] ? closed + rest[at] : row[at];
}

// is_base[4 * position + code] is all ones in the lanes that have that base there.
void load_words(const uint8_t* words, size_t count, size_t length, Lanes* is_base) {
  // Two bases fill a lane, which halves the scalar work.
  for (size_t at = 0; at + 1 < length; at += 2)
    for (size_t lane = 0; lane < count; ++lane) {
      const uint8_t* two = words + lane * length + at;
      is_base[4 * at][lane] = static_cast<int16_t>(two[0] | two[1] << 8);
    }
  if (length % 2)
    for (size_t lane = 0; lane < count; ++lane) is_base[4 * (length - 1)][lane] = words[(lane + 1) * length - 1];
  for (size_t at = length; at-- > 0;) {
    const Lanes codes = at % 2 ? is_base[4 * (at - 1)] >> 8 : is_base[4 * at] & 3;
    for (int code = 0; code < 4; ++code) is_base[4 * at + code] = codes == splat(code);
  }
}

Lanes select(const Lanes* is_base, const Lanes* choices) {
  return (is_base[0] & choices[0]) | (is_base[1] & choices[1]) | (is_base[2] & choices[2]) | (is_base[3] & choices[3]);
}

// table[end * (length + 1) + i] is the energy of the bases from i up to, but without, `end`.
void fill_lanes(const Lanes* is_base, size_t length, const PairModel& model, Lanes* closed, Lanes* table) {
  Lanes energy[4][4];
  for (int a = 0; a < 4; ++a)
    for (int b = 0; b < 4; ++b) energy[a][b] = splat(model.energy[a][b]);
  for (size_t i = length; i-- > 0;) {
    Lanes with_first[4];
    for (int code = 0; code < 4; ++code) with_first[code] = select(is_base + 4 * i, energy[code]);
    const size_t nearest = i + model.min_loop + 1;
    for (size_t j = nearest; j < length; ++j) {
      closed[j] = select(is_base + 4 * j, with_first) + table[j * (length + 1) + i + 1];
      Lanes* ending_here = table + (j + 1) * (length + 1);
      Lanes best = ending_here[i + 1];
      for (size_t k = nearest; k <= j; ++k) best = min(best, closed[k] + ending_here[k + 1]);
      ending_here[i] = best;
    }
  }
}

}  // namespace

void nussinov_band(const uint8_t* word, size_t length, size_t span, const PairModel& model, int32_t* table) {
  for (size_t i = length; i-- > 0;) {
    int32_t* row = table + i * (span + 1);
    const int32_t* below = row + span + 1;
    const size_t longest = length - i < span ? length - i : span;
    for (size_t size = 1; size <= longest; ++size) row[size] = below[size - 1];
    for (size_t size = model.min_loop + 2; size <= longest; ++size) {
      const int32_t closed = model.energy[word[i] & 3][word[i + size - 1] & 3] + below[size - 2];
      // A pair that does not improve its own stretch cannot improve a longer one.
      if (closed < row[size]) lower_to(row + size, row + size * (span + 1), longest - size + 1, closed);
    }
  }
}

void nussinov_lanes(const uint8_t* words, size_t count, size_t length, const PairModel& model, void* scratch,
                    int32_t* energies) {
  Lanes* is_base = static_cast<Lanes*>(scratch);
  Lanes* closed = is_base + 4 * length;
  Lanes* table = closed + length;
  for (size_t first = 0; first < count; first += kLanes) {
    const size_t filled = count - first < kLanes ? count - first : kLanes;
    load_words(words + first * length, filled, length, is_base);
    fill_lanes(is_base, length, model, closed, table);
    for (size_t lane = 0; lane < filled; ++lane) energies[first + lane] = table[length * (length + 1)][lane];
  }
}

}  // namespace foldless::SIMD_PATH
