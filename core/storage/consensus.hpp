// From the reads of one cluster to the strand that they came from.
#pragma once

#include "storage/edit_scores.hpp"
#include "storage/probe.hpp"
#include "storage/reads.hpp"

namespace foldless::storage {

using Members = std::span<const int64_t>;

// The read that shares most with the others, with a margin around its core. `rank` 1 is the runner-up, and so on.
Bases typical_read(const Reads& reads, Members members, int rank);

class Polisher {
 public:
  Polisher(Reads reads, Likeness likeness) : reads_(reads), likeness_(likeness) {}

  // Edits the draft for as long as that makes the members likelier. Later rounds are more cautious.
  void polish(Members members, Sequence& draft, int first_round, int end_round);
  // The likeliest sequences within two edits of a polished draft, best first.
  std::vector<Sequence> runners_up(Members members, const Sequence& draft, size_t count);

 private:
  struct Edit {
    int change, place, kind;
    auto operator<=>(const Edit&) const = default;
  };
  struct alignas(64) Row {
    int16_t lanes[kMostReads];
  };

  void gather(Members members, const Sequence& draft);
  void extend_end(Sequence& draft) const;
  void extend(Sequence& draft);
  std::vector<Edit> edits_below(int limit, const Sequence& draft);
  static Sequence edited(Sequence draft, std::vector<Edit> edits);

  Reads reads_;
  Likeness likeness_;
  std::vector<Sequence> copies_;  // of the members, in the draft's orientation
  std::vector<int16_t> lanes_;
  std::vector<Row> workspace_;
};

}  // namespace foldless::storage
