// Finds the words of a set in reads.
#pragma once

#include <optional>

#include "demux/locator.hpp"
#include "demux/seeds.hpp"
#include "demux/word_index.hpp"

namespace foldless::demux {

enum Status : uint8_t { kAssigned, kAmbiguous, kUnassigned };

struct Reads {
  Bases letters;
  std::span<const int64_t> offsets;

  size_t size() const { return offsets.size() - 1; }
  Bases operator[](size_t i) const { return letters.subspan(offsets[i], offsets[i + 1] - offsets[i]); }
};

// One item for each read.
struct Assignments {
  std::vector<int64_t> words, errors;  // -1 where there is none
  std::vector<uint8_t> statuses, reverse;
  std::vector<int64_t> inserts;  // two items, if asked for: the part of the read that trimming keeps
};

// Any number of threads may search at once.
class Decoder {
 public:
  // `bare` has no flanks, and serves for reads in which `placement` finds no word. Words with one number in `samples`
  // are not rivals.
  Decoder(Placement placement, std::optional<Placement> bare, std::vector<int64_t> samples)
      : placement_(std::move(placement)), bare_(std::move(bare)), samples_(std::move(samples)) {}

  // Adds all the words that have one length, which is above `max_errors`, and N in the same places.
  void add(Bases codes, std::span<const int64_t> rows, int length);

  // The nearest word of each read.
  Assignments decode(Reads reads, bool with_inserts) const;

  // Every word within the limit. Each gives its read, row and errors, its start and stop, and the stop of its flank.
  static constexpr size_t kMatchFields = 6;
  std::vector<int64_t> matches(Reads reads) const;

  // Whether each read has, between its windows, a word that one of the `middles` finds, or the flanks of the first with
  // at most `flank_errors`. Words of the sample of a read's `own` row do not count; -1 is no row.
  std::vector<uint8_t> fused(Reads reads, std::span<const int64_t> own, const Seeds& seeds,
                             const std::vector<Placement>& middles, int flank_errors) const;

 private:
  class Search;

  int longest() const { return std::ranges::max_element(indexes_, {}, &WordIndex::length)->length(); }
  // Where the letters that decide a read end, if they are worth remembering; otherwise 0.
  int64_t repeated_until() const;
  void prefetch(Reads reads, size_t read) const;

  Placement placement_;
  std::optional<Placement> bare_;
  std::vector<int64_t> samples_;
  std::vector<WordIndex> indexes_;
};

}  // namespace foldless::demux
