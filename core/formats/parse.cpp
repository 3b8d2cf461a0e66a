#include "formats/parse.hpp"

#include <algorithm>
#include <array>

namespace foldless::formats {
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
    letters[c] = {static_cast<uint8_t>(c), static_cast<uint8_t>(c < 128 ? kOther : kOther | kModification)};
  for (const uint8_t c : std::string_view("/\\[({*'`+^$")) letters[c].traits |= kModification;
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

// Counts in bytes, which vectorises far better than std::count.
size_t count(std::string_view text, char wanted) {
  constexpr size_t kStep = 240;
  size_t total = 0;
  for (; text.size() >= kStep; text.remove_prefix(kStep)) {
    uint8_t some = 0;
    for (size_t i = 0; i < kStep; ++i) some += text[i] == wanted;
    total += some;
  }
  return total + std::ranges::count(text, wanted);
}

bool has_run_of_bases(std::string_view text, size_t shortest) {
  if (text.size() < shortest) return false;
  size_t run = 0;
  for (const uint8_t c : text) {
    run = kLetters[c].traits & (kOther | kDegenerate) ? 0 : run + 1;
    if (run >= shortest) return true;
  }
  return false;
}

}  // namespace

Table split_cells(std::string_view text, char separator) {
  const size_t ends = count(text, '\n') + (separator == '\n' ? 0 : count(text, separator));
  const size_t most = std::min(ends, text.size() / 2) + 1;
  Table table{Column(most, text.size()), Buffer<int64_t>(most), Buffer<int64_t>(most)};
  for_each_line(text, [&](std::string_view line, int64_t number) {
    for (int64_t column = 0;; ++column) {
      const size_t end = separator == '\n' ? line.npos : line.find(separator);
      if (const std::string_view cell = trimmed(line.substr(0, end)); !cell.empty()) {
        table.cells.add(cell, text);
        table.lines.push(number);
        table.columns.push(column);
      }
      if (end == line.npos) return;
      line.remove_prefix(end + 1);
    }
  });
  return table;
}

std::optional<NamedWords> split_plain_rows(std::string_view text, size_t skipped, char separator, size_t width,
                                           size_t name_column, size_t word_column) {
  const size_t most = count(text, '\n') + 1;
  NamedWords rows{Column(most, text.size()), Column(most, text.size())};
  const bool quotes = text.find('"') != text.npos;
  const auto take_row = [&](std::string_view line) {
    if (line.starts_with('#')) return false;
    for (size_t column = 0; column < width; ++column) {
      const size_t end = line.find(separator);
      if ((end == line.npos) != (column + 1 == width)) return false;
      std::string_view cell = line.substr(0, end);
      line.remove_prefix(std::min(cell.size() + 1, line.size()));
      if (quotes && cell.size() > 1 && cell.front() == '"' && cell.back() == '"')
        cell = cell.substr(1, cell.size() - 2);
      if (quotes && cell.find('"') != cell.npos) return false;
      if (column == word_column) {
        if (cell.size() < 4) return false;
        rows.words.add(cell, text);
      } else if (column == name_column) {
        if (cell.empty() || cell[0] == '\'' || cell[0] == '#' || trimmed(cell).size() != cell.size()) return false;
        if (has_run_of_bases(cell, 8)) return false;
        rows.names.add(cell, text);
      } else if (has_run_of_bases(cell, 4)) {
        return false;
      }
    }
    return true;
  };
  for (size_t begin = 0, number = 0, size = text.find_last_not_of('\n') + 1; begin < size; ++number) {
    const size_t end = std::min(text.find('\n', begin), size);
    if (number >= skipped && !take_row(text.substr(begin, end - begin))) return std::nullopt;
    begin = end + 1;
  }
  if (!is_plain(rows.words.data.text())) return std::nullopt;
  return rows;
}

Fasta split_fasta(std::string_view text, bool whole_headers) {
  const size_t most = count(text, '>');
  Fasta fasta{Column(most, text.size()), Column(most, text.size()), Buffer<int64_t>(most)};
  const bool cut = !whole_headers && (text.find(' ') != text.npos || text.find('\t') != text.npos);
  int64_t last_line = 0;  // the line on which the body so far ends
  for_each_line(text, [&](std::string_view line, int64_t number) {
    const std::string_view content = trimmed(line);
    if (content.empty()) return;
    if (content[0] == '>') {
      if (last_line) fasta.bodies.end_row();
      const std::string_view header = trimmed(content.substr(1));
      fasta.names.add({header.begin(), cut ? std::ranges::find_if(header, is_space) : header.end()}, text);
      fasta.numbers.push(number);
      last_line = number + 1;
    } else if (content[0] == ';' || content[0] == '#') {
      ++fasta.comments;
    } else if (last_line) {
      for (; last_line < number; ++last_line) fasta.bodies.data.push('\n');
      fasta.bodies.data.append(content, text);
    }
  });
  if (last_line) fasta.bodies.end_row();
  return fasta;
}

bool is_plain(std::string_view text) {
  constexpr size_t kStep = 4096;
  for (size_t start = 0; start < text.size(); start += kStep) {
    uint8_t plain = 1;  // no early exit within a step, so that the loop is vectorised
    for (const uint8_t c : text.substr(start, kStep)) plain &= ((c | 2) == 'C') | (c == 'G') | (c == 'T');
    if (!plain) return false;
  }
  return true;
}

Scan scan_cells(ColumnView cells) {
  Scan scan{Column(cells.size, cells.whole().size()), Buffer<uint8_t>(cells.size)};
  for (size_t row = 0; row < cells.size; ++row) {
    uint8_t traits = 0;
    for (const uint8_t c : trimmed(cells[row])) {
      const Letter letter = kLetters[c];
      if (letter.traits < kGap) scan.letters.data.push(letter.written);
      traits |= letter.traits;
    }
    scan.traits.push(traits);
    scan.letters.end_row();
  }
  return scan;
}

BaseCounts count_bases(ColumnView letters) {
  BaseCounts counts{Buffer<uint16_t>(letters.size), Buffer<uint16_t>(letters.size)};
  for (size_t row = 0; row < letters.size; ++row) {
    size_t total = 0, run = 0, longest = 0;
    for (const uint8_t c : letters[row]) {
      const bool base = (kLetters[c].traits == kUpper) | (c == 'N');
      total += base;
      run = (run + 1) * base;
      longest = std::max(longest, run);
    }
    counts.total.push(static_cast<uint16_t>(std::min<size_t>(total, UINT16_MAX)));
    counts.run.push(static_cast<uint16_t>(std::min<size_t>(longest, UINT16_MAX)));
  }
  return counts;
}

}  // namespace foldless::formats
