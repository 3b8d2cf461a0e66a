#include "storage/mates.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "storage/reads.hpp"

namespace foldless::storage {
namespace {

constexpr int kN = 4;
constexpr int kLeastOverlap = 15;
constexpr int kSeedBases = 5;
constexpr int kLeastSeeds = 3;
// Phred scores this far apart decide a disagreement.
constexpr int kDecisiveQuality = 8;
// Evidence for an overlap, in tenths of a bit. Fifteen bases pass with one mismatch, or two of low quality.
constexpr int kMatch = 17, kMismatch = -45, kExcusedMismatch = -15, kLeastWhole = 180, kLeastPart = 300;
// A stretch that costs more than four mismatches in a row is the mark of an indel.
constexpr int kMostDip = 4 * -kMismatch;

// The second mate, reverse-complemented, starts `shift` bases after the first.
struct Overlap {
  int shift = 0, whole = 0;
  int part = 0, part_end = 0;  // its best stretch
  int dip = 0;                 // the cost of its worst stretch
};

class Pair {
 public:
  Pair(Mate first, Mate second)
      : first_(first), qualities_(second.qualities), reversed_(reverse_complement(second.bases)) {}

  Overlap best_overlap() const {
    std::array<int16_t, 1 << 2 * kSeedBases> places;
    places.fill(-1);
    // The earliest place wins, since a short overlap is at the start of the reverse-complemented mate.
    each_seed(reversed_, [&](int end, int seed) {
      if (places[seed] < 0) places[seed] = static_cast<int16_t>(end);
    });
    std::array<uint16_t, 2 * kLongestRead> seeds;
    std::fill_n(seeds.begin(), first_.bases.size() + reversed_.size(), 0);
    Overlap best;
    each_seed(first_.bases, [&](int end, int seed) {
      if (places[seed] < 0 || ++seeds[end - places[seed] + reversed_.size()] != kLeastSeeds) return;
      if (const Overlap overlap = scored(end - places[seed]); rank(overlap) > rank(best)) best = overlap;
    });
    return best;
  }

  static bool is_whole(const Overlap& overlap) { return overlap.whole >= kLeastWhole && overlap.dip <= kMostDip; }

  // From the first base of the first mate to the first base of the second.
  Sequence joined(int shift, bool trust_first) const {
    Sequence molecule(first_.bases.begin(), first_.bases.begin() + std::max(shift, 0));
    molecule.insert(molecule.end(), reversed_.begin() + std::max(-shift, 0), reversed_.end());
    for (int at = std::max(shift, 0); at < end_of(shift); ++at)
      if (molecule[at] != first_.bases[at]) {
        const int lead = first_leads(at, shift);
        if (lead > 0 || (lead == 0 && trust_first)) molecule[at] = first_.bases[at];
      }
    return molecule;
  }

  Sequence spliced(const Overlap& overlap) const {
    Sequence molecule(first_.bases.begin(), first_.bases.begin() + overlap.part_end);
    molecule.insert(molecule.end(), reversed_.begin() + overlap.part_end - overlap.shift, reversed_.end());
    return molecule;
  }

 private:
  template <class Visit>
  static void each_seed(Bases bases, Visit&& visit) {
    for (int end = 0, seed = 0; end < std::ssize(bases); ++end) {
      seed = (seed << 2 | (bases[end] & 3)) & ((1 << 2 * kSeedBases) - 1);
      if (end >= kSeedBases - 1) visit(end, seed);
    }
  }

  static int rank(const Overlap& overlap) { return is_whole(overlap) || overlap.part >= kLeastPart ? overlap.part : 0; }

  int end_of(int shift) const {
    return static_cast<int>(std::min(std::ssize(first_.bases), shift + std::ssize(reversed_)));
  }

  // Positive if the first mate's base is clearly the better, negative if the second's is.
  int first_leads(int at, int shift) const {
    if (const int known = (reversed_[at - shift] >= kN) - (first_.bases[at] >= kN)) return known;
    if (first_.qualities.empty() || qualities_.empty()) return 0;
    return (first_.qualities[at] - qualities_[qualities_.size() - 1 - (at - shift)]) / kDecisiveQuality;
  }

  Overlap scored(int shift) const {
    Overlap overlap{shift};
    if (end_of(shift) - std::max(shift, 0) < kLeastOverlap) return overlap;
    for (int at = std::max(shift, 0), rise = 0, fall = 0; at < end_of(shift); ++at) {
      const bool same = first_.bases[at] == reversed_[at - shift];
      const int score = same ? kMatch : first_leads(at, shift) ? kExcusedMismatch : kMismatch;
      overlap.whole += score;
      rise = std::max(0, rise + score);
      // Qualities do not excuse an indel.
      fall = std::max(0, fall - (same ? kMatch : kMismatch));
      overlap.dip = std::max(overlap.dip, fall);
      if (rise > overlap.part) overlap.part = rise, overlap.part_end = at + 1;
    }
    return overlap;
  }

  Mate first_;
  Bases qualities_;  // of the second mate, as it was read
  Sequence reversed_;
};

}  // namespace

bool join_mates(Mate first, Mate second, SequenceList& reads) {
  const size_t longer = std::max(first.bases.size(), second.bases.size());
  const Pair pair(first, second);
  const Overlap overlap = longer <= kLongestRead ? pair.best_overlap() : Overlap{};
  if (Pair::is_whole(overlap)) {
    const Sequence one = pair.joined(overlap.shift, true), other = pair.joined(overlap.shift, false);
    reads.add(one);
    if (other != one) reads.add(other);
    return true;
  }
  reads.add(first.bases);
  reads.add(second.bases);
  if (overlap.part < kLeastPart) return false;
  // An indel parts them, so one is cut over to the other where they agree.
  if (const Sequence molecule = pair.spliced(overlap); molecule.size() > longer + kLeastOverlap) reads.add(molecule);
  return true;
}

}  // namespace foldless::storage
