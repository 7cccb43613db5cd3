# Each target sets up what it needs in .venv. That takes Python 3.11 or later and a C++17 compiler.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
KERNELS := CMakeLists.txt $(wildcard src/pairwright/kernels/*pp)

.PHONY: demo test lint unit sanitize bench bench-quick

demo: $(VENV)/.package
	$(BIN)/pairwright match examples/students/preferences.csv --join examples/students/students.csv \
		--capacities examples/students/projects.csv --quotas examples/students/quotas.csv
	$(BIN)/pairwright plan matching examples/freight/loads.csv --probabilities examples/freight/outlook.csv

test: lint unit sanitize

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

unit: $(VENV)/.test
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --dist worksteal

# The tests that work the kernels hardest, on a second build with AddressSanitizer and UBSan. It needs GCC on Linux.
# Python runs with -S so that this build is found, and not the editable one.
SANITIZED := tests/engine tests/quota/test_exact_methods.py tests/quota/test_colored_fixtures.py \
	tests/quota/test_colored_guarantees.py tests/twostage/test_chain_forest.py tests/twostage/test_trees.py \
	tests/twostage/test_matching_plans.py tests/reading/test_any_bytes.py
sanitize: $(VENV)/.test
ifeq ($(shell uname), Linux)
	CXX=g++ $(BIN)/pip install -q --no-deps --upgrade --target build/sanitized . \
		-C cmake.define.PAIRWRIGHT_SANITIZE=ON -C build-dir=build/sanitized-objects
	LD_PRELOAD="$$(g++ -print-file-name=libasan.so) $$(g++ -print-file-name=libstdc++.so)" \
	ASAN_OPTIONS=detect_leaks=0 OPENBLAS_NUM_THREADS=1 \
	PYTHONPATH="$(CURDIR)/build/sanitized:$$($(BIN)/python -c 'import site; print(site.getsitepackages()[0])')" \
		$(BIN)/python -S -m pytest -q --capture=sys $(SANITIZED)
else
	@echo "The sanitizers run on Linux only."
endif

# Reports go to build/benchmarks. The comparison with LEMON needs its headers (Debian: liblemon-dev).
bench: $(VENV)/.bench
	for name in race plain growth methods planning streaming; do $(BIN)/python benchmarks/$$name.py || exit 1; done

bench-quick: $(VENV)/.bench
	$(BIN)/python benchmarks/race.py --quick

$(VENV)/.package: pyproject.toml $(KERNELS)
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install -q "pip>=25.1"
	$(BIN)/pip install -q --editable .
	$(BIN)/python -m compileall -q src
	touch $@

$(VENV)/.test $(VENV)/.bench: $(VENV)/.%: $(VENV)/.package
	$(BIN)/pip install -q --group $*
	touch $@
