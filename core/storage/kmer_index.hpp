// Where each k-mer of some reads occurs, on either strand.
#pragma once

#include <numeric>

#include "storage/sequences.hpp"

namespace foldless::storage {

class KmerIndex {
 public:
  KmerIndex() = default;

  // Holds one k-mer in 2^thinning, chosen by its hash. Places count `gap` more bases before each read.
  KmerIndex(SequenceView reads, int k, int bucket_bits, int thinning, int gap)
      : shift_(64 - bucket_bits - thinning), bounds_((size_t{1} << bucket_bits) + 1) {
    const auto each_kmer = [&](auto&& visit) {
      for (size_t row = 0; row < reads.count; ++row)
        for_each_kmer(reads[row], k, [&](int start, uint64_t kmer) {
          if (holds(kmer)) visit(bounds_[bucket(kmer)], reads.offsets[row] + gap * (row + 1) + start);
        });
    };
    each_kmer([](uint32_t& bound, size_t) { ++bound; });
    std::partial_sum(bounds_.begin(), bounds_.end(), bounds_.begin());
    places_.resize(bounds_.back());
    each_kmer([&](uint32_t& bound, size_t place) { places_[--bound] = static_cast<uint32_t>(place); });
  }

  // Other k-mers may share the bucket, so the caller compares the bases.
  std::span<const uint32_t> places(uint64_t kmer) const {
    if (!holds(kmer)) return {};
    return {places_.data() + bounds_[bucket(kmer)], places_.data() + bounds_[bucket(kmer) + 1]};
  }

 private:
  size_t bucket(uint64_t kmer) const { return hash_kmer(kmer) >> shift_; }
  bool holds(uint64_t kmer) const { return bucket(kmer) + 1 < bounds_.size(); }

  int shift_ = 0;
  std::vector<uint32_t> bounds_, places_;
};

}  // namespace foldless::storage
