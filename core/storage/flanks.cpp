#include "storage/flanks.hpp"

#include <algorithm>

#include "random.hpp"
#include "storage/probe.hpp"

namespace foldless::storage {
namespace {

constexpr int kFlankKmer = 13;
constexpr int kHashBits = 20;
constexpr size_t kSampledReads = 4000;
constexpr int kLeastCore = 70;
constexpr int kMostLostBases = 16;

size_t slot(uint64_t kmer) { return hash_kmer(kmer) >> (64 - kHashBits); }

// Cuts off a leading flank and all before it. Returns how well it matched, or 0.
int cut_leading(Sequence& read, Bases flank, int strand_length) {
  const int size = static_cast<int>(flank.size());
  const int room = static_cast<int>(read.size()) - strand_length + kMostLostBases;
  if (size == 0 || room <= 0) return 0;
  const Probe probe(flank, size / 5);
  const Probe::Hit hit = probe.search(Bases(read).first(std::min<size_t>(room, read.size())), false);
  if (!probe.accepts(hit)) return 0;
  read.erase(read.begin(), read.begin() + hit.shift + size);
  return size - 2 * hit.edits;
}

}  // namespace

Sequence between_flanks(Bases read, Bases left, Bases right, int strand_length) {
  const auto cut = [&](Sequence bases) {
    int score = cut_leading(bases, left, strand_length);
    bases = reverse_complement(bases);
    score += cut_leading(bases, reverse_complement(right), strand_length);
    return std::pair(score, reverse_complement(bases));
  };
  auto forward = cut(Sequence(read.begin(), read.end())), reversed = cut(reverse_complement(read));
  return std::move(reversed.first > forward.first ? reversed.second : forward.second);
}

FlankFinder::FlankFinder(SequenceView reads) : common_(size_t{1} << kHashBits) {
  const size_t sampled = std::min(reads.count, kSampledReads);
  // At 10 % errors a quarter of the reads still hold each k-mer of a primer.
  const size_t threshold = std::max<size_t>(8, sampled / 12);
  std::vector<uint32_t> counts(common_.size());
  Random random(0);
  for (size_t i = 0; i < sampled; ++i) {
    for_each_kmer(reads[sampled == reads.count ? i : random.below(reads.count)], kFlankKmer, [&](int, uint64_t kmer) {
      if (++counts[slot(kmer)] == threshold) common_[slot(kmer)] = any_ = true;
    });
  }
}

// The stretch with the best score, where a base scores 1, or -2 if a common k-mer covers it.
Core FlankFinder::core(Bases read) const {
  const Core whole{0, static_cast<int16_t>(read.size())};
  if (!any_) return whole;
  std::vector<uint8_t> covered(read.size());
  for_each_kmer(read, kFlankKmer, [&](int start, uint64_t kmer) {
    if (common_[slot(kmer)]) std::fill_n(covered.begin() + start, kFlankKmer, 1);
  });
  Core best{0, 0};
  for (int at = 0, begin = 0, score = 0, best_score = 0; at < whole.end; ++at) {
    score += covered[at] ? -2 : 1;
    if (score <= 0) score = 0, begin = at + 1;
    if (score > best_score) best_score = score, best = {static_cast<int16_t>(begin), static_cast<int16_t>(at + 1)};
  }
  // If little is left, this is an abundant strand and no flank.
  return best.end - best.begin < kLeastCore ? whole : best;
}

}  // namespace foldless::storage
