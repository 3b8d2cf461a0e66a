#include "formats/format.hpp"

#include <algorithm>
#include <vector>

namespace foldless::formats {
namespace {

// Without an early exit, so that the loop is vectorised.
template <class Test>
bool any_byte(std::string_view text, Test test) {
  uint8_t found = 0;
  for (const uint8_t c : text) found |= test(c);
  return found;
}

bool holds_any(std::string_view text, std::string_view characters) {
  return std::ranges::any_of(characters, [text](char c) { return text.find(c) != text.npos; });
}

bool needs_quotes(std::string_view text, char separator) {
  return text.find(separator) != text.npos || holds_any(text, "\"\n\r");
}

constexpr bool is_numeral(uint8_t c) { return static_cast<uint8_t>(c - '0') < 10 || c == '.'; }

// Leading apostrophes are passed over, so that a reader can always take one off again.
bool is_formula(std::string_view cell) {
  while (cell.starts_with('\'')) cell.remove_prefix(1);
  if (cell.size() < 2) return false;
  if (cell[0] == '+' || cell[0] == '-') return !std::all_of(cell.begin() + 1, cell.end(), is_numeral);
  return cell[0] == '=' || cell[0] == '@' || cell[0] == '\t' || cell[0] == '\r';
}

// Most columns have no cell that needs a look of its own.
bool is_harmless(ColumnView column, char separator) {
  const std::string_view whole = column.whole();
  if (needs_quotes(whole, separator) || holds_any(whole, "=@+\t")) return false;
  if (!holds_any(whole, "-")) return true;
  if (!any_byte(whole, [](uint8_t c) { return static_cast<uint8_t>(c - '-') > '9' - '-'; }) && !holds_any(whole, "/"))
    return true;  // numbers, and at worst a difference of two
  for (size_t row = 0; row < column.size; ++row)
    if (is_formula(column[row])) return false;
  return true;
}

void put_guarded(Buffer<uint8_t>& text, std::string_view cell, char separator) {
  const bool quoted = needs_quotes(cell, separator);
  if (quoted) text.push('"');
  if (is_formula(cell)) text.push('\'');
  for (const char c : cell) {
    if (c == '"') text.push('"');
    text.push(c);
  }
  if (quoted) text.push('"');
}

}  // namespace

Buffer<uint8_t> format_rows(std::span<const ColumnView> columns, char separator) {
  struct Source {
    ColumnView cells;
    std::string_view whole;
    bool harmless;
    char end;
  };
  std::vector<Source> sources;
  size_t room = 0;
  for (const ColumnView& column : columns) {
    const bool last = &column == &columns.back();
    sources.push_back({column, column.whole(), is_harmless(column, separator), last ? '\n' : separator});
    room += sources.back().harmless ? column.whole().size() + column.size : 2 * column.whole().size() + 4 * column.size;
  }
  Buffer<uint8_t> text(room);
  for (size_t row = 0, rows = columns.front().size; row < rows; ++row) {
    for (const Source& source : sources) {
      if (source.harmless) {
        text.append(source.cells[row], source.whole);
      } else {
        put_guarded(text, source.cells[row], separator);
      }
      text.push(source.end);
    }
  }
  return text;
}

Buffer<uint8_t> format_fasta(ColumnView names, ColumnView sequences) {
  const std::string_view all_names = names.whole(), all_sequences = sequences.whole();
  const bool spaced = any_byte(all_names, [](uint8_t c) { return c <= ' '; });
  Buffer<uint8_t> text(all_names.size() + all_sequences.size() + 3 * names.size);
  for (size_t row = 0; row < names.size; ++row) {
    text.push('>');
    if (spaced) {
      for (const uint8_t c : names[row]) text.push(c <= ' ' ? '_' : c);
    } else {
      text.append(names[row], all_names);
    }
    text.push('\n');
    text.append(sequences[row], all_sequences);
    text.push('\n');
  }
  return text;
}

Column format_scaled(std::span<const int64_t> values, int decimals) {
  constexpr size_t kWidest = 22;  // a sign, 19 digits, a zero and a point
  Column column(values.size(), values.size() * kWidest);
  for (const int64_t value : values) {
    char reversed[kWidest];
    size_t size = 0;
    uint64_t rest = value < 0 ? 0 - static_cast<uint64_t>(value) : value;
    for (int digit = 0; digit < decimals; ++digit, rest /= 10) reversed[size++] = static_cast<char>('0' + rest % 10);
    if (decimals) reversed[size++] = '.';
    do reversed[size++] = static_cast<char>('0' + rest % 10);
    while (rest /= 10);
    if (value < 0) column.data.push('-');
    while (size) column.data.push(reversed[--size]);
    column.end_row();
  }
  return column;
}

}  // namespace foldless::formats
