// What keeps two words of one length apart.
#pragma once

#include <optional>
#include <vector>

#include "distance/balls.hpp"
#include "search/packed.hpp"

namespace foldless::search {

enum class Metric { hamming, levenshtein, seqlev, balls };

struct Separation {
  int length;
  Metric metric;
  int radius;  // words conflict at this distance or less; for `balls`, the radius of each ball
  bool rc;

  int edits() const { return metric == Metric::balls ? 2 * radius : radius; }
  bool end_is_free() const { return metric == Metric::seqlev || metric == Metric::balls; }
  // Whether two words can be apart while their reverse complements are not.
  bool strands_differ() const { return rc && end_is_free(); }
};

using Bases = std::vector<uint8_t>;

inline Bases reverse_complement(const uint8_t* word, int length) {
  Bases other(length);
  for (int i = 0; i < length; ++i) other[length - 1 - i] = word[i] ^ 1;
  return other;
}

// Words stored for comparing one query with many of them.
class Comparer {
 public:
  explicit Comparer(Separation separation);

  size_t size() const { return bases_.size() / rule_.length; }
  const uint8_t* word(size_t id) const { return &bases_[id * rule_.length]; }
  void push(const uint8_t* word);
  void aim(const uint8_t* query);
  bool conflicts_with_own_reverse_complement(const uint8_t* word);

  bool conflicts(size_t id) { return conflicts(&blocks_[id * block_count_], word(id)); }

  uint64_t work = 0;  // roughly nanoseconds, but the same on every machine

 private:
  void pack_blocks(const uint8_t* word, uint64_t* blocks) const;
  bool conflicts_by_edits(const uint8_t* other);

  bool conflicts(const uint64_t* blocks, const uint8_t* other) {
    int distance = 0;
    for (int b = 0; b < block_count_ && distance <= rule_.edits(); ++b)
      distance += hamming(blocks[b], query_blocks_[b]);
    work += 1 + block_count_;
    return distance <= rule_.edits() || (rule_.metric != Metric::hamming && conflicts_by_edits(other));
  }

  Separation rule_;
  int block_count_;
  Bases bases_, query_;
  std::vector<uint64_t> blocks_, query_blocks_;
  std::optional<distance::EditPattern> pattern_;
  std::optional<distance::Balls> balls_;
};

}  // namespace foldless::search
