#include "storage/consensus.hpp"

#include <array>
#include <cstdlib>

namespace foldless::storage {
namespace {

// A core may lack a few bases that happen to continue a primer's k-mers.
constexpr int kMargin = 16;
constexpr int kVotingKmer = 10;
// Edits this close explain the same error, so only the best of them is made in one round.
constexpr int kEditSpacing = 5;
// Less than this is rounding.
constexpr int kLeastGain = 4;
constexpr int kMostDoubt = 12 * kScorePerNat;
constexpr Likeness kAnchor{48, 25};
// A draft that is still being polished by then may be too short.
constexpr int kExtendingRound = 2;
constexpr int kLeastOverhang = 4;

}  // namespace

Bases typical_read(const Reads& reads, Members members, int rank) {
  const size_t count = std::min<size_t>(members.size(), kMostReads);
  if (count <= 2) return reads.core(members[rank % count], kMargin);
  std::array<uint8_t, 1 << 15> seen{};
  const auto tally = [&](uint64_t kmer) -> uint8_t& { return seen[hash_kmer(kmer) >> 49]; };
  for (size_t i = 0; i < count; ++i)
    for_each_kmer(reads.core(members[i]), kVotingKmer, [&](int, uint64_t kmer) { ++tally(kmer); });
  std::vector<std::pair<int, size_t>> order;
  for (size_t i = 0; i < count; ++i) {
    int shared = 0;
    for_each_kmer(reads.core(members[i]), kVotingKmer, [&](int, uint64_t kmer) { shared += tally(kmer) - 1; });
    order.emplace_back(-shared, i);
  }
  std::sort(order.begin(), order.end());
  return reads.core(members[order[rank % count].second], kMargin);
}

void Polisher::gather(Members members, const Sequence& draft) {
  const Probe probe(draft, likeness_);
  copies_.clear();
  for (const int64_t member : members.first(std::min<size_t>(members.size(), 8 * kMostReads))) {
    const Bases read = reads_.core(member, kMargin);
    const Probe::Hit hit = probe.search_both_strands(read);
    if (!probe.accepts(hit)) continue;
    copies_.push_back(hit.reversed ? reverse_complement(read) : Sequence(read.begin(), read.end()));
    if (copies_.size() == kMostReads) break;
  }
}

// Appends the median overhang, if a good share of the reads go on past the draft's end.
void Polisher::extend_end(Sequence& draft) const {
  const Bases end = Bases(draft).last(kAnchor.window + 8);
  const Probe probe(end, kAnchor);
  std::vector<Bases> overhangs;
  for (const Sequence& read : copies_) {
    const Probe::Hit hit = probe.search(read, false);
    const int past = hit.shift + static_cast<int>(end.size());
    if (probe.accepts(hit) && past + kLeastOverhang <= std::ssize(read)) overhangs.push_back(Bases(read).subspan(past));
  }
  if (overhangs.empty() || 5 * overhangs.size() < copies_.size()) return;
  std::stable_sort(overhangs.begin(), overhangs.end(), [](Bases a, Bases b) { return a.size() < b.size(); });
  const Bases median = overhangs[overhangs.size() / 2];
  draft.insert(draft.end(), median.begin(), median.end());
}

// The two reads of a pair each hold one end of the strand.
void Polisher::extend(Sequence& draft) {
  for (int side = 0; side < 2; ++side) {
    extend_end(draft);
    draft = reverse_complement(draft);
    for (Sequence& read : copies_) read = reverse_complement(read);
  }
}

// Best first.
std::vector<Polisher::Edit> Polisher::edits_below(int limit, const Sequence& draft) {
  const int length = static_cast<int>(draft.size()), rows = length + kBand;
  lanes_.assign(rows * kMostReads, kNoBase);
  const Probe anchor(draft, kAnchor);
  for (size_t lane = 0; lane < copies_.size(); ++lane) {
    const Sequence& read = copies_[lane];
    const int first = anchor.search(read, false).shift - kBand / 2;
    for (int row = std::max(0, -first); row < std::min(rows, static_cast<int>(read.size()) - first); ++row)
      lanes_[row * kMostReads + lane] = read[first + row];
  }
  workspace_.resize(std::max<size_t>(workspace_.size(), 2 * (length + 1) * kBand));
  std::vector<int32_t> changes((length + 1) * kEditKinds);
  SIMD_PICK(score_edits)({draft.data(), length, lanes_.data(), static_cast<int>(copies_.size()),
                          workspace_.front().lanes, changes.data()});

  std::vector<Edit> edits;
  for (int place = 0; place <= length; ++place) {
    const int32_t* const here = &changes[place * kEditKinds];
    // Putting a base in its own place changes nothing, so its score measures the rounding of the others.
    const int rounding = place < length ? here[draft[place]] : 0;
    const int before = place > 0 ? draft[place - 1] : kNoBase;
    for (int kind = 0; kind < kEditKinds; ++kind) {
      const bool inserts = kind >= kInsert && kind < kDelete;
      if (!inserts && (place == length || kind == draft[place])) continue;
      // Within a run, every place gives the same sequence.
      if (inserts ? kind - kInsert == before : kind == kDelete && draft[place] == before) continue;
      if (here[kind] - rounding < limit) edits.push_back({here[kind] - rounding, place, kind});
    }
  }
  std::sort(edits.begin(), edits.end());
  return edits;
}

Sequence Polisher::edited(Sequence draft, std::vector<Edit> edits) {
  std::sort(edits.begin(), edits.end(), [](const Edit& a, const Edit& b) { return a.place > b.place; });
  for (const Edit& edit : edits) {
    const auto at = draft.begin() + edit.place;
    if (edit.kind == kDelete)
      draft.erase(at);
    else if (edit.kind >= kInsert)
      draft.insert(at, static_cast<uint8_t>(edit.kind - kInsert));
    else
      *at = static_cast<uint8_t>(edit.kind);
  }
  return draft;
}

void Polisher::polish(Members members, Sequence& draft, int first_round, int end_round) {
  if (members.size() < 2) return;
  gather(members, draft);
  for (int round = first_round; round < end_round && draft.size() >= kShortestRead; ++round) {
    if (round == kExtendingRound) extend(draft);
    // In a repeat, two distant edits can correct the same error and together overshoot; late rounds space them out.
    const int spacing = round < 3 ? kEditSpacing : round < 7 ? 3 * kEditSpacing : 9 * kEditSpacing;
    std::vector<Edit> chosen;
    for (const Edit& edit : edits_below(-kLeastGain, draft)) {
      const auto near = [&](const Edit& other) { return std::abs(other.place - edit.place) < spacing; };
      if (std::none_of(chosen.begin(), chosen.end(), near)) chosen.push_back(edit);
    }
    if (chosen.empty()) return;
    draft = edited(std::move(draft), std::move(chosen));
  }
}

std::vector<Sequence> Polisher::runners_up(Members members, const Sequence& draft, size_t count) {
  gather(members, draft);
  std::vector<Edit> edits = edits_below(kMostDoubt, draft);
  // Edits at the very ends cost nothing and only move the margin.
  std::erase_if(edits, [&](const Edit& edit) { return edit.place == 0 || edit.place + 1 >= std::ssize(draft); });
  edits.resize(std::min(edits.size(), count));
  std::vector<std::array<int, 3>> choices;
  for (int a = 0; a < std::ssize(edits); ++a) {
    choices.push_back({edits[a].change, a, a});
    for (int b = 0; b < a; ++b)
      if (std::abs(edits[a].place - edits[b].place) > 1)
        choices.push_back({std::max(edits[a].change, 0) + std::max(edits[b].change, 0) + kScorePerNat, a, b});
  }
  std::sort(choices.begin(), choices.end());
  choices.resize(std::min(choices.size(), count));
  std::vector<Sequence> found;
  for (const auto& [change, a, b] : choices)
    found.push_back(edited(draft, a == b ? std::vector{edits[a]} : std::vector{edits[a], edits[b]}));
  return found;
}

}  // namespace foldless::storage
