// Cuts reads of joined strands (concatemers) into their strands.
//
// Another read with the same strand has other neighbours, so the two reads overlap for just that strand. This needs
// no primers, and nothing is assumed of the strands' length or of what lies between them.
#pragma once

#include "storage/kmer_index.hpp"

namespace foldless::storage {

// Two of the shortest strands, less some deleted bases.
constexpr int kShortestJoined = 185;

class Splitter {
 public:
  // The reads must outlive this, and hold fewer than 2^31 bases.
  explicit Splitter(SequenceView reads);

  // Shorter reads stay whole. It is above kLongestRead unless the reads show that strands are joined.
  int shortest_split() const { return shortest_split_; }
  // Appends each strand of a read, with a margin, or else the read itself. None is longer than kLongestRead.
  void split(size_t row, SequenceList& pieces) const;

 private:
  struct Overlap {
    int begin, end;
    int shift;  // how much further into the other read it lies
  };

  Overlap overlap_at(size_t row, int start, uint32_t other_place) const;
  std::vector<Overlap> overlaps(size_t row) const;

  SequenceView reads_;
  int k_;
  KmerIndex index_;
  int usual_overlap_, shortest_split_;
};

}  // namespace foldless::storage
