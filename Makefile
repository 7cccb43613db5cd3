# Each target sets up what it needs in .venv. That takes Python 3.11 or later and a C++17 compiler.
PYTHON ?= python3
VENV ?= .venv
# Other versions lay the code out differently.
CLANG_FORMAT ?= clang-format-14
BIN := $(VENV)/bin
KERNELS := CMakeLists.txt $(wildcard src/pairwright/kernels/*/*.[ch]pp)
PYTEST := pytest -q -n auto --dist worksteal

export OPENBLAS_NUM_THREADS := 1
# Libraries are compiled to bytecode as they are first used, which is sooner than all at install.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint unit sanitize oldest bench bench-quick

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
ifneq ($(shell command -v $(CLANG_FORMAT)),)
	$(CLANG_FORMAT) --dry-run --Werror $(filter %pp,$(KERNELS))
else
	@echo "The C++ format is not checked: $(CLANG_FORMAT) is not installed."
endif

unit: $(VENV)/.test
	$(BIN)/$(PYTEST)

# The tests that work the kernels hardest, on a second build with AddressSanitizer and UBSan. It needs GCC on Linux.
# That build has an environment of its own, which borrows the libraries of the first.
PRINT_SITE := import site; print(site.getsitepackages()[0])
SANITIZED := tests/engine/test_branch_and_cut.py tests/matching tests/twostage/dynamic tests/twostage/tree \
	tests/twostage/matching/test_matching_plans.py tests/read/test_any_bytes.py
MOSTLY_HIGHS := mip or equal_weights or weighted_methods or structure or fallbacks or keeps_the_bound_true
sanitize: $(VENV)/.test
ifeq ($(shell uname), Linux)
	$(BIN)/python -m venv --without-pip build/sanitized
	CXX=g++ $(BIN)/pip --python build/sanitized/bin/python install -q --no-deps --force-reinstall . \
		-C cmake.define.PAIRWRIGHT_SANITIZE=ON -C build-dir=build/sanitized-objects
	$(BIN)/python -c '$(PRINT_SITE)' > "$$(build/sanitized/bin/python -c '$(PRINT_SITE)')/libraries.pth"
	LD_PRELOAD="$$(g++ -print-file-name=libasan.so) $$(g++ -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS=detect_leaks=0 build/sanitized/bin/python -m $(PYTEST) --capture=sys $(SANITIZED) \
		-k 'not ($(MOSTLY_HIGHS))'
else
	@echo "The sanitizers run on Linux only."
endif

# The tests on the lowest version of everything that pyproject.toml allows, the build's own needs included.
OLDEST := build/oldest
UV_INSTALL := $(BIN)/uv pip install -q --python $(OLDEST)
PRINT_BUILD_NEEDS := import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["build-system"]["requires"], sep="\n")
oldest: $(VENV)/.package
	$(BIN)/pip install -q uv
	$(BIN)/uv venv -q --clear --python $(BIN)/python $(OLDEST)
	$(BIN)/python -c '$(PRINT_BUILD_NEEDS)' > $(OLDEST)/build.txt
	$(BIN)/uv pip compile -q --python $(OLDEST) --resolution lowest-direct --all-extras --no-deps \
		pyproject.toml $(OLDEST)/build.txt -o $(OLDEST)/lowest.txt
	$(UV_INSTALL) -r $(OLDEST)/lowest.txt --group test cmake ninja
	$(UV_INSTALL) --no-build-isolation --no-deps --editable . -C build-dir=$(OLDEST)/objects
	$(OLDEST)/bin/$(PYTEST)

# Reports go to build/benchmarks. The comparison with LEMON needs its headers (Debian: liblemon-dev).
BENCHMARKS := race plain flows sums objectives risk distances reading growth stopping methods planning trees streaming
bench: $(VENV)/.bench
	for name in $(BENCHMARKS); do $(BIN)/python benchmarks/$$name.py || exit 1; done

bench-quick: $(VENV)/.bench
	$(BIN)/python benchmarks/race.py --quick

$(VENV)/.package: pyproject.toml $(KERNELS)
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install -q "pip>=25.1"
	$(BIN)/pip install -q --editable .
	$(BIN)/python -m compileall -q src
	touch $@

$(VENV)/.test $(VENV)/.bench: $(VENV)/.%: $(VENV)/.package
	$(BIN)/pip install -q --no-compile --group $*
	touch $@
