// The text of a file to columns. Lines end with a line feed alone.
#pragma once

#include <optional>

#include "formats/column.hpp"

namespace foldless::formats {

struct Table {
  Column cells;
  Buffer<int64_t> lines;    // from 1
  Buffer<int64_t> columns;  // from 0
};

// The cells that are not blank, trimmed, of a text without quotes. With '\n' as separator, its lines.
Table split_cells(std::string_view text, char separator);

struct NamedWords {
  Column names;
  Column words;
};

// Two columns of the lines after the first `skipped`. There is no result unless each line has `width` cells, a name,
// a word of A, C, G and T, and nothing else that may be a sequence or needs a closer look.
std::optional<NamedWords> split_plain_rows(std::string_view text, size_t skipped, char separator, size_t width,
                                           size_t name_column, size_t word_column);

struct Fasta {
  Column names;
  Column bodies;            // with their line feeds, so that a bad letter can be placed
  Buffer<int64_t> numbers;  // the line of each header, from 1
  size_t comments = 0;      // lines that start with ';' or '#'
};

// A name is the header's first word, or all of it. Text before the first header is left out.
Fasta split_fasta(std::string_view text, bool whole_headers);

// What a cell holds. The same bits are named in foldless/formats/oligos/cells.py.
enum Trait : uint8_t {
  kUpper = 1,
  kLower = 2,
  kUracil = 4,
  kDegenerate = 8,
  kOther = 16,         // neither an IUPAC letter nor white space
  kModification = 32,  // a character that vendors' modifications are written with
  kGap = 64,           // a space or tab inside
  kBreak = 128         // a line feed inside
};

struct Scan {
  Column letters;  // without white space, in upper case, T for U
  Buffer<uint8_t> traits;
};

// Whether it is A, C, G and T alone, in upper case.
bool is_plain(std::string_view text);

Scan scan_cells(ColumnView cells);

struct BaseCounts {
  Buffer<uint16_t> total;  // of A, C, G, T and N
  Buffer<uint16_t> run;    // the most of them in a row
};

// Of the letters that scan_cells gives. The counts saturate.
BaseCounts count_bases(ColumnView letters);

}  // namespace foldless::formats
