#include "storage/splitter.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "storage/reads.hpp"
#include "storage/strand_code.hpp"

namespace foldless::storage {
namespace {

constexpr int kThinning = 2;
constexpr int kLeastShared = 80;
constexpr int kLongestOligo = kMaxStrandLength + 50;
constexpr int kSeedSpacing = 32;
constexpr size_t kPartnersTried = 4, kCommon = 32;
constexpr size_t kSampledBases = 100'000, kBasesForEachOverlap = 1000;
constexpr int kPieceMargin = 6;
// Unrelated strands need an edit for every 2.2 bases. An alignment scores 2 a base, so at this cost theirs falls.
constexpr int kEditCost = 7, kMostDrop = 30, kMostEdits = 96;

// Up to `size` bases of a read, from a place on, in either direction and on either strand.
struct Walk {
  const uint8_t* first;
  int step, complement, size;
  int operator[](int at) const { return first[at * step] ^ complement; }
};

// How many bases of `a` align with `b`, by the furthest point of each diagonal for each number of edits (Ukkonen 1985).
int aligned_bases(Walk a, Walk b) {
  int rows[2][2 * kMostEdits + 3], best_score = 0, best_length = 0;
  std::fill_n(&rows[0][0], std::size(rows[0]), -kMostEdits);
  std::fill_n(&rows[1][0], std::size(rows[1]), -kMostEdits);
  for (int edits = 0, score = 0; edits <= kMostEdits && score > best_score - kMostDrop; ++edits) {
    int *const now = rows[edits & 1] + kMostEdits + 1, *const before = rows[~edits & 1] + kMostEdits + 1;
    score = -kMostDrop;
    for (int diagonal = std::max(-edits, -a.size); diagonal <= std::min(edits, b.size); ++diagonal) {
      const int limit = std::min(a.size, b.size - diagonal);
      int at = std::min(std::max({0, before[diagonal] + 1, before[diagonal - 1], before[diagonal + 1] + 1}), limit);
      while (at < limit && a[at] == b[at + diagonal]) ++at;
      now[diagonal] = at;
      score = std::max(score, 2 * at + diagonal - kEditCost * edits);
      if (score > best_score) best_score = score, best_length = at;
    }
  }
  return best_length;
}

}  // namespace

Splitter::Splitter(SequenceView reads) : reads_(reads) {
  const auto bases = static_cast<size_t>(reads.offsets[reads.count]);
  const int bits = std::max<int>(std::bit_width(bases), 16);
  // A base of a strand adds about 1.6 bits to the rarity of a k-mer.
  k_ = (bits + 1) * 5 / 8;
  index_ = KmerIndex(reads, k_, bits - kThinning - 1, kThinning, 0);

  std::vector<int> lengths;
  size_t shifted = 0;
  for (size_t row = 0; row < reads.count; row += bases / kSampledBases + 1)
    for (const Overlap& overlap : overlaps(row)) {
      lengths.push_back(overlap.end - overlap.begin);
      shifted += std::abs(overlap.shift) >= kLeastShared;
    }
  // A few overlaps arise by chance, from the primers and some luck.
  if (lengths.size() * kBasesForEachOverlap < std::min(bases, kSampledBases)) lengths.clear(), shifted = 0;
  std::sort(lengths.begin(), lengths.end());
  usual_overlap_ = lengths.empty() ? kLongestOligo : lengths[lengths.size() / 2];
  // Noisy reads of single strands overlap only in part too, but each has that part in the same place.
  const bool joined = 20 * shifted > lengths.size();
  shortest_split_ = joined ? std::max(kShortestJoined, 3 * usual_overlap_ / 2) : kLongestRead + 1;
}

// Grows the k-mer at `start` both ways. The result is empty if the other place holds another k-mer.
Splitter::Overlap Splitter::overlap_at(size_t row, int start, uint32_t other_place) const {
  const uint8_t *const seed = &reads_[row][start], *const other = reads_.data + other_place;
  const bool reversed = !std::equal(seed, seed + k_, other);
  const Walk copy = reversed ? Walk{other + k_ - 1, -1, 1, k_} : Walk{other, 1, 0, k_};
  for (int at = 0; at < k_; ++at)
    if (seed == other || seed[at] != copy[at]) return {};
  const int64_t* const other_end = std::upper_bound(reads_.offsets, reads_.offsets + reads_.count, other_place);
  int behind = static_cast<int>(other_place - other_end[-1]), ahead = static_cast<int>(*other_end - other_place) - k_;
  if (reversed) std::swap(behind, ahead);
  const auto aligned = [&](int from, int step, int mine, int theirs) {
    return aligned_bases({seed + from, step, 0, std::min(mine, kLongestOligo)},
                         {copy.first + from * copy.step, step * copy.step, reversed, theirs});
  };
  const int rest = static_cast<int>(reads_[row].size()) - start - k_;
  return {start - aligned(-1, -1, start, behind), start + k_ + aligned(k_, 1, rest, ahead), behind - start};
}

// A few for each strand that another read has too.
std::vector<Splitter::Overlap> Splitter::overlaps(size_t row) const {
  std::vector<Overlap> found;
  int next = 0;
  for_each_kmer(reads_[row], k_, [&](int start, uint64_t kmer) {
    const auto places = index_.places(kmer);
    // A common k-mer is a primer's, or its strand has partners to spare.
    const size_t partners = places.size() > kCommon ? 1 : std::min(places.size(), kPartnersTried);
    for (size_t tried = 0; start >= next && tried < partners; ++tried) {
      const Overlap overlap = overlap_at(row, start, places[(row + start + tried) % places.size()]);
      if (overlap.end - overlap.begin < kLeastShared) continue;
      found.push_back(overlap);
      next = start + kSeedSpacing;
    }
  });
  return found;
}

void Splitter::split(size_t row, SequenceList& pieces) const {
  const Bases read = reads_[row];
  const int size = static_cast<int>(read.size());
  if (size < shortest_split_) return pieces.add(read);

  // Overlaps of the usual length are the likeliest to be one whole strand, so they are taken first.
  std::vector<Overlap> found = overlaps(row);
  std::erase_if(found, [&](const Overlap& x) { return 2 * (x.end - x.begin) < usual_overlap_; });
  std::ranges::stable_sort(found, {}, [&](const Overlap& x) { return std::abs(x.end - x.begin - usual_overlap_); });
  std::map<int, int> strands{{size, size}};  // the end for each begin; the read's end closes the last gap
  for (const Overlap& overlap : found) {
    // Neighbours may both reach into the primers between them, but not into each other's middle.
    const int third = (overlap.end - overlap.begin) / 3;
    const auto after = strands.lower_bound(overlap.end - third);
    if (after == strands.begin() || std::prev(after)->second <= overlap.begin + third)
      strands.emplace(overlap.begin, overlap.end);
  }

  // A long stretch becomes windows that overlap by an oligo, so that each strand is whole in one of them.
  const auto add = [&](int begin, int end) {
    const int margin = kPieceMargin + std::max(0, usual_overlap_ - (end - begin)) / 2;
    begin = std::max(0, begin - margin), end = std::min(size, end + margin);
    for (; end - begin > kLongestRead; begin += kLongestRead - kLongestOligo)
      pieces.add(read.subspan(begin, kLongestRead));
    pieces.add(read.subspan(begin, end - begin));
  };
  int done = 0;
  for (const auto& [begin, end] : strands) {
    // What no other read has may be strands that were read only once.
    if (begin - done >= kLeastShared) add(done, begin);
    if (begin < end) add(begin, end);
    done = end;
  }
}

}  // namespace foldless::storage
