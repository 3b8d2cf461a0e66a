#include "storage/clustering.hpp"

#include <array>
#include <numeric>

namespace foldless::storage {
namespace {

// A k-mer whose reads keep proving unlike belongs to a primer or a repeat.
constexpr int kPatience = 6;
// Only the middle of a read is compared, so the k-mers at the ends of a long one would lead nowhere.
constexpr size_t kMostBasesCollected = 400;

void sort_by_high_half(std::vector<uint64_t>& entries, std::vector<uint64_t>& scratch) {
  scratch.resize(entries.size());
  for (int shift = 32; shift < 64; shift += 8) {
    std::array<size_t, 257> starts{};
    for (const uint64_t entry : entries) ++starts[(entry >> shift & 255) + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (const uint64_t entry : entries) scratch[starts[entry >> shift & 255]++] = entry;
    entries.swap(scratch);
  }
}

}  // namespace

Clustering::Clustering(Reads reads, int k, Likeness likeness)
    : reads_(reads), k_(k), likeness_(likeness), parent_(reads.whole.count), bins_(kBins) {
  std::iota(parent_.begin(), parent_.end(), 0);
}

void Clustering::collect(int pass, size_t first_read, size_t end_read) {
  std::array<uint64_t, kMostBasesCollected> chosen;
  for (size_t read = first_read; read < end_read; ++read) {
    int count = 0;
    const Bases core = reads_.core(read);
    const size_t size = std::min(core.size(), kMostBasesCollected);
    for_each_kmer(core.subspan((core.size() - size) / 2, size), k_, [&](int, uint64_t kmer) {
      chosen[count] = hash_kmer(kmer);
      count += chosen[count] >> 60 == static_cast<uint64_t>(pass);
    });
    for (int i = 0; i < count; ++i) bins_[chosen[i] >> 52 & 255].push_back(chosen[i] >> 20 << 32 | read);
  }
}

uint32_t Clustering::leader(uint32_t read) {
  while (parent_[read] != read) read = parent_[read] = parent_[parent_[read]];
  return read;
}

size_t Clustering::link(int bin) {
  std::vector<uint64_t>& entries = bins_[bin];
  sort_by_high_half(entries, scratch_);
  size_t joins = 0;
  for (size_t begin = 0, end = 0; begin < entries.size(); begin = end) {
    while (end < entries.size() && entries[end] >> 32 == entries[begin] >> 32) ++end;
    if (end - begin > 1) joins += link_sharers({&entries[begin], end - begin});
  }
  entries.clear();
  return joins;
}

size_t Clustering::link_sharers(std::span<const uint64_t> entries) {
  size_t joins = 0;
  int patience = kPatience;
  for (size_t i = 1; i < entries.size() && patience > 0; ++i) {
    const auto read = static_cast<uint32_t>(entries[i]), other = static_cast<uint32_t>(entries[i - 1]);
    const uint32_t mine = leader(read), theirs = leader(other);
    if (mine == theirs) continue;
    const Probe probe(reads_.core(read), likeness_);
    if (probe.accepts(probe.search_both_strands(reads_.core(other)))) {
      parent_[std::max(mine, theirs)] = std::min(mine, theirs);
      ++joins;
      ++patience;
    } else {
      --patience;
    }
  }
  return joins;
}

std::vector<int64_t> Clustering::leaders() {
  std::vector<int64_t> found(parent_.size());
  for (size_t read = 0; read < found.size(); ++read) found[read] = leader(static_cast<uint32_t>(read));
  return found;
}

}  // namespace foldless::storage
