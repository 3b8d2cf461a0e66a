// Many strings in two arrays, as the Python class Texts holds them.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace foldless::io {

struct ColumnView {
  const uint8_t* data;
  const int64_t* offsets;
  size_t size;

  std::string_view operator[](size_t row) const {
    return {reinterpret_cast<const char*>(data) + offsets[row], static_cast<size_t>(offsets[row + 1] - offsets[row])};
  }
  size_t bytes() const { return static_cast<size_t>(offsets[size]); }
};

struct Column {
  std::vector<uint8_t> data;
  std::vector<int64_t> offsets{0};

  void append(std::string_view text) {
    const auto* begin = reinterpret_cast<const uint8_t*>(text.data());
    data.insert(data.end(), begin, begin + text.size());
  }
  void end_row() { offsets.push_back(static_cast<int64_t>(data.size())); }
  void add(std::string_view text) {
    append(text);
    end_row();
  }
};

}  // namespace foldless::io
