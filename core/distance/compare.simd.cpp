#include "distance/compare.hpp"

#include "distance/myers.hpp"
#include "lanes.hpp"

namespace foldless::SIMD_PATH {
namespace {

using namespace distance;

using Vector16 = uint16_t __attribute__((vector_size(SIMD_BYTES)));
using Vector32 = uint32_t __attribute__((vector_size(SIMD_BYTES)));
using Vector64 = uint64_t __attribute__((vector_size(SIMD_BYTES)));

template <class Lane, class Vector, int kMostBlocks>
class Kernel {
  static constexpr int kBits = 8 * sizeof(Lane), kWidth = SIMD_BYTES / sizeof(Lane);

 public:
  explicit Kernel(const Comparison& comparison) : comparison_(comparison) {}

  size_t run(Hit* hits) const {
    if (comparison_.metric != Metric::hamming) return collect(hits, [&](size_t word) { return edit(word); });
    Lane query[kMostBlocks][4] = {};
    const int shared = comparison_.length < comparison_.query_length ? comparison_.length : comparison_.query_length;
    for (int i = 0; i < shared; ++i)
      for (int base = 0; base < 4; ++base)
        query[i / kBits][base] |= Lane(comparison_.query[i] >> base & 1) << i % kBits;
    return collect(hits, [&](size_t word) { return Lane(shared) - matching(word, query); });
  }

 private:
  int blocks() const { return kMostBlocks == 1 ? 1 : (comparison_.length + 63) / 64; }

  Vector plane(int block, int base, size_t word) const {
    Vector lanes;
    __builtin_memcpy(&lanes, comparison_.planes + ((block * 4 + base) * comparison_.stride + word) * sizeof(Lane),
                     SIMD_BYTES);
    return lanes;
  }

  // Distances are small and not negative, so the 16-bit minimum serves every lane width.
  static Vector least(Vector a, Vector b) { return (Vector)min((Lanes)a, (Lanes)b); }

  static bool any(Vector lanes) {
#if SIMD_BYTES == 64
    return _mm512_test_epi64_mask((__m512i)lanes, (__m512i)lanes);
#else
    uint64_t parts[SIMD_BYTES / 8], all = 0;
    __builtin_memcpy(parts, &lanes, SIMD_BYTES);
    for (uint64_t part : parts) all |= part;
    return all;
#endif
  }

  static Vector count_bits(Vector x) {
    x -= x >> 1 & Lane(0x5555555555555555);
    x = (x & Lane(0x3333333333333333)) + (x >> 2 & Lane(0x3333333333333333));
    x = (x + (x >> 4)) & Lane(0x0f0f0f0f0f0f0f0f);
    for (int shift = 8; shift < kBits; shift *= 2) x += x >> shift;
    return x & 0xff;
  }

  template <class Measure>
  size_t collect(Hit* hits, Measure measure) const {
    size_t found = 0;
    const Lane beyond = Lane(comparison_.limit + 1);
    for (size_t word = comparison_.begin, end = comparison_.end; word < end; word += kWidth) {
      const Vector distances = measure(word);
      if (!any((distances - beyond) >> (kBits - 1))) continue;
      for (size_t lane = 0; lane < kWidth && word + lane < end; ++lane) {
        hits[found] = {uint32_t(word + lane), int(distances[lane])};
        found += distances[lane] < beyond;
      }
    }
    return found;
  }

  Vector matching(size_t word, const Lane (&query)[kMostBlocks][4]) const {
    Vector count{};
    for (int block = 0; block < blocks(); ++block) {
      Vector same{};
      for (int base = 0; base < 4; ++base) same |= plane(block, base, word) & query[block][base];
      count += count_bits(same);
    }
    return count;
  }

  Vector edit(size_t word) const {
    const int top = (comparison_.length - 1) % kBits;
    Deltas<Vector> column[kMostBlocks];
    for (int block = 0; block < blocks(); ++block) column[block] = {~Vector{}, Vector{}};
    Vector score = Vector{} + Lane(comparison_.length), lowest = score;
    for (int j = 0; j < comparison_.query_length; ++j) {
      Deltas<Vector> carry{Vector{} + 1, Vector{}}, across{};
      for (int block = 0; block < blocks(); ++block) {
        unsigned bases = comparison_.query[j];
        Vector matches = plane(block, __builtin_ctz(bases), word);
        while (bases &= bases - 1) matches |= plane(block, __builtin_ctz(bases), word);
        across = advance(column[block], matches, carry);
        carry = {across.plus >> (kBits - 1), across.minus >> (kBits - 1)};
      }
      score += (across.plus >> top & 1) - (across.minus >> top & 1);
      lowest = least(lowest, score);
    }
    if (comparison_.metric == Metric::levenshtein) return score;
    for (int i = comparison_.length - 1; i >= 0 && comparison_.query_length - i <= comparison_.limit; --i) {
      const Deltas<Vector>& block = column[kMostBlocks == 1 ? 0 : i / kBits];
      score += (block.minus >> i % kBits & 1) - (block.plus >> i % kBits & 1);
      lowest = least(lowest, score);
    }
    return lowest;
  }

  const Comparison comparison_;
};

}  // namespace

size_t compare_words(const Comparison& comparison, Hit* hits) {
  if (comparison.length <= 16) return Kernel<uint16_t, Vector16, 1>(comparison).run(hits);
  if (comparison.length <= 32) return Kernel<uint32_t, Vector32, 1>(comparison).run(hits);
  if (comparison.length <= 64) return Kernel<uint64_t, Vector64, 1>(comparison).run(hits);
  return Kernel<uint64_t, Vector64, kMaxLength / 64>(comparison).run(hits);
}

}  // namespace foldless::SIMD_PATH
