#include "demux/word_index.hpp"

#include <cmath>
#include <limits>
#include <numeric>

namespace foldless::demux {
namespace {

constexpr int kMaxKeyLength = 11;
constexpr int kMaxKeyErrors = 4;
constexpr int kMaxSegments = 16;
constexpr double kNever = std::numeric_limits<double>::infinity();

// Up to 32 bases with the first in the top bits, so that keys with the same beginning are neighbours. N counts as A,
// which can only bring more words near.
template <class Code>
uint64_t pack(int count, Code code) {
  uint64_t bases = 0;
  for (int i = 0; i < count; ++i) bases = bases << 2 | (code(i) & 3);
  return bases << (64 - 2 * count);
}

// Lists the first and one past the last key of each run of keys that a number of edits make of a text.
struct Neighbours {
  int key_length;
  bool indels;
  std::vector<uint32_t>& keys;

  // Only the first `known` bases of the text were read.
  void list(uint64_t text, int known, int from, int edits) const {
    if (edits == 0) {
      const int open = 2 * std::clamp(key_length - known, 0, key_length);
      const auto first = static_cast<uint32_t>(text >> (64 - 2 * key_length) >> open << open);
      keys.push_back(first);
      keys.push_back(first + (1u << open));
      return;
    }
    for (int i = from; i < std::min(key_length, known); ++i) {
      const int shift = 62 - 2 * i;
      for (uint64_t change = 1; change < 4; ++change) list(text ^ change << shift, known, i + 1, edits - 1);
      if (!indels) continue;
      const uint64_t rest = ~uint64_t{0} >> 2 * i, head = text & ~rest;
      list(head | (text << 2 & rest), known - 1, i, edits - 1);
      for (uint64_t base = 0; base < 4; ++base)
        list(head | base << shift | (text & rest) >> 2, known + 1, i + 1, edits - 1);
    }
  }
};

}  // namespace

WordIndex::WordIndex(Bases codes, std::span<const int64_t> rows, int length, int max_errors, bool indels)
    : count_(rows.size()), length_(length), stride_(1 + (length + 63) / 64), indels_(indels), wild_(stride_) {
  int span = 0, stop = 0;
  for (int i = 0, run = 0; i < length; ++i) {
    wild_[i / 64] |= uint64_t{codes[i] == kUnknown} << i % 64;
    run = codes[i] == kUnknown ? 0 : run + 1;
    if (run > span) span = run, stop = i + 1;
  }
  choose_segments(max_errors, stop - span, span);
  for (Segment& segment : segments_) fill(segment, codes, rows);
  if (fits_lanes()) fill_lanes();
  const int segments = static_cast<int>(segments_.size());
  for (int round = 0; round <= max_errors; ++round)
    round_costs_.push_back(lookup_cost(key_length_, round / segments, count_ / std::pow(4.0, key_length_)));
}

// Costs are in about nanoseconds. They steer the search and never change its result.
double WordIndex::comparison_cost(int bases) const { return (stride_ - 1) * (indels_ ? 5.0 * bases : 2.0); }

double WordIndex::scan_cost(int bases) const {
  if (fits_lanes()) return 0.4 * lane_halves() * (count_ + kScanStep) * (bases + 3);
  return count_ * comparison_cost(bases) * (indels_ ? 1 : bases - length_ + 1);
}

double WordIndex::lookup_cost(int key_length, int errors, double bucket_size) const {
  if (errors > std::min(kMaxKeyErrors, key_length)) return kNever;
  double keys = 1;
  for (int i = 0; i < errors; ++i) keys *= (indels_ ? 8.0 : 3.0) * (key_length - i) / (i + 1);
  return 15 + keys * ((is_large() ? 25 : 6) + bucket_size * comparison_cost(length_));
}

void WordIndex::choose_segments(int max_errors, int from, int span) {
  const int useful_key = std::min(kMaxKeyLength, static_cast<int>(std::bit_width(count_)) / 2 + 4);
  const double every_word = scan_cost(length_);
  double least = kNever;
  int chosen = 1;
  for (int segments = 1; segments <= std::min({max_errors + 1, span, kMaxSegments}); ++segments) {
    const int key_length = std::min(span / segments, useful_key);
    double cost = 0;
    for (int round = 0; round <= max_errors; ++round) {
      const double share_of_reads = std::max(std::pow(0.3, round), 0.05);
      const double lookup = lookup_cost(key_length, round / segments, count_ / std::pow(4.0, key_length));
      cost += share_of_reads * std::min(lookup, every_word);
    }
    if (segments == 1 || cost < least) least = cost, chosen = segments, key_length_ = key_length;
  }
  for (int i = 0; i < chosen; ++i) segments_.push_back({from + i * span / chosen, {}, {}});
}

void WordIndex::fill(Segment& segment, Bases codes, std::span<const int64_t> rows) {
  std::vector<uint32_t> keys(count_);
  segment.buckets.resize((size_t{1} << 2 * key_length_) + 2);
  for (size_t word = 0; word < count_; ++word) {
    const uint8_t* bases = &codes[word * length_ + segment.offset];
    keys[word] = pack(key_length_, [&](int i) { return bases[i]; }) >> (64 - 2 * key_length_);
    ++segment.buckets[keys[word] + 2];
  }
  std::partial_sum(segment.buckets.begin(), segment.buckets.end(), segment.buckets.begin());
  segment.words.resize(count_ * stride_);
  std::vector<uint8_t> padded(length_ + kPadding);
  for (size_t word = 0; word < count_; ++word) {
    Planes* stored = &segment.words[size_t{segment.buckets[keys[word] + 1]++} * stride_];
    stored->low = rows[word];
    std::copy_n(&codes[word * length_], length_, padded.begin());
    for (int at = 0; at < length_; at += 64) *++stored = planes_of(&padded[at], std::min(64, length_ - at));
  }
}

void WordIndex::fill_lanes() {
  lows_.resize((count_ + kScanStep - 1) / kScanStep * kScanStep * lane_halves());
  highs_.resize(lows_.size());
  for (size_t word = 0; word < count_; ++word) {
    const Planes planes = segments_[0].words[word * stride_ + 1];
    std::memcpy(&lows_[word * lane_halves()], &planes.low, 4 * lane_halves());
    std::memcpy(&highs_[word * lane_halves()], &planes.high, 4 * lane_halves());
  }
}

void WordIndex::prefetch(const uint8_t* letters, bool near) const {
  for (const Segment& segment : std::span(segments_).first(std::min<size_t>(2, segments_.size()))) {
    const uint64_t bases = pack(key_length_, [&](int i) { return kCodes[letters[segment.offset + i]]; });
    const uint32_t* bucket = &segment.buckets[bases >> (64 - 2 * key_length_)];
    if (!near) {
      __builtin_prefetch(bucket);
    } else if (bucket[0] != bucket[1]) {
      __builtin_prefetch(&segment.words[size_t{bucket[0]} * stride_]);
      __builtin_prefetch(&segment.words[size_t{bucket[1]} * stride_ - 1]);
    }
  }
}

void WordIndex::search(int round, Site& site, Hits& hits, std::vector<uint32_t>& ranges) const {
  if (site.exhausted) return;
  const int segments = static_cast<int>(segments_.size()), errors = round / segments;
  const Segment& segment = segments_[round % segments];
  // With indels a start is where the word would begin if it had no indel before this segment.
  const int first = indels_ ? -std::min(segment.offset, hits.bound) : 0;
  const int last = indels_ ? std::min(site.size - segment.offset, site.starts - 1 + hits.bound) : site.starts - 1;
  const auto is_open = [&](int start) { return !indels_ || site.entry_at(start) + errors <= hits.bound; };

  for (int start = first; start <= last; ++start) site.spent += is_open(start) ? round_costs_[round] : 0;
  site.exhausted = site.spent > scan_cost(site.size);
  if (site.exhausted) return scan(site, hits, ranges);
  for (int start = first; start <= last; ++start) {
    // The first segment's own edits cover a start that is worse than the one beside it.
    const bool covered = indels_ && segment.offset == 0 &&
                         site.entry[start] > std::min(site.entry_at(start - 1), site.entry[std::min(start + 1, last)]);
    if (is_open(start) && !covered && !site.exhausted) look_up(segment, errors, start, site, hits, ranges);
  }
}

void WordIndex::scan(const Site& site, Hits& hits, std::vector<uint32_t>& errors) const {
  if (!fits_lanes()) {
    const uint32_t all[] = {0, static_cast<uint32_t>(count_)};
    return compare(segments_[0], all, 0, indels_ ? site.size : site.starts - 1, site, hits);
  }
  errors.resize(lows_.size() / lane_halves());
  const Scan job{lows_.data(),      highs_.data(),     errors.size(),    length_,  wild_[0],
                 site.codes.data(), site.entry.data(), site.exit.data(), site.size};
  SIMD_PICK(scan_edits)(job, errors.data());
  for (size_t word = 0; word < count_; ++word)
    hits.offer({this, &segments_[0].words[word * stride_], &site, static_cast<int>(errors[word])});
}

void WordIndex::look_up(const Segment& segment, int errors, int start, Site& site, Hits& hits,
                        std::vector<uint32_t>& ranges) const {
  const int place = start + segment.offset;
  const uint64_t text = pack(key_length_ + errors, [&](int i) { return site.codes[place + i]; });
  ranges.clear();
  Neighbours{key_length_, indels_, ranges}.list(text, site.known < site.size ? site.known - place : 32, 0, errors);
  size_t kept = 0, words = 0;
  for (size_t i = 0; i < ranges.size(); i += 2) {
    const uint32_t begin = segment.buckets[ranges[i]], end = segment.buckets[ranges[i + 1]];
    __builtin_prefetch(segment.words.data() + size_t{begin} * stride_);
    ranges[kept] = begin, ranges[kept + 1] = end;
    kept += begin == end ? 0 : 2, words += end - begin;
  }
  // A key that reaches past the end of the read fits far more words than its round was charged for.
  if (site.known < site.size) site.spent += words * comparison_cost(length_);
  site.exhausted = site.spent > scan_cost(site.size);
  if (site.exhausted) return scan(site, hits, ranges);
  if (kept) compare(segment, std::span(ranges).first(kept), start, start, site, hits);
}

// Compares the words in `ranges` at the starts from `first` to `last`.
void WordIndex::compare(const Segment& segment, std::span<const uint32_t> ranges, int first, int last, const Site& site,
                        Hits& hits) const {
  const auto offer_each = [&](auto errors_of) {
    for (size_t i = 0; i < ranges.size(); i += 2)
      for (size_t word = ranges[i]; word < ranges[i + 1]; ++word) {
        const Planes* stored = &segment.words[word * stride_];
        hits.offer({this, stored, &site, errors_of(stored)});
      }
  };
  if (indels_) {
    const int from = std::max(0, first - hits.bound), to = std::min(site.size, last + length_ + hits.bound);
    offer_each([&](const Planes* stored) { return least_edits(pattern(stored), site, from, to); });
    return;
  }
  for (int start = first; start <= last; ++start) {
    const Window window(&site.codes[start], length_, wild_.data());
    offer_each([&](const Planes* stored) { return window.mismatches(stored + 1); });
  }
}

}  // namespace foldless::demux
