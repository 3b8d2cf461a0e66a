#include "search/placer.hpp"

namespace foldless::search {

Placer::Placer(const PlacementProblem& problem, std::span<const int64_t> start, uint64_t seed)
    : best(start.begin(), start.end()),
      edges_(start.size()),
      overlaps_(start.size()),
      members_(start.size()),
      sites_(problem.sites.begin(), problem.sites.end()),
      sizes_(problem.sizes.begin(), problem.sizes.end()),
      pool_sizes_(problem.pools),
      dark_(problem.pools),
      lights_(problem.lights.begin(), problem.lights.end()),
      suspected_(start.size()),
      pools_(start.size(), kOut),
      channels_(lights_.size() / start.size()),
      dark_weight_(problem.dark_weight),
      smallest_(problem.smallest),
      largest_(problem.largest),
      random_(seed) {
  for (size_t i = 0; i < problem.conflicts.size(); i += 3) {
    const int32_t a = problem.conflicts[i], b = problem.conflicts[i + 1], weight = problem.conflicts[i + 2];
    edges_[a].push_back({b, weight});
    if (a != b) edges_[b].push_back({a, weight});
  }
  for (size_t i = 0; i < problem.overlaps.size(); ++i)
    overlaps_[problem.overlaps[i]].push_back(problem.overlaps[i ^ 1]);
  lit_.resize(problem.pools * channels_);
  for (size_t unit = 0; unit < start.size(); ++unit) {
    members_[sites_[unit]].push_back(unit);
    place(unit, start[unit]);
    suspect(unit);
  }
  best_cost = cost_;
}

int64_t Placer::conflict_weight(int unit) {
  const int pool = pools_[unit];
  if (pool == kOut) return 0;
  int64_t total = 0;
  for (const Edge& edge : edges_[unit]) total += edge.weight * (pools_[edge.other] == pool);
  work_ += 12 + edges_[unit].size() / 2;
  return total;
}

// Moves one unit, and keeps the sizes, the lit channels and the cost up to date.
void Placer::place(int unit, int pool) {
  const auto count = [&](int change) {
    const int at = pools_[unit];
    if (at == kOut) return;
    const int64_t before = dark_[at];
    for (size_t channel = 0; channel < channels_; ++channel) {
      int64_t& sum = lit_[at * channels_ + channel];
      dark_[at] -= 1 < sum && sum < kLit;
      sum += change * lights_[unit * channels_ + channel];
      dark_[at] += 1 < sum && sum < kLit;
    }
    pool_sizes_[at] += change * sizes_[unit];
    cost_ += change * conflict_weight(unit) + dark_weight_ * (dark_[at] - before);
    work_ += channels_;
  };
  count(-1);
  pools_[unit] = pool;
  count(+1);
}

// Moves a unit, then sends back those that it overlaps, and so on along the chain.
void Placer::exchange(int unit, int from, int to) {
  size_t next = moves_.size();
  moves_.push_back({unit, from, to});
  for (place(unit, to); next < moves_.size(); ++next) {
    const Move move = moves_[next];
    for (int other : overlaps_[move.unit]) {
      // Three that overlap cannot share two pools, and would push each other round for ever.
      if (pools_[other] != move.to || moves_.size() > pools_.size()) continue;
      moves_.push_back({other, move.to, move.from});
      place(other, move.from);
    }
  }
}

void Placer::suspect(int unit) {
  if (!suspected_[unit]) suspects_.push_back(unit);
  suspected_[unit] = true;
}

bool Placer::fits(int pool) const {
  return pool == kOut || (smallest_ <= pool_sizes_[pool] && pool_sizes_[pool] <= largest_);
}

void Placer::step(double noise) {
  work_ += 10;
  const size_t drawn = random_.below(suspects_.size());
  const int unit = suspects_[drawn], from = pools_[unit];
  if (from == kOut || !(dark_[from] || conflict_weight(unit))) {
    // Any unit of a pool may be needed to give it light later.
    if (from != kOut && channels_) return;
    suspected_[unit] = false;
    suspects_[drawn] = suspects_.back();
    return suspects_.pop_back();
  }
  const std::vector<int>& site = members_[sites_[unit]];
  const int partner = site[random_.below(site.size())], to = pools_[partner];
  if (to == from) return;
  const int64_t before = cost_;
  moves_.clear();
  exchange(unit, from, to);
  const bool alone = to != kOut && fits(from) && fits(to) && random_.below(2);
  if (!alone && pools_[partner] == to) exchange(partner, to, from);
  bool taken = fits(from) && fits(to);
  for (int64_t added = cost_ - before; taken && added > 0; --added) taken = random_.next() < noise * 0x1p64;
  if (!taken) {
    for (auto move = moves_.rbegin(); move != moves_.rend(); ++move) place(move->unit, move->from);
    return;
  }
  for (const Move& move : moves_) {
    suspect(move.unit);
    for (const Edge& edge : edges_[move.unit])
      if (move.to != kOut && pools_[edge.other] == move.to) suspect(edge.other);
  }
  if (cost_ < best_cost) {
    best_cost = cost_;
    best.assign(pools_.begin(), pools_.end());
  }
}

int64_t Placer::run(int64_t work, double noise) {
  for (work_ = 0; work_ < work && best_cost && !suspects_.empty();) step(noise);
  return work_;
}

}  // namespace foldless::search
