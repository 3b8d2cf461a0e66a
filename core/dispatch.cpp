#include "dispatch.hpp"

#include <cstdlib>
#include <cstring>

namespace foldless {
namespace {

constexpr Path kWidestFirst[] = {Path::avx512, Path::avx2, Path::portable};

bool runs(Path path) {
#if defined(__x86_64__)
  __builtin_cpu_init();
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
  if (path == Path::avx2) return avx2;
  if (path == Path::avx512)
    return avx2 && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
           __builtin_cpu_supports("avx512dq");
#endif
  return path == Path::portable;
}

Path choose() {
  if (const char* wanted = std::getenv("FOLDLESS_SIMD"))
    for (Path path : kWidestFirst)
      if (runs(path) && std::strcmp(wanted, path_name(path)) == 0) return path;
  for (Path path : kWidestFirst)
    if (runs(path)) return path;
  return Path::portable;
}

const Path chosen = choose();

}  // namespace

Path active_path() { return chosen; }

const char* path_name(Path path) { return path == Path::avx512 ? "avx512" : path == Path::avx2 ? "avx2" : "portable"; }

std::vector<std::string> available_paths() {
  std::vector<std::string> names;
  for (Path path : kWidestFirst)
    if (runs(path)) names.emplace_back(path_name(path));
  return names;
}

}  // namespace foldless
