#include "search/plateau.hpp"

namespace foldless::search {

namespace {

// After this many sweeps without a gain the search gives up two words for one, if it is close to its best.
constexpr size_t kPatience = 6, kMostBehind = 1;

}  // namespace

Plateau::Plateau(std::unique_ptr<Board> board, std::vector<uint32_t> start, uint64_t seed)
    : board_(std::move(board)), start_(std::move(start)), random_(seed) {
  for (auto* flags : {&board_->chosen, &judged_, &unusable_}) flags->resize(board_->size());
}

void Plateau::run(uint64_t work, size_t wanted) {
  for (const uint64_t stop = board_->work + work; board_->size() && board_->work < stop && size_ < wanted;) {
    board_->work += 10;
    if (start_.empty()) {
      step();
      continue;
    }
    const uint32_t id = start_.back();
    start_.pop_back();
    if (!board_->chosen[id] && board_->blockers(id, 0).count == 0 && usable(id)) add(id);
  }
}

void Plateau::add(uint32_t id) {
  board_->add(id);
  board_->chosen[id] = true;
  if (++size_ >= best_size_) best_.clear();
  if (size_ > best_size_) best_size_ = size_, sweeps_without_gain_ = 0;
}

void Plateau::step() {
  // The first sweep only adds: that is the lexicographic greedy set.
  const bool stuck = sweeps_without_gain_ > kPatience && size_ + kMostBehind >= best_size_;
  const int most = sweeps_ == 0 ? 0 : stuck ? 2 : 1;
  cursor_ = board_->skip_crowded(cursor_, most);
  if (cursor_ == board_->size()) {
    cursor_ = 0, ++sweeps_;
    if (++sweeps_without_gain_ == kPatience + 1) cursor_ = random_.below(board_->size());
    return;
  }
  const auto id = static_cast<uint32_t>(cursor_++);
  if (board_->chosen[id] || unusable_[id]) return;
  const Board::Blockers blockers = board_->blockers(id, random_.below(2) ? 0 : most);
  if (blockers.count > most || !usable(id)) return;
  if (blockers.count == 2) {
    if (best_.empty()) best_ = board_->chosen;
    sweeps_without_gain_ = 0;
  }
  for (int i = 0; i < blockers.count; ++i, --size_) {
    board_->remove(blockers.ids[i]);
    board_->chosen[blockers.ids[i]] = false;
  }
  add(id);
}

bool Plateau::usable(uint32_t id) {
  if (!judged_[id]) judged_[id] = true, unusable_[id] = board_->conflicts_with_itself(id);
  return !unusable_[id];
}

std::vector<int64_t> Plateau::best() const {
  const std::vector<bool>& chosen = best_.empty() ? board_->chosen : best_;
  std::vector<int64_t> ids;
  for (size_t id = 0; id < chosen.size(); ++id)
    if (chosen[id]) ids.push_back(static_cast<int64_t>(id));
  return ids;
}

}  // namespace foldless::search
