#!/usr/bin/env bash
# Runs the tests on the lowest versions of the dependencies that pyproject.toml allows.
set -euo pipefail
cd "$(dirname "$0")/.."
bin=$PWD/.venv-lowest/bin
"${PYTHON:-python3}" -m venv .venv-lowest
"$bin/pip" install -q "pip>=25.1"
.venv/bin/uv pip compile -q pyproject.toml --extra cluster --extra storage --group build --no-deps \
  --resolution lowest-direct --no-header --no-annotate | grep -v -e ^cmake -e ^ninja >.venv-lowest/lowest.txt
"$bin/pip" install -q -c .venv-lowest/lowest.txt --group build --group test
PATH=$bin:$PATH "$bin/pip" install -q -c .venv-lowest/lowest.txt --no-build-isolation -Cbuild-dir=build/lowest -e .
"$bin/pytest" -n auto --dist loadscope "$@"
