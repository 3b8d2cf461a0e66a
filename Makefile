# Needs Python 3.11 or later with venv, and a C++20 compiler. All else is installed into .venv.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)
# Bytecode is cached for what is imported, not for all that is installed: that starts sooner.
export PYTHONDONTWRITEBYTECODE :=
INSTALL := $(BIN)/pip install -q --no-compile -c requirements.lock
CLANG_FORMAT ?= $(shell command -v clang-format-19)
CPP := $(shell find core tools -name "*.[ch]pp")
CORE := CMakeLists.txt $(shell find core -type f)

.PHONY: run test lint format docs lock lowest bench codes fit evidence sanitize fuzz portability packages

run: .venv/built
	$(BIN)/foldless design --length 20 --distance 5 --count 1000 -o words.fasta
	$(BIN)/foldless check words.fasta --spec words.json

test: .venv/built .venv/group-test
	$(BIN)/pytest -n auto --dist loadscope

lint: .venv/built .venv/group-test .venv/group-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python .ci/check_stubs.py
	$(if $(CLANG_FORMAT),$(CLANG_FORMAT) --dry-run --Werror $(CPP),@echo "The C++ was not checked; install clang-format-19")

format: .venv/group-lint
	$(BIN)/ruff format .
	$(or $(CLANG_FORMAT),clang-format-19) -i $(CPP)

docs: .venv/built .venv/group-docs
	$(BIN)/mkdocs build --strict

lock: .venv/group-lock
	$(BIN)/uv pip compile -q pyproject.toml --universal --python-version 3.11 --no-header --no-annotate \
	  $(foreach group,build test fit lint docs lock,--group $(group)) -o requirements.lock

lowest: .venv/group-lock
	PYTHON=$(PYTHON) tools/lowest.sh

bench: .venv/built .venv-peers/ready
	$(BIN)/python benchmarks/all.py

codes:
	mkdir -p build
	$(CXX) -O3 -std=c++20 -Icore tools/codes/main.cpp -o build/find-codes
	build/find-codes 3000 > build/codes.txt
	mv build/codes.txt src/foldless/search/algebraic/codes.txt

MELTS ?= ../shared/data/melts
fit: .venv/built .venv/group-fit
	$(BIN)/python tools/fit/fit.py $(MELTS)
	$(BIN)/python tools/fit/report.py $(MELTS) docs/images/melts.png

OUTCOMES ?= ../shared/data/outcomes
evidence: .venv/built .venv/group-fit
	$(BIN)/python tools/fit/self_priming.py $(OUTCOMES)
	$(BIN)/python tools/fit/evidence.py $(OUTCOMES) $(MELTS) docs/images/evidence.png

fuzz: .venv/built .venv/group-test
	FOLDLESS_FUZZ_ROUNDS=$(or $(ROUNDS),300) $(BIN)/pytest -n auto $(shell grep -rl --include='test_*.py' FOLDLESS_FUZZ_ROUNDS tests)

sanitize:
	PYTHON=$(PYTHON) tools/sanitize.sh

portability: .venv/group-build
	tools/portability.sh

packages:
	PYTHON=$(PYTHON) tools/packages.sh

.venv/ready:
	$(PYTHON) -m venv .venv
	$(INSTALL) "pip>=25.1"
	touch $@

.PRECIOUS: .venv/group-%
.venv/group-%: pyproject.toml requirements.lock | .venv/ready
	$(INSTALL) --group $*
	touch $@

.venv/built: .venv/group-build $(CORE)
	$(INSTALL) --no-build-isolation -Cbuild-dir=build/editable -e .
	touch $@

# The peers' licences and pins are not ours, so they get an environment of their own.
.venv-peers/ready: pyproject.toml | .venv/ready
	$(PYTHON) -m venv .venv-peers
	$(BIN)/pip --python .venv-peers/bin/python install -q --group peers
	touch $@
