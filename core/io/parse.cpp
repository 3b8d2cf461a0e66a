#include "io/parse.hpp"

#include <algorithm>
#include <array>

namespace foldless::io {
namespace {

constexpr bool is_space(uint8_t c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

template <class Visit>
void for_each_line(std::string_view text, Visit visit) {
  int64_t number = 0;
  for (size_t begin = 0; begin < text.size();) {
    const size_t end = std::min(text.find('\n', begin), text.size());
    visit(text.substr(begin, end - begin), ++number);
    begin = end + 1;
  }
}

struct Letter {
  uint8_t written;
  uint8_t traits;
};

constexpr std::array<Letter, 256> kLetters = [] {
  std::array<Letter, 256> letters{};
  for (int c = 0; c < 256; ++c)
    letters[c] = {static_cast<uint8_t>(c), static_cast<uint8_t>(c < 128 ? kOther : kOther | kMark)};
  for (const uint8_t c : std::string_view("/[*'`+")) letters[c].traits |= kMark;
  for (const uint8_t c : std::string_view(" \t\v\f\r")) letters[c].traits = kGap;
  letters['\n'].traits = kBreak;
  for (const uint8_t c : std::string_view("ACGTURYSWKMBDHVN")) {
    const bool plain = std::string_view("ACGT").find(c) != std::string_view::npos;
    const int traits = plain ? 0 : c == 'U' ? kUracil : kDegenerate;
    const uint8_t written = c == 'U' ? 'T' : c;
    letters[c] = {written, static_cast<uint8_t>(traits | kUpper)};
    letters[c | 32] = {written, static_cast<uint8_t>(traits | kLower)};
  }
  return letters;
}();

}  // namespace

Lines split_lines(std::string_view text) {
  Lines lines;
  const size_t most = std::count(text.begin(), text.end(), '\n') + 1;
  lines.texts.data.reserve(text.size());
  lines.texts.offsets.reserve(most + 1);
  lines.numbers.reserve(most);
  for_each_line(text, [&](std::string_view line, int64_t number) {
    if (line.empty()) return;
    lines.texts.add(line);
    lines.numbers.push_back(number);
  });
  return lines;
}

Fasta split_fasta(std::string_view text, bool whole_headers) {
  Fasta fasta;
  const size_t most = std::count(text.begin(), text.end(), '>');
  for (Column* column : {&fasta.names, &fasta.bodies}) {
    column->data.reserve(text.size());
    column->offsets.reserve(most + 1);
  }
  fasta.numbers.reserve(most);
  int64_t last_line = 0;  // the line on which the body so far ends
  for_each_line(text, [&](std::string_view line, int64_t number) {
    const std::string_view content = trimmed(line);
    if (content.empty()) return;
    if (content[0] == '>') {
      if (!fasta.numbers.empty()) fasta.bodies.end_row();
      const std::string_view header = trimmed(content.substr(1));
      fasta.names.add({header.begin(), whole_headers ? header.end() : std::ranges::find_if(header, is_space)});
      fasta.numbers.push_back(number);
      last_line = number + 1;
    } else if (content[0] == ';' || content[0] == '#') {
      ++fasta.comments;
    } else if (!fasta.numbers.empty()) {
      for (; last_line < number; ++last_line) fasta.bodies.data.push_back('\n');
      fasta.bodies.append(content);
    }
  });
  if (!fasta.numbers.empty()) fasta.bodies.end_row();
  return fasta;
}

Scan scan_cells(ColumnView cells) {
  Scan scan;
  scan.letters.data.resize(cells.bytes());
  scan.letters.offsets.resize(cells.size + 1);
  scan.traits.resize(cells.size);
  uint8_t* const begin = scan.letters.data.data();
  uint8_t* out = begin;
  for (size_t row = 0; row < cells.size; ++row) {
    uint8_t traits = 0;
    for (const uint8_t c : trimmed(cells[row])) {
      const Letter letter = kLetters[c];
      *out = letter.written;
      out += letter.traits < kGap;
      traits |= letter.traits;
    }
    scan.traits[row] = traits;
    scan.letters.offsets[row + 1] = out - begin;
  }
  scan.letters.data.resize(out - begin);
  return scan;
}

BaseCounts count_bases(ColumnView letters) {
  BaseCounts counts{std::vector<uint16_t>(letters.size), std::vector<uint16_t>(letters.size)};
  for (size_t row = 0; row < letters.size; ++row) {
    size_t total = 0, run = 0, longest = 0;
    for (const uint8_t c : letters[row]) {
      const bool base = (kLetters[c].traits == kUpper) | (c == 'N');
      total += base;
      run = (run + 1) * base;
      longest = std::max(longest, run);
    }
    counts.total[row] = static_cast<uint16_t>(std::min<size_t>(total, UINT16_MAX));
    counts.run[row] = static_cast<uint16_t>(std::min<size_t>(longest, UINT16_MAX));
  }
  return counts;
}

Column trim_cells(ColumnView cells) {
  Column column;
  column.data.reserve(cells.bytes());
  column.offsets.reserve(cells.size + 1);
  for (size_t row = 0; row < cells.size; ++row) column.add(trimmed(cells[row]));
  return column;
}

}  // namespace foldless::io
