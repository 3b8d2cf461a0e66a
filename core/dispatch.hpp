// Chooses the vector path once, at load.
#pragma once

#include <string>
#include <vector>

namespace foldless {

enum class Path { portable, avx2, avx512 };

// The path in use: the widest that the CPU runs, unless FOLDLESS_SIMD names another that it runs.
Path active_path();
const char* path_name(Path path);
std::vector<std::string> available_paths();

}  // namespace foldless

// Declares a function of a *.simd.cpp file in the namespace of each path.
#define SIMD_DECLARE(...) \
  namespace portable {    \
  __VA_ARGS__;            \
  }                       \
  namespace avx2 {        \
  __VA_ARGS__;            \
  }                       \
  namespace avx512 {      \
  __VA_ARGS__;            \
  }

// The active path's version of a function declared with SIMD_DECLARE.
#if defined(__x86_64__)
#define SIMD_PICK(name)                                             \
  (foldless::active_path() == foldless::Path::avx512 ? avx512::name \
   : foldless::active_path() == foldless::Path::avx2 ? avx2::name   \
                                                     : portable::name)
#else
#define SIMD_PICK(name) (portable::name)
#endif
