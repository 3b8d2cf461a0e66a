#include "storage/assembly.hpp"

#include <algorithm>
#include <bit>

#include "storage/strand_code.hpp"

namespace foldless::storage {
namespace {

constexpr uint8_t kGap = 4;
constexpr int kReach = kMaxStrandLength + 16;
constexpr int kShortestContig = 100;
constexpr uint32_t kMostVoters = 64;
// A match may be this many bases short of sure. Each of them, and a mismatch at its end, lessens its vote.
constexpr int kMostShortfall = 7;
constexpr double kPerMissingBase = 0.45, kAfterMismatch = 0.25, kLeastVote = 0.003;

}  // namespace

Assembly::Assembly(SequenceView reads) : reads_(reads), text_{kGap} {
  for (size_t row = 0; row < reads.count; ++row) {
    text_.insert(text_.end(), reads[row].begin(), reads[row].end());
    text_.push_back(kGap);
  }
  const int bits = std::max<int>(std::bit_width(text_.size()), 16);
  // A base of a strand adds about 1.7 bits to the rarity of a match.
  sure_ = (bits + 10) * 10 / 17;
  k_ = sure_ - kMostShortfall;
  flag_bits_ = bits + 4;
  assembled_.resize(size_t{1} << flag_bits_);
  index_ = KmerIndex(reads, k_, bits - 2, 0, 1);
}

Assembly::Poll Assembly::poll(Bases contig) const {
  std::span<const uint32_t> places;
  for_each_kmer(contig.last(k_), k_, [&](int, uint64_t kmer) { places = index_.places(kmer); });
  Poll poll;
  for (size_t entry = 0; entry < places.size(); entry += places.size() / kMostVoters + 1)
    for (const int reversed : {0, 1}) {
      // From the base that the read votes for, back along the contig.
      const uint8_t* const next = &text_[places[entry]] + (reversed ? -1 : k_);
      const auto before = [&](int distance) { return next[reversed ? distance : -distance] ^ reversed; };
      int matched = 0;
      while (matched < sure_ && before(matched + 1) == contig[contig.size() - 1 - matched]) ++matched;
      if (matched < k_) continue;
      poll.sure += matched == sure_;
      double vote = matched < sure_ && before(matched + 1) < kGap ? kAfterMismatch : 1;
      for (; matched < sure_; ++matched) vote *= kPerMissingBase;
      if (*next != kGap && vote >= kLeastVote) poll.votes[*next ^ reversed] += vote;
    }
  return poll;
}

void Assembly::extend(Sequence& contig) const {
  for (int added = 0; added < kReach; ++added) {
    const auto votes = poll(contig).votes;
    const auto winner = std::max_element(votes.begin(), votes.end());
    if (*winner == 0) return;
    contig.push_back(static_cast<uint8_t>(winner - votes.begin()));
  }
}

void Assembly::grow_from(size_t read, SequenceList& contigs) {
  const int size = static_cast<int>(reads_[read].size());
  if (size < sure_) return;
  const Bases seed = reads_[read].subspan((size - sure_) / 2, sure_);
  bool known = false;
  for_each_kmer(seed, sure_, [&](int, uint64_t kmer) { known = assembled_[flag(kmer)]; });
  if (known || poll(seed).sure < 2) return;
  Sequence contig(seed.begin(), seed.end());
  extend(contig);
  contig = reverse_complement(contig);
  extend(contig);
  for_each_kmer(contig, sure_, [&](int, uint64_t kmer) { assembled_[flag(kmer)] = true; });
  if (contig.size() >= kShortestContig) contigs.add(contig);
}

}  // namespace foldless::storage
