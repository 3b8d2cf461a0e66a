// Joins overlapping pieces of strands.
//
// A contig grows from the middle of a read, a base at a time. Every read that matches its end votes for the next base,
// and a match too short to rule out chance counts for little.
#pragma once

#include <array>

#include "storage/kmer_index.hpp"

namespace foldless::storage {

constexpr int kShortestPiece = 12;

class Assembly {
 public:
  // The reads must outlive this, and hold fewer than 2^31 bases.
  explicit Assembly(SequenceView reads);

  // Appends the contig that grows from a read, unless an earlier one holds its middle or no other read does.
  void grow_from(size_t read, SequenceList& contigs);

 private:
  struct Poll {
    std::array<double, 4> votes{};
    int sure = 0;  // matches that rule out chance
  };

  size_t flag(uint64_t kmer) const { return hash_kmer(kmer) >> (64 - flag_bits_); }
  Poll poll(Bases contig) const;
  void extend(Sequence& contig) const;

  SequenceView reads_;
  int sure_, k_, flag_bits_;
  Sequence text_;                // the reads, with a gap around each
  KmerIndex index_;              // of places in that text
  std::vector<bool> assembled_;  // by the hash of `sure_` bases
};

}  // namespace foldless::storage
