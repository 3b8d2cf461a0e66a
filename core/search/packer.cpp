#include "search/packer.hpp"

#include "random.hpp"
#include "search/near.hpp"

namespace foldless::search {
namespace {

// A bit for every word of the length. Each word taken marks those near it.
class Bitmap : public Territory {
 public:
  // Hamming balls compose, so a candidate can look half the way itself. Edit balls do not.
  static int marked_radius(Separation rule) {
    return rule.metric == Metric::hamming ? (rule.radius + 1) / 2 : rule.radius;
  }

  explicit Bitmap(Separation rule) : rule_(rule), bits_(low_bases(rule.length) / 64 + 1), work_(bits_.size() * 4) {}

  bool is_taken(const uint8_t* word) override {
    const int radius = rule_.edits() - marked_radius(rule_);
    work_ += rule_.length;
    return Near(rule_.length, rule_.metric, radius,
                [this](uint64_t w) {
                  work_ += kVisitWork;
                  return bits_[w / 64] >> w % 64 & 1;
                })
        .from(pack(word, rule_.length));
  }

  void take(const uint8_t* word) override {
    Near(rule_.length, rule_.metric, marked_radius(rule_), [this](uint64_t w) {
      work_ += kVisitWork;
      bits_[w / 64] |= uint64_t{1} << w % 64;
      return false;
    }).from(pack(word, rule_.length));
  }

  uint64_t work() const override { return work_; }

 private:
  static constexpr int kVisitWork = 5;
  Separation rule_;
  std::vector<uint64_t> bits_;
  uint64_t work_;
};

// Of edits + 1 segments of a word, one is untouched in any word that conflicts with it, though perhaps shifted.
// Where segments are too short to tell words apart, all words are compared.
class SegmentIndex : public Territory {
 public:
  explicit SegmentIndex(Separation rule) : words_(rule), length_(rule.length), segments_(rule.edits() + 1) {
    shift_ = rule.end_is_free() ? rule.edits() : rule.metric == Metric::levenshtein ? rule.edits() / 2 : 0;
    stride_ = std::max(0, length_ - (rule.end_is_free() ? rule.edits() : 0)) / segments_;
    key_length_ = std::min(stride_, kLongestKey);
    if (segments_ * (2 * shift_ + 1) * (shift_ ? 1 : 4) < 1 << 2 * key_length_)
      buckets_.resize(static_cast<size_t>(segments_) << 2 * key_length_);
  }

  bool is_taken(const uint8_t* word) override {
    words_.aim(word);
    if (buckets_.empty()) {
      for (size_t id = 0, size = words_.size(); id < size; ++id)
        if (words_.conflicts(id)) return true;
      return false;
    }
    for (int segment = 0; segment < segments_; ++segment) {
      const int last = std::min(segment * stride_ + shift_, length_ - key_length_);
      for (int at = std::max(0, segment * stride_ - shift_); at <= last; ++at) {
        const auto& ids = bucket(segment, word + at);
        words_.work += 30 + 2 * ids.size();
        for (uint32_t id : ids)
          if (words_.conflicts(id)) return true;
      }
    }
    return false;
  }

  void take(const uint8_t* word) override {
    for (int segment = 0; segment < segments_ && !buckets_.empty(); ++segment)
      bucket(segment, word + segment * stride_).push_back(static_cast<uint32_t>(words_.size()));
    words_.work += 50 * segments_;
    words_.push(word);
  }

  uint64_t work() const override { return words_.work; }

 private:
  static constexpr int kLongestKey = 8;

  std::vector<uint32_t>& bucket(int segment, const uint8_t* key) {
    return buckets_[static_cast<size_t>(segment) << 2 * key_length_ | pack(key, key_length_)];
  }

  Comparer words_;
  int length_, segments_, shift_, stride_, key_length_;
  std::vector<std::vector<uint32_t>> buckets_;
};

std::unique_ptr<Territory> make_territory(Separation rule, uint64_t expected) {
  constexpr uint64_t kMostMarks = 1 << 22;
  const bool worth_its_memory = rule.length <= 12 || expected > 20000;
  if (rule.length <= kLongestListed && worth_its_memory) {
    const uint64_t marks = listing_size(rule.length, rule.metric, Bitmap::marked_radius(rule), kMostMarks);
    // A candidate that probes a large Hamming ball is slower than one that scans a small set.
    const bool probes_pay = rule.metric != Metric::hamming || rule.radius < 6;
    if (marks < kMostMarks && marks < 2000 * expected && probes_pay) return std::make_unique<Bitmap>(rule);
  }
  return std::make_unique<SegmentIndex>(rule);
}

}  // namespace

// Up to 32 bases the keys are exact. Beyond, a chance collision only costs a candidate.
std::pair<uint64_t, uint64_t> UsedKmers::keys(const uint8_t* kmer) {
  uint64_t forward = 0, reverse = 0;
  for (int i = 0; i < size_; ++i) {
    if (i % 32 == 0 && i) forward = mix64(forward), reverse = mix64(reverse);
    forward = std::rotl(forward, 2) ^ kmer[i];
    reverse = std::rotl(reverse, 2) ^ (kmer[size_ - 1 - i] ^ 1);
  }
  work += 40 + 2 * size_;
  return {forward, reverse};
}

bool UsedKmers::admits(const uint8_t* word, int end) {
  if (end < size_) return true;
  const auto [forward, reverse] = keys(word + end - size_);
  own_.resize(end - size_);
  own_.push_back(forward);
  return !taken_.contains(std::min(forward, reverse)) && std::ranges::find(own_, reverse) == own_.end();
}

void UsedKmers::take(const uint8_t* word, int length) {
  for (int at = 0; at + size_ <= length; ++at) {
    const auto [forward, reverse] = keys(word + at);
    taken_.insert(std::min(forward, reverse));
    work += 1000;  // far above its time, so that the effort bounds memory too
  }
}

Packer::Packer(Separation separation, int max_shared, uint64_t expected)
    : rule_(separation), own_(separation), territory_(make_territory(separation, expected)) {
  if (max_shared && max_shared < rule_.length) kmers_.emplace(max_shared + 1);
}

bool Packer::fits(const uint8_t* word) {
  for (int end = 1; kmers_ && end <= rule_.length; ++end)
    if (!kmers_->admits(word, end)) return false;
  if (territory_->is_taken(word)) return false;
  if (rule_.strands_differ() && territory_->is_taken(reverse_complement(word, rule_.length).data())) return false;
  return !(rule_.rc && own_.conflicts_with_own_reverse_complement(word));
}

void Packer::add(const uint8_t* word) {
  territory_->take(word);
  if (rule_.rc) territory_->take(reverse_complement(word, rule_.length).data());
  if (kmers_) kmers_->take(word, rule_.length);
}

void Packer::steer(uint8_t* word, unsigned alphabet) {
  if (!kmers_) return;
  // The complement is tried first, as it keeps the GC count.
  Bases change(rule_.length);
  const Bases wanted(word, word + rule_.length);
  for (int at = 0, steps = 8 * rule_.length; at >= 0 && at < rule_.length && steps; --steps) {
    if (change[at] == 4) {
      change[at--] = 0;
      continue;
    }
    word[at] = (wanted[at] ^ change[at]++) & 3;
    if (alphabet >> word[at] & 1 && kmers_->admits(word, at + 1)) ++at;
  }
}

}  // namespace foldless::search
