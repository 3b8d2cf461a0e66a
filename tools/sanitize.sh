#!/usr/bin/env bash
# Runs the tests on a build with ASan and UBSan (GCC on Linux), then those of the vector kernels on each other path
# that this CPU has. Arguments go to pytest, and leave the other paths out.
set -euo pipefail
cd "$(dirname "$0")/.."
bin=$PWD/.venv-sanitize/bin
"${PYTHON:-python3}" -m venv .venv-sanitize
"$bin/pip" install -q "pip>=25.1"
"$bin/pip" install -q --group build --group test
PATH=$bin:$PATH "$bin/pip" install -q --no-build-isolation -Cbuild-dir=build/sanitize \
  -Ccmake.define.FOLDLESS_SANITIZE=ON -Cinstall.strip=false -e .

# Python is not built with ASan, so its runtime must load first, and the C++ one for exceptions to work.
sanitized() {
  LD_PRELOAD="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)" \
    ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=print_stacktrace=1 "$@"
}
run_tests() {
  sanitized "$bin/pytest" -n auto --dist loadscope --capture=sys \
    --ignore tests/audit/report --ignore tests/test_docs.py -k "not TestLongRuns" "$@"
}

run_tests "$@"
[ $# -eq 0 ] || exit 0
for path in $(sanitized "$bin/python" -c "from foldless._core import *; print(*set(available_paths()) - {simd_path()})"); do
  echo "Vector path: $path"
  FOLDLESS_SIMD=$path run_tests tests/thermo tests/distance tests/theory/test_nussinov.py \
    tests/demux/test_decoder.py tests/storage/test_decode.py tests/rules/test_amplicons.py \
    tests/rules/test_primer_dimers.py tests/systems
done
