// The words that a search has found in one read.
#pragma once

#include "demux/align.hpp"

namespace foldless::demux {

class WordIndex;

struct Hit {
  const WordIndex* index = nullptr;
  const Planes* stored = nullptr;  // a stored word is its row, in `low`, and then its blocks
  const Site* site = nullptr;
  int errors = 0;

  int64_t row() const { return static_cast<int64_t>(stored->low); }
};

struct Hits {
  static constexpr int kNone = 1 << 30;

  // A word with more than `sure` errors must lead its rivals by two, so they are sought that much further.
  void reset(int max_errors, int most_listed) {
    limit = max_errors, listed_errors = most_listed, runner_up = kNone;
    nearest = {.errors = bound = reach(max_errors)};
    listed.clear();
  }

  // A word may be offered more than once, and with more than its least errors.
  void offer(const Hit& hit) {
    if (hit.errors > bound || (hit.site->weak && hit.errors > credible)) return;
    if (hit.errors <= listed_errors) listed.push_back(hit);
    if (nearest.stored && are_rivals(hit, nearest))
      runner_up = std::min(runner_up, std::max(hit.errors, nearest.errors));
    if (hit.errors > nearest.errors) return;
    if (hit.errors < nearest.errors || !nearest.stored) {
      nearest = hit, bound = std::min(bound, std::max(reach(hit.errors), listed_errors));
    } else if (!are_rivals(hit, nearest) && std::pair(hit.row(), hit.site) < std::pair(nearest.row(), nearest.site)) {
      nearest = hit;
    }
  }

  bool any() const { return nearest.stored && nearest.errors <= limit; }
  bool is_clear() const { return any() && runner_up > reach(nearest.errors); }
  // A rival with up to this many errors makes a word with `errors` ambiguous.
  int reach(int errors) const { return errors + (errors > sure); }
  bool are_rivals(const Hit& a, const Hit& b) const {
    return a.row() != b.row() && samples[a.row()] != samples[b.row()];
  }

  const int64_t* samples = nullptr;  // of each row
  int credible = -1;                 // the errors that a word may have at a weak site
  int sure = 0, limit = 0;
  int bound = 0;  // the most errors that a word may have and still matter
  Hit nearest;
  int runner_up = kNone;  // the least errors of a rival of the nearest
  int listed_errors = -1;
  std::vector<Hit> listed;  // all with at most `listed_errors`
};

}  // namespace foldless::demux
