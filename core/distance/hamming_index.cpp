// All pairs within a Hamming radius, by splitting on a block of columns. A pair either agrees on the block, and is
// found in one of the block's buckets, or it does not, and has one mismatch less to spend on the other columns.
// Every pair takes exactly one path, so it is reported once.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>

#include "distance/indexes.hpp"

namespace foldless::distance {
namespace {

constexpr int kColumns = 64, kWidestBlock = 6, kLargestRadius = 31;
constexpr double kPairCost = 1.2, kSplitCost = 7;

struct Step {
  float cost;
  int width;  // of the block; 0 to compare all pairs
};

// The cheapest step for random words, by their number, the columns left and the mismatches left.
class Planner {
 public:
  Planner() : steps_(kLevels * (kColumns + 1) * (kLargestRadius + 1)) {
    for (int level = 0; level < kLevels; ++level)
      for (int columns = 0; columns <= kColumns; ++columns)
        for (int radius = 0; radius <= kLargestRadius; ++radius)
          steps_[place(level, columns, radius)] = cheapest(level, columns, radius);
  }

  Step step(size_t count, int columns, int radius) const {
    const int level = std::min<int>(std::bit_width(count * count) - 1, kLevels - 1);
    const Step found = steps_[place(level, columns, radius)];
    return {found.cost * float(count) / count_at(level), found.width};
  }

 private:
  // A level is a factor of √2 in the number of words, so a column divides it by four levels.
  static constexpr int kLevels = 60;
  static float count_at(int level) { return std::ldexp(level & 1 ? 1.41421356f : 1.f, level >> 1); }
  static size_t place(int level, int columns, int radius) {
    return (level * (kColumns + 1) + columns) * (kLargestRadius + 1) + radius;
  }

  Step cheapest(int level, int columns, int radius) const {
    const float count = count_at(level), pairs = count * count / 2;
    Step best{float(kPairCost * pairs + 6 * std::min(count, pairs)), 0};
    for (int width = 1; width <= std::min({kWidestBlock, columns, level / 4}); ++width) {
      const float agreeing = (1 << 2 * width) * (20 + steps_[place(level - 4 * width, columns - width, radius)].cost);
      const float differing = radius ? steps_[place(level, columns - width, radius - 1)].cost : 0;
      if (const float cost = kSplitCost * count + agreeing + differing; cost < best.cost) best = {cost, width};
    }
    return best;
  }

  std::vector<Step> steps_;
};

const Planner& planner() {
  static const Planner instance;
  return instance;
}

// The two bits of each base, telling columns first. Words past 64 bases are folded by XOR, which can only lower
// their distance.
struct Item {
  uint64_t low, high;
  Strand strand;
  bool query;
};

class Join {
 public:
  Join(Shard& shard, const Pass& pass) : shard_(shard), among_(pass.among) {
    const int length = int(shard.words[pass.targets[0]].size());
    std::vector<int> order = telling_columns(shard.words, pass.targets, length);
    columns_ = std::min<int>(order.size(), kColumns);
    folded_ = length > kColumns;
    for (int column = 0; column < length; ++column)
      if (std::ranges::find(order, column) == order.end()) order.push_back(column);
    items_.reserve(pass.targets.size() + (among_ ? 0 : pass.queries.size()));
    load(pass.queries, order, true);
    if (!among_) load(pass.targets, order, false);
    scratch_.resize(items_.size());
  }

  void run() { search(items_, 0, shard_.sought.radius, true); }

 private:
  using Items = std::span<Item>;

  void load(Strands strands, const std::vector<int>& order, bool query) {
    for (Strand strand : strands) {
      const Word word = shard_.words[strand];
      Item item{0, 0, strand, query};
      for (size_t slot = 0; slot < order.size(); ++slot) {
        const uint64_t code = std::countr_zero(word[order[slot]]);
        item.low ^= (code & 1) << slot % kColumns;
        item.high ^= (code >> 1) << slot % kColumns;
      }
      items_.push_back(item);
    }
  }

  // `shared` while all shards are still doing the same thing.
  void search(Items items, int column, int radius, bool shared) {
    const size_t queries = among_ ? items.size() : std::ranges::count(items, true, &Item::query);
    const double pairs = among_ ? queries * (queries - 1.0) / 2 : double(queries) * (items.size() - queries);
    if (pairs == 0) return;
    const Step step = planner().step(items.size(), columns_ - column, radius);
    if (step.width == 0 || pairs * kPairCost < step.cost) return compare_all(items, queries, shared);
    if (!shard_.spend(shared ? 0 : kSplitCost * items.size())) return;

    std::array<uint32_t, 1 << 2 * kWidestBlock> ends;
    const std::span buckets = std::span(ends).first(1 << 2 * step.width);
    split(items, column, step.width, buckets);
    const int next = column + step.width;
    for (uint32_t begin = 0; uint32_t end : buckets) {
      if (end - begin == items.size()) return search(items, next, radius, shared);
      if ((!shared || shard_.my_turn()) && end - begin > 1)
        search(items.subspan(begin, end - begin), next, radius, false);
      begin = end;
    }
    if (radius == 0) return;
    differing_.push_back(((uint64_t{1} << step.width) - 1) << column);
    search(items, next, radius - 1, shared);
    differing_.pop_back();
  }

  // A counting sort on the block, which leaves the end of each bucket in `ends`.
  void split(Items items, int column, int width, std::span<uint32_t> ends) {
    const uint64_t mask = (1 << width) - 1;
    const auto key = [=](const Item& a) { return (a.low >> column & mask) << width | (a.high >> column & mask); };
    std::ranges::fill(ends, 0);
    for (const Item& item : items) ++ends[key(item)];
    std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), uint32_t{0});
    for (const Item& item : items) scratch_[ends[key(item)]++] = item;
    std::copy_n(scratch_.begin(), items.size(), items.begin());
  }

  void compare_all(Items items, size_t queries, bool shared) {
    // Each shard has shuffled its own buckets, and rows are dealt out by their order.
    if (shared)
      std::ranges::sort(items, {}, [](const Item& item) { return std::pair(!item.query, item.strand); });
    else if (!among_)
      std::partition(items.begin(), items.end(), [](const Item& item) { return item.query; });
    const int radius = shard_.sought.radius;
    const Item* const end = items.data() + items.size();
    for (size_t i = 0; i < queries; ++i) {
      if (shared && !shard_.my_turn()) continue;
      const Item a = items[i];
      const Item* b = items.data() + (among_ ? i + 1 : queries);
      if (!shard_.spend(6 + kPairCost * (end - b))) return;
      for (; b < end; ++b) {
        const uint64_t mismatches = (a.low ^ b->low) | (a.high ^ b->high);
        if (std::popcount(mismatches) <= radius) [[unlikely]]
          confirm(a.strand, b->strand, mismatches);
      }
    }
  }

  void confirm(Strand a, Strand b, uint64_t mismatches) {
    for (uint64_t block : differing_)
      if (!(mismatches & block)) return;
    const int found = folded_ ? distance(Metric::hamming, shard_.words[a], shard_.words[b]) : std::popcount(mismatches);
    if (found <= shard_.sought.radius) shard_.add(a, b, found);
  }

  Shard& shard_;
  const bool among_;
  bool folded_;
  int columns_;
  std::vector<Item> items_, scratch_;
  std::vector<uint64_t> differing_;  // the blocks on which the pairs of the current path disagree
};

}  // namespace

double hamming_index_cost(const WordSet& words, const PairQuery& sought, const Pass& pass) {
  if (sought.radius > kLargestRadius) return INFINITY;
  const int length = int(words[pass.targets[0]].size());
  const int columns = std::min<int>(telling_columns(words, pass.targets, length).size(), kColumns);
  const size_t count = pass.targets.size() + (pass.among ? 0 : pass.queries.size());
  const Step step = planner().step(count, columns, sought.radius);
  return step.width ? step.cost + count * (10.0 + 2 * length) : INFINITY;
}

void run_hamming_index(Shard& shard, const Pass& pass) { Join(shard, pass).run(); }

}  // namespace foldless::distance
