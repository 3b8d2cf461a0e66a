#!/usr/bin/env bash
# Compiles every kernel with clang, and for aarch64. Debian's packages: clang, g++-aarch64-linux-gnu.
set -euo pipefail
cd "$(dirname "$0")/.."

compile() {
  local name=$1
  shift
  cmake -S . -B "build/$name" -G Ninja -DCMAKE_BUILD_TYPE=Release -DFOLDLESS_KERNELS_ONLY=ON "$@" >/dev/null
  ninja --quiet -C "build/$name"
  echo "$name: compiled"
}

compile clang -DCMAKE_CXX_COMPILER=clang++
compile aarch64 -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64
