#include "demux/scan.hpp"

#include "demux/site.hpp"
#include "distance/myers.hpp"

namespace foldless::demux::SIMD_PATH {
namespace {

using Narrow = uint32_t __attribute__((vector_size(SIMD_BYTES)));
using Wide = uint64_t __attribute__((vector_size(SIMD_BYTES)));
// A column depends on the one before, so two vectors are advanced side by side.
constexpr size_t kChains = 2;
static_assert(kScanStep % (kChains * SIMD_BYTES / 4) == 0);

template <class Bits>
struct Chain {
  Bits matches[kUnread + 1];
  distance::Deltas<Bits> column;
  Bits errors, least;
};

template <class Lane, class Bits>
Chain<Bits> start(const Scan& scan, size_t first) {
  Bits low, high;
  __builtin_memcpy(&low, static_cast<const char*>(scan.low) + first * sizeof(Lane), sizeof low);
  __builtin_memcpy(&high, static_cast<const char*>(scan.high) + first * sizeof(Lane), sizeof high);
  const Bits none{}, length = none + static_cast<Lane>(scan.length);
  const Bits wild = none + static_cast<Lane>(scan.wild);
  return {{(~low & ~high) | wild, (low & ~high) | wild, (~low & high) | wild, (low & high) | wild, wild, ~none},
          {~none, none},
          length + static_cast<Lane>(scan.entry[0]),
          length};
}

template <class Lane, class Bits>
void scan_lanes(const Scan& scan, uint32_t* errors) {
  constexpr size_t kWords = SIMD_BYTES / sizeof(Lane);
  const int top = scan.length - 1;
  for (size_t first = 0; first < scan.words; first += kChains * kWords) {
    Chain<Bits> chains[kChains] = {start<Lane, Bits>(scan, first), start<Lane, Bits>(scan, first + kWords)};
    for (int j = 0; j < scan.size; ++j) {
      const int step = scan.entry[j + 1] - scan.entry[j];
      const distance::Deltas<Bits> carry{Bits{} + Lane{step > 0}, Bits{} + Lane{step < 0}};
      for (Chain<Bits>& chain : chains) {
        const auto across = distance::advance<Bits>(chain.column, chain.matches[scan.codes[j]], carry);
        chain.errors += (across.plus >> top & 1) - (across.minus >> top & 1);
        // The counts are small, so wide lanes too are compared by halves, which every vector path can do.
        const auto here = (Narrow)(chain.errors + static_cast<Lane>(scan.exit[j + 1])), least = (Narrow)chain.least;
        chain.least = (Bits)(here < least ? here : least);
      }
    }
    for (size_t i = 0; i < kChains * kWords; ++i)
      errors[first + i] = static_cast<uint32_t>(chains[i / kWords].least[i % kWords]);
  }
}

}  // namespace

void scan_edits(const Scan& scan, uint32_t* errors) {
  scan.length <= 32 ? scan_lanes<uint32_t, Narrow>(scan, errors) : scan_lanes<uint64_t, Wide>(scan, errors);
}

}  // namespace foldless::demux::SIMD_PATH
