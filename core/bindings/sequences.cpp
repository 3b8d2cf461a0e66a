// Moves text between Python strings and flat arrays.
#include <algorithm>
#include <charconv>
#include <cstring>
#include <string>

#include "bindings/arrays.hpp"
#include "random.hpp"

namespace foldless::sequences {
namespace {

nb::object pack(nb::list strings) {
  const size_t count = strings.size();
  std::vector<int64_t> offsets(count + 1);
  std::vector<uint8_t> blob;
  for (size_t i = 0; i < count; ++i) {
    PyObject* item = PyList_GET_ITEM(strings.ptr(), i);
    Py_ssize_t size = 0;
    const char* text = PyUnicode_Check(item) ? PyUnicode_AsUTF8AndSize(item, &size) : nullptr;
    if (!text) {
      PyErr_Clear();
      return nb::none();
    }
    if (i == 0) blob.reserve(count * std::min<size_t>(size, 256));
    blob.insert(blob.end(), text, text + size);
    offsets[i + 1] = static_cast<int64_t>(blob.size());
  }
  return nb::make_tuple(to_numpy(std::move(blob)), to_numpy(std::move(offsets)));
}

using Letters = int8_t __attribute__((vector_size(16)));

// Turns letters into base codes as TO_CODES does, a whole vector at a time. Returns whether all were bases.
bool encode_bases(uint8_t* text, size_t size) {
  Letters letters, are_bases = Letters{} - 1;
  for (size_t at = 0; at < size; at += sizeof(Letters)) {
    std::memcpy(&letters, text + at, sizeof(Letters));
    const Letters upper = letters & ~0x20, t = (upper == 'T') | (upper == 'U'), c = upper == 'C', g = upper == 'G';
    are_bases &= (upper == 'A') | t | c | g;
    letters = (t & 1) | (c & 2) | (g & 3);
    std::memcpy(text + at, &letters, sizeof(Letters));
  }
  return !std::memchr(&are_bases, 0, sizeof(Letters));
}

// The base codes of strings[start:stop], or None unless each is plain text of 1 to `longest` bases.
nb::object pack_bases(nb::list strings, size_t start, size_t stop, size_t longest) {
  stop = std::min(stop, strings.size());
  const std::span<PyObject*> items(PySequence_Fast_ITEMS(strings.ptr()) + std::min(start, stop),
                                   stop - std::min(start, stop));
  std::vector<int64_t> offsets(items.size() + 1);
  for (size_t i = 0; i < items.size(); ++i) {
    if (!PyUnicode_Check(items[i]) || !PyUnicode_IS_COMPACT_ASCII(items[i])) return nb::none();
    const size_t length = PyUnicode_GET_LENGTH(items[i]);
    if (length < 1 || length > longest) return nb::none();
    offsets[i + 1] = offsets[i] + length;
  }
  std::vector<uint8_t> codes(offsets.back() + sizeof(Letters), 'A');
  for (size_t i = 0; i < items.size(); ++i)
    std::memcpy(&codes[offsets[i]], PyUnicode_DATA(items[i]), offsets[i + 1] - offsets[i]);
  if (!encode_bases(codes.data(), offsets.back())) return nb::none();
  codes.resize(offsets.back());
  return nb::make_tuple(to_numpy(std::move(codes)), to_numpy(std::move(offsets)));
}

nb::object take(In<uint8_t> blob, In<int64_t> offsets, In<int64_t> rows) {
  std::vector<int64_t> ends(rows.size() + 1);
  for (size_t i = 0; i < rows.size(); ++i) {
    if (rows(i) < 0 || static_cast<size_t>(rows(i)) + 1 >= offsets.size()) throw nb::index_error("no such row");
    ends[i + 1] = ends[i] + offsets(rows(i) + 1) - offsets(rows(i));
  }
  std::vector<uint8_t> taken(ends.back());
  for (size_t i = 0; i < rows.size(); ++i)
    std::copy_n(blob.data() + offsets(rows(i)), ends[i + 1] - ends[i], taken.data() + ends[i]);
  return nb::make_tuple(to_numpy(std::move(taken)), to_numpy(std::move(ends)));
}

Out<uint8_t> translate(In<uint8_t> blob, nb::bytes table) {
  if (table.size() != 256) throw nb::value_error("a table has 256 entries");
  const auto* entries = static_cast<const uint8_t*>(table.data());
  return to_numpy(without_gil([&] {
    std::vector<uint8_t> translated(blob.size());
    std::transform(blob.data(), blob.data() + blob.size(), translated.begin(), [=](uint8_t b) { return entries[b]; });
    return translated;
  }));
}

nb::object numbered(nb::bytes prefix, uint64_t first, size_t count) {
  std::vector<int64_t> offsets(count + 1);
  const size_t widest = prefix.size() + std::to_string(first + count).size();
  std::vector<uint8_t> blob(count * widest);
  const char* lead = prefix.c_str();
  const size_t lead_size = prefix.size();
  without_gil([&] {
    char* const begin = reinterpret_cast<char*>(blob.data());
    for (size_t i = 0; i < count; ++i) {
      char* const digits = std::copy_n(lead, lead_size, begin + offsets[i]);
      offsets[i + 1] = std::to_chars(digits, begin + blob.size(), first + i).ptr - begin;
    }
  });
  blob.resize(offsets.back());
  return nb::make_tuple(to_numpy(std::move(blob)), to_numpy(std::move(offsets)));
}

// Manifests store this sum, so it must never change.
uint64_t hash_sum(In<uint8_t> words, In<int64_t> offsets) {
  return without_gil([&] {
    uint64_t sum = 0;
    for (size_t row = 0; row + 1 < offsets.size(); ++row) {
      const auto word = row_of(words, offsets, row);
      uint64_t hash = mix64(word.size());
      for (size_t at = 0; at < word.size(); at += 32) {
        uint64_t packed = 0;
        for (const uint8_t code : word.subspan(at, std::min<size_t>(32, word.size() - at))) packed = packed << 2 | code;
        hash = mix64(hash ^ packed);
      }
      sum += hash;
    }
    return sum;
  });
}

}  // namespace

void bind(nb::module_ m) {
  m.def("hash_sum", &hash_sum, "words"_a, "offsets"_a);
  m.def("pack", &pack, "strings"_a);
  m.def("pack_bases", &pack_bases, "strings"_a, "start"_a, "stop"_a, "longest"_a);
  m.def("take", &take, "blob"_a, "offsets"_a, "rows"_a);
  m.def("translate", &translate, "blob"_a, "table"_a);
  m.def("numbered", &numbered, "prefix"_a, "first"_a, "count"_a);
}

}  // namespace foldless::sequences
