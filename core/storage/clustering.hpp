// Groups the reads of each strand: reads that share a k-mer are compared, and joined if they are alike.
//
// A pass looks at one part of all k-mers, which bounds memory and lets clean reads finish early. It is `collect`
// over all reads, then `link` over all bins.
#pragma once

#include "storage/probe.hpp"
#include "storage/reads.hpp"

namespace foldless::storage {

class Clustering {
 public:
  static constexpr int kPasses = 16;
  static constexpr int kBins = 256;

  Clustering(Reads reads, int k, Likeness likeness);

  void collect(int pass, size_t first_read, size_t end_read);
  // Returns the number of joins.
  size_t link(int bin);
  // For each read, the first read of its cluster.
  std::vector<int64_t> leaders();

 private:
  uint32_t leader(uint32_t read);
  size_t link_sharers(std::span<const uint64_t> entries);

  Reads reads_;
  int k_;
  Likeness likeness_;
  std::vector<uint32_t> parent_;
  std::vector<std::vector<uint64_t>> bins_;  // 32 bits of a k-mer's hash, then the read
  std::vector<uint64_t> scratch_;
};

}  // namespace foldless::storage
