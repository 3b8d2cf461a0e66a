#include "search/clique.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "search/gains.hpp"

namespace foldless::search {
namespace {

constexpr int kBarred = 8192;  // taken from the gain of an orbit that is chosen, or was just dropped
constexpr size_t kMostRowEntries = 1 << 24, kStepsToAKick = 200;

// The low bit of each base.
uint16_t low_plane(uint32_t word) {
  word &= 0x55555555;
  return static_cast<uint16_t>(word | word >> 15);
}

}  // namespace

Action::Action(Separation separation, std::span<const uint8_t> group, const uint8_t* passing)
    : rule(separation), tables_(group.size() / (4 * rule.length)), passing_(passing) {
  const uint8_t* entries = group.data();
  for (Table& table : tables_) {
    // Places count from the word's end. Each makes the known part of its byte's table four times as long.
    for (int place = 0; place < rule.length; ++place)
      for (int base = 3, known = 1 << place % 4 * 2; base >= 0; --base) {
        const int to = entries[4 * (rule.length - 1 - place) + base];
        const uint32_t part = uint32_t(to % 4) << 2 * (rule.length - 1 - to / 4);
        for (int rest = 0; rest < known; ++rest) table[place / 4][base * known + rest] = table[place / 4][rest] | part;
      }
    entries += 4 * rule.length;
  }
  work += 1000 * order();
}

std::vector<uint32_t> Action::leaders(std::span<const uint32_t> words) {
  std::vector<uint32_t> found;
  std::array<uint32_t, 2048> block;
  for (size_t at = 0; at < words.size(); at += block.size()) {
    size_t left = std::min(block.size(), words.size() - at);
    std::copy_n(&words[at], left, block.begin());
    // The last members are the newest, and turn away most.
    for (auto table = tables_.rbegin(); left && table + 1 != tables_.rend(); ++table) {
      size_t kept = 0;
      // Verdicts are gathered 64 at a time, so that the look-ups in the bitmap do not wait for each other.
      for (size_t first = 0; first < left; first += 64) {
        uint64_t leading = 0;
        for (size_t i = std::min(first + 64, left); i-- > first;) {
          const uint32_t word = block[i], other = image(*table, word);
          const bool far = hamming(word, other) > rule.radius, least = (other > word) | !passes(std::min(word, other));
          leading += leading + ((other == word) | (far & least));
        }
        for (; leading; leading &= leading - 1) block[kept++] = block[first + std::countr_zero(leading)];
      }
      work += 4 * std::exchange(left, kept);
    }
    found.insert(found.end(), block.begin(), block.begin() + left);
  }
  return found;
}

std::vector<uint32_t> Action::orbit(uint32_t word) const {
  std::vector<uint32_t> words(order());
  std::ranges::transform(tables_, words.begin(), [=](const Table& table) { return image(table, word); });
  if (std::ranges::count(words, word) > 1) {
    std::ranges::sort(words);
    words.erase(std::unique(words.begin(), words.end()), words.end());
  }
  return words;
}

bool Action::counts(uint32_t word) const {
  if (!rule.rc) return passes(word);
  const auto other = static_cast<uint32_t>(reverse_complement(word, rule.length));
  return passes(word) & ((word < other) | !passes(other));
}

int Action::weight(uint32_t word) const {
  int counted = 0, fixing = 0;
  for (const Table& table : tables_) {
    const uint32_t other = image(table, word);
    counted += counts(other), fixing += other == word;
  }
  return counted / std::max(1, fixing);
}

Clique::Clique(Action action, std::span<const uint32_t> leaders, std::span<const uint32_t> start, uint64_t seed)
    : action_(std::move(action)),
      random_(seed),
      leaders_(leaders.begin(), leaders.end()),
      width_((leaders.size() / (16 * kWidestLanes) + 1) * kWidestLanes),
      high_(16 * width_),
      low_(16 * width_),
      weights_(leaders.size()),
      gains_(16 * width_, -2 * kBarred) {
  for (size_t id = 0; id < leaders.size(); ++id) {
    high_[id] = low_plane(leaders[id] >> 1), low_[id] = low_plane(leaders[id]);
    gains_[id] = weights_[id] = static_cast<int16_t>(action_.weight(leaders[id]));
  }
  action_.work += leaders.size() * (10 + (2 + 2 * action_.rule.rc) * action_.order());
  for (const uint32_t word : start)
    if (const auto at = std::ranges::lower_bound(leaders, word); at != leaders.end() && *at == word)
      add(static_cast<uint32_t>(at - leaders.begin()));
}

void Clique::run(uint64_t work, size_t wanted) {
  for (const uint64_t stop = action_.work + work; leaders_.size() && action_.work < stop && best_size_ < wanted;) {
    auto& released = released_[++steps_ % released_.size()];
    for (const uint32_t id : released) gains_[id] += kBarred;
    released.clear();
    // Until an orbit has been dropped, ties go to the first: that is the lexicographic greedy set.
    const size_t from = steps_ == chosen_.size() + 1 ? 0 : random_.below(leaders_.size());
    const bool kick = from && !random_.below(kStepsToAKick);
    const size_t id = kick ? from : SIMD_PICK(highest_gain)(gains_.data(), gains_.size(), from);
    action_.work += 60 + width_ / 2;
    if (id < leaders_.size() && gains_[id] > -kBarred / 2) add(static_cast<uint32_t>(id));
  }
}

void Clique::add(uint32_t id) {
  const uint16_t* row = conflicts(id);
  SIMD_PICK(change_gains)(gains_.data(), width_, row, -weights_[id]);
  const auto conflicting = [&, width = uint32_t(width_)](uint32_t other) {
    return row[other % width] >> other / width & 1;
  };
  dropped_.clear();
  std::ranges::copy_if(chosen_, std::back_inserter(dropped_), conflicting);
  for (const uint32_t other : dropped_) {
    std::erase(chosen_, other);
    SIMD_PICK(change_gains)(gains_.data(), width_, conflicts(other), weights_[other]);
    released_[(steps_ + 3 + random_.below(10)) % released_.size()].push_back(other);
    size_ -= weights_[other];
  }
  chosen_.push_back(id);
  gains_[id] -= kBarred;
  if ((size_ += weights_[id]) > best_size_) best_size_ = size_, best_ = chosen_;
  action_.work += 3 * chosen_.size() + (1 + dropped_.size()) * (20 + width_ / 3);
}

// The row of the orbits that conflict with this one. It is good until the next call.
const uint16_t* Clique::conflicts(uint32_t id) {
  if (rows_.size() * width_ > kMostRowEntries) rows_.clear();
  std::vector<uint16_t>& row = rows_[id];
  if (!row.empty()) return row.data();
  std::vector<uint16_t> high, low;
  for (const uint32_t word : action_.orbit(leaders_[id]))
    high.push_back(low_plane(word >> 1)), low.push_back(low_plane(word));
  row.resize(width_);
  SIMD_PICK(mark_conflicts)({high_.data(), low_.data(), high_.size()}, {high.data(), low.data(), high.size()},
                            action_.rule.radius, row.data());
  action_.work += 200 + 10 * action_.order() + (2 + high.size()) * width_;
  return row.data();
}

std::vector<uint32_t> Clique::promising(size_t most) {
  std::vector<int16_t> gains(gains_.begin(), gains_.begin() + leaders_.size());
  for (const uint32_t id : chosen_) gains[id] = INT16_MAX;
  std::vector<size_t> counts(1 << 16);
  for (const int gain : gains) ++counts[INT16_MAX - gain];
  int least = INT16_MAX;
  while (least > INT16_MIN && counts[INT16_MAX - least] < most) most -= counts[INT16_MAX - least--];
  // Of those at the limit, each is taken with the same chance.
  std::vector<uint32_t> leaders;
  for (size_t id = 0, tied = counts[INT16_MAX - least]; id < gains.size(); ++id)
    if (gains[id] > least || (gains[id] == least && random_.below(tied) < most)) leaders.push_back(leaders_[id]);
  action_.work += 50000 + 3 * gains.size();
  return leaders;
}

std::vector<uint32_t> Clique::best() const {
  std::vector<uint32_t> words;
  for (const uint32_t id : best_)
    for (const uint32_t word : action_.orbit(leaders_[id]))
      if (action_.counts(word)) words.push_back(word);
  std::ranges::sort(words);
  return words;
}

}  // namespace foldless::search
