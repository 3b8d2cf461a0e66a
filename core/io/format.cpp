#include "io/format.hpp"

#include <cstring>

namespace foldless::io {
namespace {

bool needs_quotes(std::string_view text, char separator) {
  uint8_t found = 0;  // no early exit, so that the loop is vectorised
  for (const char c : text) found |= (c == separator) | (c == '"') | (c == '\n') | (c == '\r');
  return found;
}

// Leading apostrophes are passed over, so that a reader can always take one off again.
bool is_formula(std::string_view cell) {
  const size_t start = cell.find_first_not_of('\'');
  if (start == cell.npos || cell.size() - start < 2) return false;
  const char first = cell[start];
  if (first == '+' || first == '-') return cell.find_first_not_of("0123456789.", start + 1) != cell.npos;
  return first == '=' || first == '@' || first == '\t' || first == '\r';
}

uint8_t* put(uint8_t* out, std::string_view text) {
  if (!text.empty()) std::memcpy(out, text.data(), text.size());
  return out + text.size();
}

uint8_t* put_quoted(uint8_t* out, std::string_view cell) {
  *out++ = '"';
  if (is_formula(cell)) *out++ = '\'';
  for (const char c : cell) {
    if (c == '"') *out++ = '"';
    *out++ = c;
  }
  *out++ = '"';
  return out;
}

std::string_view whole(ColumnView column) { return {reinterpret_cast<const char*>(column.data), column.bytes()}; }

}  // namespace

std::vector<uint8_t> format_rows(std::span<const ColumnView> columns, char separator) {
  const size_t rows = columns.front().size;
  std::vector<uint8_t> may_need_quotes;
  size_t room = 0;
  for (const ColumnView& column : columns) {
    may_need_quotes.push_back(needs_quotes(whole(column), separator));
    room += may_need_quotes.back() ? 2 * column.bytes() + 4 * rows : column.bytes() + 2 * rows;
  }
  std::vector<uint8_t> text(room);
  uint8_t* out = text.data();
  for (size_t row = 0; row < rows; ++row) {
    for (size_t c = 0; c < columns.size(); ++c) {
      const std::string_view cell = columns[c][row];
      if (may_need_quotes[c] && needs_quotes(cell, separator)) {
        out = put_quoted(out, cell);
      } else {
        if (is_formula(cell)) *out++ = '\'';
        out = put(out, cell);
      }
      *out++ = separator;
    }
    out[-1] = '\n';
  }
  text.resize(out - text.data());
  return text;
}

std::vector<uint8_t> format_fasta(ColumnView names, ColumnView sequences) {
  std::vector<uint8_t> text(names.bytes() + sequences.bytes() + 3 * names.size);
  uint8_t* out = text.data();
  for (size_t row = 0; row < names.size; ++row) {
    *out++ = '>';
    for (const uint8_t c : names[row]) *out++ = c <= ' ' ? '_' : c;
    *out++ = '\n';
    out = put(out, sequences[row]);
    *out++ = '\n';
  }
  return text;
}

Column format_scaled(std::span<const int64_t> values, int decimals) {
  Column column;
  column.offsets.reserve(values.size() + 1);
  column.data.reserve(values.size() * (decimals + 4));
  for (const int64_t value : values) {
    char buffer[48];
    char* const end = buffer + sizeof buffer;
    char* begin = end;
    uint64_t rest = value < 0 ? 0 - static_cast<uint64_t>(value) : value;
    for (int digit = 0; rest || digit <= decimals; ++digit, rest /= 10) {
      if (decimals && digit == decimals) *--begin = '.';
      *--begin = static_cast<char>('0' + rest % 10);
    }
    if (value < 0) *--begin = '-';
    column.add({begin, end});
  }
  return column;
}

}  // namespace foldless::io
