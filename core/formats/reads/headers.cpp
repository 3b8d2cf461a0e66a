#include "formats/reads/headers.hpp"

#include <algorithm>
#include <charconv>

namespace foldless::reads {
namespace {

bool is_gap(char letter) { return letter == ' ' || letter == '\t'; }
bool is_joint(char letter) { return letter == '+' || letter == '-' || letter == '_'; }
bool is_called(char letter) {
  const char upper = static_cast<char>(letter & ~32);
  return upper == 'A' || upper == 'C' || upper == 'G' || upper == 'T' || upper == 'N' || letter == '.';
}

// The bases that end a word, if they are a whole field. In the id only `#` starts one: a field after `:` is a UMI.
std::string_view last_bases(std::string_view word, bool is_id) {
  if (word.size() > 2 && word[word.size() - 2] == '/') word.remove_suffix(2);
  size_t start = word.size();
  while (start && (is_called(word[start - 1]) || is_joint(word[start - 1]))) --start;
  const char before = start ? word[start - 1] : ' ';
  const bool whole = before == '#' || (!is_id && (before == ':' || before == '=' || !start));
  // Otherwise the letters so far end a name, as in `count_ACGT`.
  if (!whole && !is_id) start = std::min(word.size() - 1, word.find('_', start)) + 1;
  return (whole || !is_id) && word.size() >= start + 3 ? word.substr(start) : "";
}

}  // namespace

std::string_view read_id(std::string_view header) {
  header = header.substr(0, header.find(' '));
  return header.substr(0, header.find('\t'));
}

bool are_mates(std::string_view header, std::string_view other) {
  const auto is_numbered = [](std::string_view id) { return !id.empty() && id.back() >= '1' && id.back() <= '4'; };
  const std::string_view id = read_id(header), other_id = read_id(other);
  const size_t ignored = is_numbered(id) && is_numbered(other_id);
  return id.substr(0, id.size() - ignored) == other_id.substr(0, other_id.size() - ignored);
}

int lane_of(std::string_view header) {
  for (int word = 0; word < 2 && !header.empty(); ++word) {
    std::string_view name = read_id(header);
    header.remove_prefix(std::min(header.size(), name.size() + 1));
    // instrument:run:flow cell:lane:tile:x:y, or before CASAVA 1.8 instrument:lane:tile:x:y
    const auto colons = std::ranges::count(name, ':');
    if (colons != 4 && colons < 6) continue;
    for (int field = colons == 4 ? 1 : 3; field; --field) name.remove_prefix(name.find(':') + 1);
    int lane = 0;
    if (*std::from_chars(name.data(), name.data() + name.size(), lane).ptr == ':' && lane > 0) return lane;
  }
  return 0;
}

std::pair<std::string_view, std::string_view> indexes_of(std::string_view header) {
  // SAM's barcode tag wins over any field after it, such as qualities that look like bases.
  for (size_t tag = header.find("BC:Z:"); tag != header.npos; tag = header.find("BC:Z:", tag + 1)) {
    if (!tag || !is_gap(header[tag - 1])) continue;
    header = read_id(header.substr(tag));
    break;
  }
  for (size_t end = header.size(); end;) {
    size_t start = end;
    while (start && !is_gap(header[start - 1])) --start;
    const std::string_view word = header.substr(start, end - start);
    const bool is_umi = word.starts_with("RX:Z:") || word.starts_with("OX:Z:");
    const std::string_view field = last_bases(word, !start && end < header.size());
    if (!field.empty() && !is_umi) {
      const size_t joint = std::ranges::find_if(field, is_joint) - field.begin();
      return {field.substr(0, joint), field.substr(std::min(field.size(), joint + 1))};
    }
    end = start - (start > 0);
  }
  return {};
}

std::string_view label_of(std::string_view header) {
  constexpr std::string_view kBefore = " word=";
  const size_t from = header.find(kBefore), to = header.rfind(" strand=");
  if (to == header.npos || from >= to) return {};
  return header.substr(from + kBefore.size(), to - from - kBefore.size());
}

}  // namespace foldless::reads
