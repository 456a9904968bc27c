PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps
# Bytecode is written here, on all cores, so that starts are quick even where Python is told not to write any.
PRECOMPILE := $(BIN)/python -W ignore -m compileall -qq
PRECOMPILE_PACKAGES := $(PRECOMPILE) -j 0 -x '/(plotly/graph_objs|mypyc?|tests?|testing)/' .venv/lib || true
ENGINE_SOURCES := $(shell grep -rlx --include='*.py' 'import cython' solver; find solver -name '*.pxd')

.PHONY: up test test-checked test-asan mixed-checked mixed-asan bench lint build program

up: program
	@exec $(BIN)/cutoff up $(ARGS)

test: build
	$(BIN)/pytest $(ARGS)

# The solver's tests with every vector index checked, and under AddressSanitizer as well (GCC on Linux).
# Each builds its own copy of the package under build/, and leaves the plain binaries alone.
test-asan mixed-asan: RUNNER = ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc \
	LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)"
BUILD_FLAVOUR = CUTOFF_BUILD=$(1) $(BIN)/python setup.py --quiet build --build-lib build/$(1)/lib
test-checked test-asan: test-%: build
	$(call BUILD_FLAVOUR,$*)
	$(RUNNER) $(BIN)/pytest --capture=sys -o pythonpath="build/$*/lib ." $(or $(ARGS),tests/solver)

# The long form of the mixed property test, on the same two builds.
mixed-checked mixed-asan: mixed-%: build
	$(call BUILD_FLAVOUR,$*)
	$(RUNNER) $(BIN)/python -m bench.mixed --build build/$*/lib $(ARGS)

bench: build .venv/peers
	$(BIN)/python -m bench.speed $(ARGS)

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

build: .venv/dev-installed program

program: .venv/built
	@$(PRECOMPILE) api cli solver store worker

.venv/installed: requirements.lock pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(INSTALL) --no-compile -r requirements.lock
	CUTOFF_BUILD=skip $(INSTALL) --no-build-isolation --editable .
	@$(PRECOMPILE_PACKAGES)
	touch $@

.venv/dev-installed: requirements-dev.lock client/pyproject.toml | .venv/installed
	$(INSTALL) --no-compile -r requirements-dev.lock
	$(INSTALL) --no-build-isolation --editable ./client
	@$(PRECOMPILE_PACKAGES)
	touch $@

.venv/built: .venv/installed setup.py $(ENGINE_SOURCES)
	@echo 'Compiling the engine, which takes about two minutes the first time.'
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@

.venv/peers: .venv/installed bench/requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps -r bench/requirements.txt
	touch $@
