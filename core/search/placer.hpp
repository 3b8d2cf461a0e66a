// Places units, such as primer pairs or samples, in pools so that none conflicts with another in its pool.
//
// This is focused Metropolis search: only a unit that is in conflict is moved, and a move that adds
// conflicts is taken with a small probability for each.
#pragma once

#include <span>
#include <vector>

#include "random.hpp"

namespace foldless::search {

struct PlacementProblem {
  std::span<const int64_t> conflicts;  // two units and a weight; a unit may conflict with itself
  std::span<const int64_t> overlaps;   // two units; one that enters a pool pushes the other out
  std::span<const int64_t> sites;      // a unit changes places only with another of its site
  std::span<const int64_t> sizes;
  std::span<const int64_t> lights;   // for each unit and channel: Placer::kLit, 1 if dark, 0 if not read
  int64_t dark_weight;               // of a channel in which several units of a pool are dark, and none lit
  int64_t pools, smallest, largest;  // the last two limit the size of a pool
};

class Placer {
 public:
  static constexpr int kOut = -1;  // in place of a pool
  static constexpr int64_t kLit = int64_t{1} << 32;

  Placer(const PlacementProblem& problem, std::span<const int64_t> start, uint64_t seed);
  // Goes on until this much work is done or nothing is left to cure. Returns the work done.
  int64_t run(int64_t work, double noise);

  std::vector<int64_t> best;
  int64_t best_cost = 0;

 private:
  struct Edge {
    int32_t other, weight;
  };
  struct Move {
    int unit, from, to;
  };

  int64_t conflict_weight(int unit);
  void place(int unit, int pool);
  void exchange(int unit, int from, int to);
  void suspect(int unit);
  bool fits(int pool) const;
  void step(double noise);

  std::vector<std::vector<Edge>> edges_;
  std::vector<std::vector<int>> overlaps_, members_;
  std::vector<int64_t> sites_, sizes_, pool_sizes_, dark_, lights_, lit_;  // lit_ sums the lights of each pool
  std::vector<uint8_t> suspected_;
  std::vector<int> pools_, suspects_;  // the suspects include every unit that is in conflict
  std::vector<Move> moves_;
  size_t channels_;
  int64_t dark_weight_, smallest_, largest_, cost_ = 0, work_ = 0;
  Random random_;
};

}  // namespace foldless::search
