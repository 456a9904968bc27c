PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps
PRECOMPILE := $(BIN)/python -W ignore -m compileall -qq
# Bytecode for just what gets imported, so that starts are quick even where Python is told not to write any.
WARM_UP := PYTHONDONTWRITEBYTECODE= $(BIN)/python -c
LIBRARIES := alembic.command, celery.apps.worker, fastapi_offline, jinja2, kombu.transport.redis, prometheus_client, \
	psutil, psycopg, pydantic_settings, sqlalchemy.dialects.postgresql, typer, uvicorn
ENGINE_SOURCES := $(wildcard building/*.py building/*.h) $(shell grep -rlx --include='*.py' 'import cython' solver; find solver -name '*.pxd')

.PHONY: up test test-checked test-asan mixed-checked mixed-asan bench lint wheel build program

up: program
	@exec $(BIN)/cutoff up $(ARGS)

test: build
	$(BIN)/pytest $(or $(ARGS),--numprocesses=auto --maxprocesses=8 --dist=loadfile)

# The solver's tests with every vector index checked, and under AddressSanitizer as well (GCC on Linux).
# Each builds its own copy of the package under build/, and leaves the plain binaries alone.
test-asan mixed-asan: RUNNER = ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc \
	LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)"
BUILD_FLAVOUR = CUTOFF_BUILD=$(1) $(BIN)/python setup.py --quiet build --build-lib build/$(1)/lib
test-checked test-asan: test-%: build
	$(call BUILD_FLAVOUR,$*)
	$(RUNNER) $(BIN)/pytest --capture=sys -o pythonpath="build/$*/lib . client" $(or $(ARGS),tests/solver)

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

# For every Linux whose C and C++ libraries are no older than this machine's, and for this version of Python.
wheel: program .venv/wheel-tools
	find build/release -path '*/lib.*' -type f ! -name '*.so' -delete
	rm -rf build/wheel
	$(BIN)/python -m pip wheel --quiet --disable-pip-version-check --no-deps --no-build-isolation --wheel-dir build/wheel .
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/auditwheel repair --strip --wheel-dir dist build/wheel/*.whl

build: ALSO = .venv/dev-installed
build: program

# The engine compiles while pip installs.
program:
	@$(MAKE) --no-print-directory --silent --jobs=2 .venv/built .venv/installed $(ALSO)
	@$(PRECOMPILE) api cli solver store worker

.venv/compilers: requirements.lock
	echo 'Making a Python environment in .venv.'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(INSTALL) --no-compile --constraint requirements.lock Cython setuptools
	touch $@

.venv/built: setup.py $(ENGINE_SOURCES) .venv/compilers
	PYTHONDONTWRITEBYTECODE= $(BIN)/python setup.py --quiet build_ext --inplace
	touch $@

.venv/installed: pyproject.toml .venv/compilers
	echo 'Installing the libraries.'
	$(INSTALL) --no-compile -r requirements.lock
	CUTOFF_BUILD=skip $(INSTALL) --no-build-isolation --editable .
	$(WARM_UP) 'import $(LIBRARIES)'
	touch $@

.venv/dev-installed: requirements-dev.lock client/pyproject.toml | .venv/installed
	$(INSTALL) --no-compile -r requirements-dev.lock
	$(INSTALL) --no-build-isolation --editable ./client
	$(WARM_UP) 'import httpx, hypothesis, playwright.sync_api, pytest, schemathesis.cli, xdist'
	touch $@

.venv/wheel-tools: building/requirements.txt | .venv/installed
	$(INSTALL) -r building/requirements.txt
	touch $@

.venv/peers: .venv/installed bench/requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps -r bench/requirements.txt
	touch $@
