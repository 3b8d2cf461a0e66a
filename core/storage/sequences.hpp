// Sequences of base codes (A=0, T=1, C=2, G=3) as the storage kernels pass them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace foldless::storage {

using Bases = std::span<const uint8_t>;
using Sequence = std::vector<uint8_t>;

// Row i is data[offsets[i]] up to data[offsets[i + 1]].
struct SequenceView {
  const uint8_t* data;
  const int64_t* offsets;
  size_t count;

  Bases operator[](size_t row) const { return {data + offsets[row], data + offsets[row + 1]}; }
};

struct SequenceList {
  std::vector<uint8_t> data;
  std::vector<int64_t> offsets{0};

  void add(Bases bases) {
    data.insert(data.end(), bases.begin(), bases.end());
    offsets.push_back(static_cast<int64_t>(data.size()));
  }
};

inline Sequence reverse_complement(Bases bases) {
  Sequence reversed(bases.rbegin(), bases.rend());
  for (uint8_t& base : reversed) base ^= 1;
  return reversed;
}

// Calls visit(start, k-mer) for each k-mer, k < 32, in a form that is the same on both strands.
template <class Visit>
void for_each_kmer(Bases bases, int k, Visit&& visit) {
  const uint64_t mask = (uint64_t{1} << 2 * k) - 1;
  uint64_t forward = 0, backward = 0;
  for (int end = 0; end < static_cast<int>(bases.size()); ++end) {
    forward = (forward << 2 | bases[end]) & mask;
    backward = backward >> 2 | static_cast<uint64_t>(bases[end] ^ 1) << 2 * (k - 1);
    if (end >= k - 1) visit(end - k + 1, forward < backward ? forward : backward);
  }
}

// The high bits are the good ones.
inline uint64_t hash_kmer(uint64_t kmer) { return (kmer + 1) * 0x9e3779b97f4a7c15ULL; }

}  // namespace foldless::storage
