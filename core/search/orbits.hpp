// Candidates that stand for whole orbits of a group of symmetries, where neighbours are listed.
//
// This serves the edit distances, whose groups are few and small. See clique.hpp for the Hamming distance.
#pragma once

#include <span>

#include "search/near.hpp"

namespace foldless::search {

// 4 * length entries: what base b at position p contributes to the image of a word.
using Symmetry = std::span<const uint64_t>;

inline uint64_t image(Symmetry symmetry, uint64_t word) {
  uint64_t result = 0;
  for (size_t at = symmetry.size(); at; at -= 4, word >>= 2) result |= symmetry[at - 4 + (word & 3)];
  return result;
}

class Orbits {
 public:
  // `group` holds every symmetry but the identity, one after another.
  Orbits(Separation rule, std::span<const uint64_t> group) : rule_(rule), group_(group.begin(), group.end()) {}

  // The word first, then its images and, under the reverse-complement rule, their other strands.
  const std::vector<uint64_t>& members(uint64_t word) {
    members_.assign(1, word);
    for (size_t at = 0, size = 4 * rule_.length; at < group_.size(); at += size)
      members_.push_back(image(Symmetry(group_).subspan(at, size), word));
    for (size_t i = 0, count = members_.size(); rule_.rc && i < count; ++i)
      members_.push_back(reverse_complement(members_[i], rule_.length));
    return members_;
  }

  // Visits the words near any member.
  template <class Visit>
  void around(uint64_t word, Visit visit) {
    Near near(rule_.length, rule_.metric, rule_.radius, visit);
    for (uint64_t member : members(word)) near.from(member);
  }

  bool conflicts_within(uint64_t word, uint64_t& work) {
    if (members(word).size() == 1) return false;
    Comparer comparer(rule_);
    Bases bases(rule_.length);
    for (uint64_t member : members_) unpack(member, rule_.length, bases.data()), comparer.push(bases.data());
    comparer.aim(comparer.word(0));
    bool conflict = false;
    for (size_t id = 1; id < members_.size() && !conflict; ++id) conflict = comparer.conflicts(id);
    work += 200 + comparer.work;
    return conflict;
  }

 private:
  Separation rule_;
  std::vector<uint64_t> group_, members_;
};

}  // namespace foldless::search
