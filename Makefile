PYTHON ?= python3
CONSTRAINTS ?= constraints.txt
BIN = .venv/bin
UNCOMPILED = tests/solvers/moves tests/solvers/test_uncompiled.py
INSTALL = $(BIN)/python -m pip install $(addprefix -c ,$(CONSTRAINTS))

.PHONY: run test lint constraints

run: .venv/installed
	$(BIN)/lrp

# The solver is compiled first, or each worker would compile it for itself.
# Three workers keep two cores busy while one waits for the browser. BLAS's threads would only spin.
# The second run is uncompiled, where every index is checked and inner functions can be called.
test: export OPENBLAS_NUM_THREADS = 1
test: .venv/installed-dev
	$(BIN)/python -c 'from lrp_core.solvers.jit.warm_up import warm_up; [ready.wait() for ready in warm_up().values()]'
	$(BIN)/pytest -n 3 --dist worksteal $(addprefix --ignore ,$(UNCOMPILED))
	NUMBA_DISABLE_JIT=1 $(BIN)/pytest -n 2 $(UNCOMPILED)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Needs uv. It keeps the versions that are listed, unless UPGRADE=--upgrade is given.
constraints:
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 $(UPGRADE) \
		--quiet --no-annotate --custom-compile-command "make constraints" -o constraints.txt

$(BIN)/python:
	$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed: make PYTHON=python3.12" * (sys.version_info < (3, 11)) or 0)'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml $(CONSTRAINTS) | $(BIN)/python
	$(INSTALL) -e .
	touch $@

.venv/installed-dev: pyproject.toml $(CONSTRAINTS) | $(BIN)/python
	$(INSTALL) -e ".[dev]"
	touch $@ .venv/installed
