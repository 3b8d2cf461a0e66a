// The largest code that is a union of orbits, under the Hamming distance.
//
// Orbits that keep the distance to each other form a clique, and an orbit weighs as many words as it holds
// that pass the rules. A tabu search adds the orbit that gains most, and drops those that it conflicts with.
#pragma once

#include <array>
#include <span>
#include <unordered_map>

#include "random.hpp"
#include "search/separation.hpp"

namespace foldless::search {

// A group of symmetries that acts on packed words of up to 16 bases, of which some pass the rules.
class Action {
 public:
  // `group` has 4 * length entries for each member, as in isometries.py. `passing` has a bit for each word.
  Action(Separation rule, std::span<const uint8_t> group, const uint8_t* passing);

  // Those of `words` that are the least passing word of an orbit whose own words keep the distance.
  std::vector<uint32_t> leaders(std::span<const uint32_t> words);
  // The words of an orbit, each once.
  std::vector<uint32_t> orbit(uint32_t word) const;
  int weight(uint32_t word) const;
  // Whether a word goes into the set. Of a word and its reverse complement, only the lesser that passes does.
  bool counts(uint32_t word) const;
  size_t order() const { return tables_.size(); }

  const Separation rule;
  uint64_t work = 0;

 private:
  using Table = std::array<std::array<uint32_t, 256>, 4>;  // what each byte of a word adds to its image

  static uint32_t image(const Table& table, uint32_t word) {
    return table[0][word & 255] | table[1][word >> 8 & 255] | table[2][word >> 16 & 255] | table[3][word >> 24];
  }
  bool passes(uint32_t word) const { return passing_[word / 8] >> word % 8 & 1; }

  std::vector<Table> tables_;
  const uint8_t* passing_;
};

class Clique {
 public:
  // The orbits whose leaders are in `start` are chosen first. `leaders` is sorted.
  Clique(Action action, std::span<const uint32_t> leaders, std::span<const uint32_t> start, uint64_t seed);

  // Goes on until this much more work is done, or `wanted` words are chosen.
  void run(uint64_t work, size_t wanted);
  // The words of the largest set so far, sorted.
  std::vector<uint32_t> best() const;
  // The leaders of the chosen orbits and of those that would gain most: `most` in all, sorted.
  std::vector<uint32_t> promising(size_t most);
  size_t best_size() const { return best_size_; }
  uint64_t work() const { return action_.work; }

 private:
  void add(uint32_t id);
  const uint16_t* conflicts(uint32_t id);

  Action action_;
  Random random_;
  std::vector<uint32_t> leaders_, chosen_, dropped_, best_;
  size_t width_, size_ = 0, best_size_ = 0, steps_ = 0;
  std::vector<uint16_t> high_, low_;
  std::vector<int16_t> weights_, gains_;
  std::unordered_map<uint32_t, std::vector<uint16_t>> rows_;
  std::array<std::vector<uint32_t>, 32> released_;  // by step: the dropped orbits that may then return
};

}  // namespace foldless::search
