#include "demux/decoder.hpp"

#include <string_view>
#include <tuple>
#include <utility>

namespace foldless::demux {
namespace {

struct Alignment {
  int errors;
  int64_t start, stop;  // in the read, or in its reverse complement if the site is there
};

// Where at a site the word of a hit fits best.
Alignment place(const Hit& hit, const Site& site, bool indels) {
  const Pattern word = hit.index->pattern(hit.stored);
  int least = word.length + 1, stop = 0;
  if (indels) {
    // A wrong last base ties with its deletion, which ends one place sooner. The substitution is taken.
    int first_end = 0;
    align(word, site, 0, site.size, [&](int end, int errors) {
      if (errors < least) least = errors, stop = first_end = end;
      if (errors == least && end == first_end + 1) stop = end;
    });
  } else {
    for (int start = 0; start < site.starts; ++start)
      if (const int errors = Window(&site.codes[start], word.length, word.wild).mismatches(word.blocks); errors < least)
        least = errors, stop = start + word.length;
  }
  return {least, site.origin + stop - word.length, site.origin + stop};
}

// Where a word has one place, reads with the same letters there have the same outcome, and most reads repeat another.
class Repeats {
 public:
  Repeats(Reads reads, int64_t from, int64_t to) : reads_(reads), from_(from), to_(to), seen_(to ? kSlots : 0, -1) {}

  // An earlier read with the letters of this one, or -1.
  int64_t before(size_t read) {
    if (!to_ || std::ssize(reads_[read]) < to_) return -1;
    int64_t& slot = seen_[std::hash<std::string_view>{}(letters(read)) % kSlots];
    if (slot >= 0 && letters(slot) == letters(read)) return slot;
    slot = static_cast<int64_t>(read);
    return -1;
  }

 private:
  static constexpr size_t kSlots = 4096;

  std::string_view letters(size_t read) const {
    return {reinterpret_cast<const char*>(&reads_[read][from_]), static_cast<size_t>(to_ - from_)};
  }

  Reads reads_;
  int64_t from_, to_;
  std::vector<int64_t> seen_;
};

}  // namespace

// One thread's search by one placement. It keeps its buffers from read to read.
class Decoder::Search {
 public:
  Search(const Decoder& decoder, const Placement& placement) : decoder_(decoder), placement_(placement) {
    for (const WordIndex& index : decoder.indexes_) locators_.emplace_back(placement, index.length());
    hits.samples = decoder.samples_.data();
    hits.credible = placement.credible_errors, hits.sure = placement.sure_errors;
  }

  // Finds the nearest word, and lists those with at most `listed` errors.
  void run(Bases read, int listed) {
    size_ = std::ssize(read);
    for (Locator& locator : locators_) locator.locate(read);
    hits.reset(placement_.max_errors, listed);
    for (int round = 0; round <= hits.bound; ++round)
      for (size_t k = 0; k < locators_.size(); ++k)
        for (Site& site : locators_[k].sites()) decoder_.indexes_[k].search(round, site, hits, scratch_);
  }

  // Whether the read holds another sample's word in another place.
  bool has_rival() const {
    const auto middle = [&](const Hit& hit) {  // doubled, to stay whole
      const Alignment found = place(hit, *hit.site, placement_.indels);
      return hit.site->reverse ? 2 * size_ - found.start - found.stop : found.start + found.stop;
    };
    return std::ranges::any_of(hits.listed, [&](const Hit& hit) {
      return hits.are_rivals(hit, hits.nearest) && std::abs(middle(hit) - middle(hits.nearest)) > hit.index->length();
    });
  }

  // Whether clear flanks show that the word's place is not where a search without them found one, perhaps by chance.
  bool refutes(const Search& bare) {
    const Hit& hit = bare.hits.nearest;
    if (!bare.hits.any() || hit.errors <= bare.hits.credible || (placement_.window < 0 && !placement_.left.length))
      return false;
    const int64_t middle = place(hit, *hit.site, placement_.indels).stop - hit.index->length() / 2;
    const auto holds_hit = [&](const Site& site) {
      return site.reverse == hit.site->reverse && site.origin <= middle && middle < site.origin + site.size;
    };
    return !any_site(holds_hit) &&
           any_site([&](const Site& site) { return 2 * site.flank_errors <= placement_.joint_tolerance; });
  }

  template <class Test>
  bool any_site(Test test) {
    return std::ranges::any_of(locators_, [&](Locator& locator) { return std::ranges::any_of(locator.sites(), test); });
  }

  // Trimming cuts the word, its flanks and what lies before them; in a window, what lies toward the nearer end. Further
  // copies of the word, as at the other end of a nanopore read, are cut too if flanks or few errors vouch for them.
  std::pair<int64_t, int64_t> insert() {
    const Hit& hit = hits.nearest;
    const bool in_window = placement_.window >= 0;
    int64_t start = 0, stop = size_;
    for (const Site& site : locators_[hit.index - decoder_.indexes_.data()].sites()) {
      if (&site != hit.site && !in_window) continue;
      const Alignment found = placement_.fixed() && !placement_.indels
                                  ? Alignment{hit.errors, site.origin, site.origin + hit.index->length()}
                                  : place(hit, site, placement_.indels);
      const bool vouched = &site == hit.site || (placement_.flanked() && !site.weak);
      if (found.errors > (vouched ? placement_.max_errors : placement_.credible_errors)) continue;
      const int64_t before = std::max<int64_t>(0, found.start - site.left_seen * placement_.left.length);
      const int64_t after = std::max<int64_t>(0, size_ - found.stop - site.right_seen * placement_.right.length);
      const bool keep_before = in_window && before > after;
      const int64_t kept = keep_before ? before : after;
      if (keep_before != site.reverse) {
        stop = std::min(stop, kept);
      } else {
        start = std::max(start, size_ - kept);
      }
    }
    return {start, std::max(start, stop)};
  }

  // Appends each listed word once, where it has the fewest errors.
  void write_matches(int64_t read, std::vector<int64_t>& table) {
    std::ranges::sort(hits.listed, {}, [](const Hit& hit) { return std::tuple(hit.row(), hit.errors, hit.site); });
    int64_t last = -1;
    for (const Hit& hit : hits.listed) {
      if (std::exchange(last, hit.row()) == hit.row()) continue;
      const Alignment found = place(hit, *hit.site, placement_.indels);
      const int64_t flank_stop = std::min(size_, found.stop + hit.site->right_seen * placement_.right.length);
      table.insert(table.end(), {read, hit.row(), hit.errors, found.start, found.stop, flank_stop});
    }
  }

  Hits hits;

 private:
  const Decoder& decoder_;
  const Placement& placement_;
  int64_t size_ = 0;
  std::vector<Locator> locators_;
  std::vector<uint32_t> scratch_;
};

void Decoder::add(Bases codes, std::span<const int64_t> rows, int length) {
  const bool needs_lead =
      placement_.max_errors > placement_.sure_errors || (bare_ && bare_->max_errors > bare_->sure_errors);
  indexes_.emplace_back(codes, rows, length, placement_.max_errors + needs_lead, placement_.indels);
}

Assignments Decoder::decode(Reads reads, bool with_inserts) const {
  const size_t count = reads.size();
  Assignments result{std::vector<int64_t>(count), std::vector<int64_t>(count), std::vector<uint8_t>(count),
                     std::vector<uint8_t>(count), std::vector<int64_t>(with_inserts ? 2 * count : 0)};
  Search search(*this, placement_), bare(*this, bare_ ? *bare_ : placement_);
  Repeats repeats(reads, placement_.offset, repeated_until());
  for (size_t i = 0; i < count; ++i) {
    if (const int64_t same = repeats.before(i); same >= 0) {
      result.statuses[i] = result.statuses[same], result.words[i] = result.words[same];
      result.errors[i] = result.errors[same];
      if (with_inserts) result.inserts[2 * i] = result.inserts[2 * same], result.inserts[2 * i + 1] = reads[i].size();
      continue;
    }
    if (placement_.fixed()) prefetch(reads, i);
    search.run(reads[i], placement_.credible_errors);
    Search* found = &search;
    if (bare_ && !search.hits.is_clear() && !search.has_rival()) {
      bare.run(reads[i], bare_->credible_errors);
      if ((bare.hits.is_clear() || !search.hits.any()) && !search.refutes(bare)) found = &bare;
    }
    const Hits& hits = found->hits;
    const bool assigned = hits.is_clear() && !found->has_rival();
    result.statuses[i] = assigned ? kAssigned : hits.any() ? kAmbiguous : kUnassigned;
    result.words[i] = assigned ? hits.nearest.row() : -1;
    result.errors[i] = hits.any() ? hits.nearest.errors : -1;
    result.reverse[i] = assigned && hits.nearest.site->reverse;
    if (with_inserts)
      std::tie(result.inserts[2 * i], result.inserts[2 * i + 1]) =
          assigned ? found->insert() : std::pair<int64_t, int64_t>(0, reads[i].size());
  }
  return result;
}

std::vector<int64_t> Decoder::matches(Reads reads) const {
  std::vector<int64_t> table;
  table.reserve(kMatchFields * reads.size());
  Search search(*this, placement_), bare(*this, bare_ ? *bare_ : placement_);
  Repeats repeats(reads, placement_.offset, repeated_until());
  std::vector<size_t> starts(reads.size());
  for (size_t i = 0; i < reads.size(); ++i) {
    starts[i] = table.size();
    if (const int64_t same = repeats.before(i); same >= 0) {
      for (size_t at = starts[same]; at < starts[same + 1]; ++at)
        table.push_back(at % kMatchFields ? table[at] : static_cast<int64_t>(i));
      continue;
    }
    search.run(reads[i], placement_.max_errors);
    const bool go_bare = bare_ && !search.hits.any();
    if (go_bare) bare.run(reads[i], bare_->max_errors);
    (go_bare && !search.refutes(bare) ? bare : search).write_matches(static_cast<int64_t>(i), table);
  }
  return table;
}

std::vector<uint8_t> Decoder::fused(Reads reads, std::span<const int64_t> own, const Seeds& seeds,
                                    const std::vector<Placement>& middles, int flank_errors) const {
  // The middle overlaps the windows by too little to hold a word that was found in them.
  const int64_t margin = placement_.window < 0 ? 0 : placement_.reach(longest()) - indexes_[0].length() / 2;
  const Placement& first = middles.at(0);
  const int64_t around = longest() + first.max_errors + first.left.anchor.size() + first.right.anchor.size();
  const auto is_adapter = [&](const Site& site) { return site.flank_errors <= flank_errors; };
  std::vector<uint8_t> flags(reads.size());
  std::vector<Search> searches;
  for (const Placement& middle : middles) searches.emplace_back(*this, middle);
  for (size_t i = 0; i < reads.size(); ++i) {
    if (std::ssize(reads[i]) <= 2 * margin) continue;
    const Bases inner = reads[i].subspan(margin, reads[i].size() - 2 * margin);
    int64_t next = 0;
    seeds.find(inner, [&](int64_t stop) {
      if (flags[i] || stop < next) return;
      next = stop + around;
      const int64_t from = std::max<int64_t>(0, stop - around);
      flags[i] = std::ranges::any_of(searches, [&](Search& search) {
        search.run(inner.subspan(from, std::min(std::ssize(inner), next + around) - from), -1);
        if (search.hits.any()) return own[i] < 0 || samples_[search.hits.nearest.row()] != samples_[own[i]];
        return &search == searches.data() && search.any_site(is_adapter);
      });
    });
  }
  return flags;
}

int64_t Decoder::repeated_until() const {
  if (!placement_.fixed() || placement_.both_orientations || std::ranges::any_of(indexes_, &WordIndex::is_large))
    return 0;
  return placement_.offset + longest() + placement_.indels * placement_.max_errors;
}

void Decoder::prefetch(Reads reads, size_t read) const {
  for (const WordIndex& index : indexes_) {
    if (!index.is_large()) continue;
    for (const bool near : {false, true}) {
      const size_t coming = read + (near ? 6 : 12);
      if (coming < reads.size() && placement_.offset + index.length() <= std::ssize(reads[coming]))
        index.prefetch(&reads[coming][placement_.offset], near);
    }
  }
}

}  // namespace foldless::demux
