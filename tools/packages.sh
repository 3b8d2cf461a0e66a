#!/usr/bin/env bash
# Installs the last commit from an sdist, a wheel and a git URL, each outside the checkout, and runs the main job.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

git clone -q "$root" source
"${PYTHON:-python3}" -m venv builder
builder/bin/pip install -q build
builder/bin/python -m build --outdir dist source >/dev/null

for package in dist/*.whl dist/*.tar.gz "git+file://$root"; do
  "${PYTHON:-python3}" -m venv --clear user
  user/bin/pip install -q "$package"
  user/bin/foldless design --length 20 --distance 5 --count 30000 -o words.fasta --report words.html
  user/bin/foldless check words.fasta --spec words.json >/dev/null
  echo "works: $package"
done
