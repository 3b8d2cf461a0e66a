// Hands out the parts of one block of memory. With no block, it only measures.
#pragma once

#include <cstddef>

namespace foldless {

struct Scratch {
  char* block;
  size_t used = 0;

  template <class T>
  [[gnu::always_inline]] T* take(size_t count) {
    T* part = block ? reinterpret_cast<T*>(block + used) : nullptr;
    used += (count * sizeof(T) + 63) / 64 * 64;
    return part;
  }
};

}  // namespace foldless
