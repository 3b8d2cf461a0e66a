// Where in a read a word is sought, and with how many errors.
#pragma once

#include <cstdint>
#include <vector>

namespace foldless::demux {

struct Flank {
  // The positions next to the word, at most 64, in the order that leads to it. Bit c allows the base of code c.
  std::vector<uint8_t> anchor;
  int length = 0;      // of the whole flank
  int tolerance = -1;  // with at most these errors, the anchor marks a site by itself
};

struct Placement {
  int max_errors = 0;
  int sure_errors = 0;       // with more than these, a word must lead its rivals by two errors
  int credible_errors = -1;  // with at most these, a word is hardly there by chance, wherever it is found
  bool indels = false, both_orientations = false;
  int64_t offset = 0;
  int64_t window = -1;  // negative: no window
  bool start_only = false;
  Flank left, right;
  int joint_tolerance = 0;  // errors of both anchors together that mark a site

  bool flanked() const { return left.length || right.length; }
  bool fixed() const { return window < 0 && !flanked(); }
  // How far from an end of the read a word of this length may reach.
  int64_t reach(int length) const { return window + left.length + length + right.length + indels * max_errors; }
};

}  // namespace foldless::demux
