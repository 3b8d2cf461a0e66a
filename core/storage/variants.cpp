#include "storage/variants.hpp"

#include <bit>
#include <cstdlib>
#include <map>
#include <string>

namespace foldless::storage {
namespace {

constexpr size_t kMostAligned = 48;
constexpr size_t kMostDifferences = 14;
constexpr int kMostGrowth = 24;
constexpr int kSpareBand = 6;
// A gap of several bases is one accident, so it must not be scattered.
constexpr int kMismatchCost = 3, kGapOpen = 2, kGapBase = 1;

// A read has these bases in place of the draft's from `begin` to `end`.
struct Difference {
  int begin, end;
  std::string bases;
  auto operator<=>(const Difference&) const = default;
  int growth() const { return static_cast<int>(bases.size()) - (end - begin); }
};

// By global alignment in a band (Gotoh 1982).
void count_differences(Bases draft, Bases read, std::map<Difference, int>& counts) {
  const int rows = static_cast<int>(draft.size()), columns = static_cast<int>(read.size());
  const int lowest = std::min(0, columns - rows) - kSpareBand, width = std::abs(columns - rows) + 2 * kSpareBand + 1;
  struct Cell {
    int best = 1 << 20, inserting = 1 << 20, deleting = 1 << 20;
  };
  std::vector<Cell> cells((rows + 1) * (width + 2));
  const auto cell = [&](int i, int j) -> Cell& { return cells[i * (width + 2) + j - i - lowest + 1]; };
  const auto paired = [&](int i, int j) {
    return cell(i - 1, j - 1).best + kMismatchCost * (draft[i - 1] != read[j - 1]);
  };
  cell(0, 0).best = 0;
  for (int i = 0; i <= rows; ++i)
    for (int j = std::max<int>(i == 0, i + lowest); j <= std::min(columns, i + lowest + width - 1); ++j) {
      Cell& here = cell(i, j);
      if (j) here.inserting = kGapBase + std::min(cell(i, j - 1).inserting, cell(i, j - 1).best + kGapOpen);
      if (i) here.deleting = kGapBase + std::min(cell(i - 1, j).deleting, cell(i - 1, j).best + kGapOpen);
      here.best = std::min({here.inserting, here.deleting, i && j ? paired(i, j) : here.best});
    }
  for (int i = rows, j = columns; i || j;) {
    const int end = i, read_end = j, best = cell(i, j).best;
    if (i && j && best == paired(i, j)) {
      if (draft[--i] == read[--j]) continue;
    } else if (best == cell(i, j).inserting) {
      do --j;
      while (cell(i, j + 1).inserting != cell(i, j).best + kGapOpen + kGapBase);
    } else {
      do --i;
      while (cell(i + 1, j).deleting != cell(i, j).best + kGapOpen + kGapBase);
    }
    ++counts[{i, end, std::string(read.begin() + j, read.begin() + read_end)}];
  }
}

// Each with the share of the reads that have it, in the order of the draft.
std::vector<std::pair<Difference, double>> commonest(const Reads& reads, Members members, Likeness likeness,
                                                     Bases draft) {
  const Probe probe(draft, likeness);
  members = members.first(std::min(members.size(), kMostAligned));
  std::map<Difference, int> counts;
  for (const int64_t member : members) {
    const Bases read = reads.whole[member];
    if (std::ranges::equal(read, draft) || std::abs(std::ssize(read) - std::ssize(draft)) > kMostGrowth) continue;
    if (const Probe::Hit hit = probe.search_both_strands(read); probe.accepts(hit))
      count_differences(draft, hit.reversed ? Bases(reverse_complement(read)) : read, counts);
  }
  std::vector<std::pair<Difference, double>> shares;
  // What one read alone has is most often an error of that read.
  for (const auto& [difference, count] : counts) shares.emplace_back(difference, (count - 0.5) / members.size());
  std::stable_sort(shares.begin(), shares.end(), [](const auto& a, const auto& b) { return a.second > b.second; });
  shares.resize(std::min(shares.size(), kMostDifferences));
  std::sort(shares.begin(), shares.end());
  return shares;
}

}  // namespace

std::vector<Sequence> variants(const Reads& reads, Members members, Likeness likeness, Bases draft, int length,
                               size_t count) {
  const auto differences = commonest(reads, members, likeness, draft);
  struct Set {
    double likelihood;
    int length, end;
    unsigned chosen;
  };
  std::vector<Set> sets{{1, static_cast<int>(draft.size()), 0, 0}};
  for (size_t next = 0; next < differences.size(); ++next) {
    const auto& [difference, share] = differences[next];
    for (size_t i = 0, earlier = sets.size(); i < earlier; ++i)
      if (const Set set = sets[i]; set.end <= difference.begin)
        sets.push_back(
            {set.likelihood * share, set.length + difference.growth(), difference.end, set.chosen | 1u << next});
  }
  std::erase_if(sets, [&](const Set& set) { return length && set.length != length; });
  const auto last = sets.begin() + std::min(sets.size(), count);
  std::partial_sort(sets.begin(), last, sets.end(), [](const Set& a, const Set& b) {
    return std::pair(-a.likelihood, a.chosen) < std::pair(-b.likelihood, b.chosen);
  });
  std::vector<Sequence> found;
  for (auto set = sets.begin(); set != last; ++set) {
    Sequence& variant = found.emplace_back();
    int copied = 0;
    for (unsigned chosen = set->chosen; chosen; chosen &= chosen - 1) {
      const Difference& difference = differences[std::countr_zero(chosen)].first;
      variant.insert(variant.end(), draft.begin() + copied, draft.begin() + difference.begin);
      variant.insert(variant.end(), difference.bases.begin(), difference.bases.end());
      copied = difference.end;
    }
    variant.insert(variant.end(), draft.begin() + copied, draft.end());
  }
  return found;
}

}  // namespace foldless::storage
