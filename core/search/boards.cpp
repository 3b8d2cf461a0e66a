// The ways to keep track of conflicts among candidates.
#include <utility>

#include "search/orbits.hpp"
#include "search/plateau.hpp"

namespace foldless::search {
namespace {

using Ids = std::vector<uint32_t>;

// Each candidate knows how many chosen words conflict with it.
class CountingBoard : public Board {
 public:
  explicit CountingBoard(size_t size) : counts_(size), cache_(size <= kMostCached ? size : 0) {}

  size_t size() const override { return counts_.size(); }

  size_t skip_crowded(size_t id, int most) override {
    const size_t found =
        std::find_if(counts_.begin() + id, counts_.end(), [=](int n) { return n <= most; }) - counts_.begin();
    work += (found - id) / 2;
    return found;
  }

  Blockers blockers(uint32_t id, int most) override {
    if (counts_[id] > most) return {3};
    Blockers found;
    if (counts_[id])
      for (uint32_t other : neighbours(id))
        if (chosen[other]) {
          found.ids[found.count++] = other;
          if (found.count == counts_[id]) break;
        }
    return found;
  }

  void add(uint32_t id) override {
    for (uint32_t other : neighbours(id)) ++counts_[other];
  }

  void remove(uint32_t id) override {
    for (uint32_t other : neighbours(id)) --counts_[other];
  }

 protected:
  // Every candidate that conflicts with this one, itself included, once each.
  virtual void find_neighbours(uint32_t id, Ids& out) = 0;

 private:
  static constexpr size_t kMostCached = 1 << 19, kCacheEntries = 1 << 25;

  const Ids& neighbours(uint32_t id) {
    if (id < cache_.size() && !cache_[id].empty()) return work += cache_[id].size(), cache_[id];
    // A swap asks about its two words in turn.
    if (id != recent_ids_[0]) {
      std::swap(recent_ids_[0], recent_ids_[1]);
      std::swap(recent_[0], recent_[1]);
    }
    if (id != recent_ids_[0]) {
      recent_ids_[0] = id;
      recent_[0].clear();
      find_neighbours(id, recent_[0]);
      if (id < cache_.size() && (cached_ += recent_[0].size()) <= kCacheEntries) cache_[id] = recent_[0];
    }
    work += 2 * recent_[0].size();
    return recent_[0];
  }

  std::vector<uint16_t> counts_;
  std::vector<Ids> cache_;
  size_t cached_ = 0;
  Ids recent_[2];
  uint32_t recent_ids_[2] = {UINT32_MAX, UINT32_MAX};
};

class ComparedBoard : public CountingBoard {
 public:
  ComparedBoard(Separation rule, const uint8_t* words, size_t count) : CountingBoard(count), rule_(rule), words_(rule) {
    for (const uint8_t* word = words; word < words + count * rule.length; word += rule.length) {
      words_.push(word);
      if (rule.rc) words_.push(reverse_complement(word, rule.length).data());
    }
  }

  bool conflicts_with_itself(uint32_t id) override {
    return rule_.rc && words_.conflicts_with_own_reverse_complement(words_.word(2 * id));
  }

 private:
  void find_neighbours(uint32_t id, Ids& out) override {
    const int strands = 1 + rule_.rc;
    for (int strand = 0; strand <= rule_.strands_differ(); ++strand) {
      words_.aim(words_.word(strands * id + strand));
      for (size_t other = 0, end = words_.size(); other < end; ++other)
        if (words_.conflicts(other)) out.push_back(static_cast<uint32_t>(other / strands));
    }
    std::ranges::sort(out);
    out.erase(std::unique(out.begin(), out.end()), out.end());
    work += std::exchange(words_.work, 0);
  }

  Separation rule_;
  Comparer words_;
};

class ListedBoard : public CountingBoard {
 public:
  ListedBoard(Separation rule, std::span<const uint64_t> words, std::span<const uint64_t> group)
      : CountingBoard(words.size()),
        rule_(rule),
        orbits_(rule, group),
        words_(words.begin(), words.end()),
        unseen_(low_bases(rule.length) / 64 + 1),
        ranks_(unseen_.size()) {
    for (uint64_t word : words) unseen_[word / 64] |= uint64_t{1} << word % 64;
    candidates_ = unseen_;
    for (size_t i = 1; i < ranks_.size(); ++i) ranks_[i] = ranks_[i - 1] + std::popcount(candidates_[i - 1]);
    found_.resize(words.size() + 1);
  }

  bool conflicts_with_itself(uint32_t id) override { return orbits_.conflicts_within(words_[id], work); }

 private:
  template <class Visit>
  void list(uint32_t id, Visit visit) {
    if (rule_.metric != Metric::balls) return orbits_.around(words_[id], visit);
    // A read is in a word's ball exactly when the word is in the read's.
    Near owners(rule_.length, rule_.metric, rule_.radius, visit);
    orbits_.around(words_[id], [&](uint64_t read) { return owners.from(read); });
  }

  void find_neighbours(uint32_t id, Ids& out) override {
    size_t count = 0, visits = 0;
    const auto note = [&, found = found_.data(), unseen = unseen_.data()](uint64_t word) {
      found[count] = static_cast<uint32_t>(word);
      count += unseen[word / 64] >> word % 64 & 1;
      unseen[word / 64] &= ~(uint64_t{1} << word % 64);
      ++visits;
      return false;
    };
    const auto note_strands = [&](uint64_t word) { return note(word), note(reverse_complement(word, rule_.length)); };
    if (rule_.strands_differ())
      list(id, note_strands);
    else
      list(id, note);
    out.resize(count);
    for (size_t i = 0; i < count; ++i) {
      const uint32_t block = found_[i] / 64;
      unseen_[block] = candidates_[block];
      out[i] = ranks_[block] + std::popcount(candidates_[block] & ((uint64_t{1} << found_[i] % 64) - 1));
    }
    work += 4 * visits + 3 * count;
  }

  Separation rule_;
  Orbits orbits_;
  Ids words_;
  std::vector<uint64_t> unseen_, candidates_;
  Ids ranks_, found_;
};

// Decoding balls must be disjoint, so each possible read has at most one owner.
class BallBoard : public Board {
 public:
  BallBoard(Separation rule, std::span<const uint64_t> words, std::span<const uint64_t> group)
      : rule_(rule),
        orbits_(rule, group),
        words_(words.begin(), words.end()),
        owners_(low_bases(rule.length) + 1, kNobody) {}

  size_t size() const override { return words_.size(); }
  size_t skip_crowded(size_t id, int) override { return id; }
  bool conflicts_with_itself(uint32_t id) override { return orbits_.conflicts_within(words_[id], work); }

  Blockers blockers(uint32_t id, int most) override {
    Blockers found;
    Near near(rule_.length, rule_.metric, rule_.radius, [&](uint64_t read) {
      work += 5;
      const uint32_t owner = owners_[read];
      if (owner == kNobody || std::find(found.ids, found.ids + found.count, owner) != found.ids + found.count)
        return false;
      if (found.count == most) return found.count = 3, true;
      found.ids[found.count++] = owner;
      return false;
    });
    if (!near.from(words_[id]) && rule_.rc) near.from(reverse_complement(words_[id], rule_.length));
    return found;
  }

  void add(uint32_t id) override { assign(id, id); }
  void remove(uint32_t id) override { assign(id, kNobody); }

 private:
  static constexpr uint32_t kNobody = UINT32_MAX;

  void assign(uint32_t id, uint32_t owner) {
    orbits_.around(words_[id], [&](uint64_t read) { return work += 4, owners_[read] = owner, false; });
  }

  Separation rule_;
  Orbits orbits_;
  Ids words_, owners_;
};

}  // namespace

std::unique_ptr<Board> listed_board(Separation rule, std::span<const uint64_t> words, std::span<const uint64_t> group) {
  // Lists of all the balls that meet a ball pay only where they are short and few enough to keep.
  const bool lists_fit = rule.radius <= 1 && words.size() <= 20000;
  if (rule.metric == Metric::balls && !lists_fit) return std::make_unique<BallBoard>(rule, words, group);
  return std::make_unique<ListedBoard>(rule, words, group);
}

std::unique_ptr<Board> compared_board(Separation rule, const uint8_t* words, size_t count) {
  return std::make_unique<ComparedBoard>(rule, words, count);
}

}  // namespace foldless::search
