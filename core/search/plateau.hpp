// Local search for the largest conflict-free subset of given candidates.
//
// It sweeps over the candidates in order. One that nothing blocks is added; one that a single chosen word
// blocks may take that word's place, which often frees another.
#pragma once

#include <memory>
#include <span>

#include "random.hpp"
#include "search/separation.hpp"

namespace foldless::search {

// Which candidates are chosen, and whom they block.
class Board {
 public:
  struct Blockers {
    int count = 0;  // 3 stands for more than the caller asked about
    uint32_t ids[2] = {};
  };

  virtual ~Board() = default;
  virtual size_t size() const = 0;
  // The first candidate from `id` on that may have at most `most` blockers, or size().
  virtual size_t skip_crowded(size_t id, int most) = 0;
  virtual Blockers blockers(uint32_t id, int most) = 0;
  virtual bool conflicts_with_itself(uint32_t id) = 0;
  virtual void add(uint32_t id) = 0;
  virtual void remove(uint32_t id) = 0;

  std::vector<bool> chosen;
  uint64_t work = 0;
};

constexpr int kLongestDense = 13;
// Sorted packed words of up to kLongestDense bases, whose neighbours are listed. See orbits.hpp for `group`.
std::unique_ptr<Board> listed_board(Separation rule, std::span<const uint64_t> words, std::span<const uint64_t> group);
// Words of any length, compared pair by pair.
std::unique_ptr<Board> compared_board(Separation rule, const uint8_t* words, size_t count);

class Plateau {
 public:
  // `start` is added first, as far as it fits.
  Plateau(std::unique_ptr<Board> board, std::vector<uint32_t> start, uint64_t seed);

  // Goes on until this much more work is done, or `wanted` words are chosen.
  void run(uint64_t work, size_t wanted);
  std::vector<int64_t> best() const;
  size_t best_size() const { return best_size_; }

 private:
  void step();
  bool usable(uint32_t id);
  void add(uint32_t id);

  std::unique_ptr<Board> board_;
  std::vector<uint32_t> start_;
  Random random_;
  size_t cursor_ = 0, sweeps_ = 0, sweeps_without_gain_ = 0, size_ = 0, best_size_ = 0;
  std::vector<bool> judged_, unusable_;
  std::vector<bool> best_;  // kept only while the present set is smaller
};

}  // namespace foldless::search
