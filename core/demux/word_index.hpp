// Finds the nearest of the words of one length, at a cost that barely grows with their number.
//
// Each word's longest stretch without N is cut into m segments, and each segment has a table from its bases to the
// words. Round t looks up segment t % m with t / m errors. A word that rounds 0 to t all miss has more than t errors,
// so a read with few errors is settled in few rounds. Where a round would cost more than comparing every word, every
// word is compared.
#pragma once

#include "demux/hits.hpp"
#include "demux/scan.hpp"

namespace foldless::demux {

class WordIndex {
 public:
  // `codes` holds one word of `length` bases for each of `rows`. All have their Ns in the same places.
  WordIndex(Bases codes, std::span<const int64_t> rows, int length, int max_errors, bool indels);

  int length() const { return length_; }
  Pattern pattern(const Planes* stored) const { return {stored + 1, wild_.data(), length_}; }
  // `ranges` is scratch space.
  void search(int round, Site& site, Hits& hits, std::vector<uint32_t>& ranges) const;

  // Whether the tables outgrow the caches. If so, a read is announced twice before its turn, first with `near` false.
  bool is_large() const { return count_ > 4096; }
  void prefetch(const uint8_t* letters, bool near) const;

 private:
  struct Segment {
    int offset;
    std::vector<uint32_t> buckets;  // where the words with each key start
    std::vector<Planes> words;      // stored words, in the order of their keys
  };

  bool fits_lanes() const { return indels_ && length_ <= kMaxScanLength; }
  int lane_halves() const { return length_ <= 32 ? 1 : 2; }  // of 32 bits
  void choose_segments(int max_errors, int from, int span);
  double lookup_cost(int key_length, int errors, double bucket_size) const;
  double comparison_cost(int bases) const;
  double scan_cost(int bases) const;
  void fill_lanes();
  void scan(const Site& site, Hits& hits, std::vector<uint32_t>& errors) const;
  void fill(Segment& segment, Bases codes, std::span<const int64_t> rows);
  void look_up(const Segment& segment, int errors, int start, Site& site, Hits& hits,
               std::vector<uint32_t>& ranges) const;
  void compare(const Segment& segment, std::span<const uint32_t> ranges, int first, int last, const Site& site,
               Hits& hits) const;

  const size_t count_;
  const int length_, stride_;
  const bool indels_;
  std::vector<uint64_t> wild_;
  int key_length_ = 1;
  std::vector<Segment> segments_;
  std::vector<uint32_t> lows_, highs_;  // the first segment's words again, for scan.hpp
  std::vector<double> round_costs_;     // for one start
};

}  // namespace foldless::demux
