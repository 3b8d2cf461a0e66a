// A growing set that takes a word only if it conflicts with none that it holds.
#pragma once

#include <memory>
#include <unordered_set>

#include "search/separation.hpp"

namespace foldless::search {

class Territory {
 public:
  virtual ~Territory() = default;
  virtual bool is_taken(const uint8_t* word) = 0;
  virtual void take(const uint8_t* word) = 0;
  virtual uint64_t work() const = 0;
};

// The k-mers that the set uses, on either strand.
class UsedKmers {
 public:
  explicit UsedKmers(int size) : size_(size) {}
  // Whether the k-mer that ends at `end` is free, also of the reverse complements of those before it.
  bool admits(const uint8_t* word, int end);
  void take(const uint8_t* word, int length);

  uint64_t work = 0;

 private:
  std::pair<uint64_t, uint64_t> keys(const uint8_t* kmer);

  int size_;
  std::unordered_set<uint64_t> taken_;
  std::vector<uint64_t> own_;
};

class Packer {
 public:
  // `max_shared` is 0 for no such rule. `expected` words decides whether a bitmap of all words pays.
  Packer(Separation separation, int max_shared, uint64_t expected);

  int length() const { return rule_.length; }
  bool fits(const uint8_t* word);
  void add(const uint8_t* word);
  // Changes the fewest bases it can, left to right, so that the word uses only free k-mers.
  void steer(uint8_t* word, unsigned alphabet);
  uint64_t work() const { return territory_->work() + own_.work + (kmers_ ? kmers_->work : 0); }

 private:
  Separation rule_;
  Comparer own_;
  std::unique_ptr<Territory> territory_;
  std::optional<UsedKmers> kmers_;
};

}  // namespace foldless::search
