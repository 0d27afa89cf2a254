PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
LOWEST ?= build/lowest

.PHONY: demo test test-lowest lint validate bench

demo: $(VENV)/installed
	$(BIN)/gisrisk demo

test: $(VENV)/installed
	$(BIN)/pytest -n auto --dist worksteal

test-lowest: $(LOWEST)/installed
	$(LOWEST)/bin/pytest $(or $(ONLY),-n auto --dist worksteal)

lint: $(VENV)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	npx --yes eslint@9.39.1 --config .eslint.config.mjs gisrisk
	$(BIN)/mypy
	$(BIN)/lint-imports

validate: $(VENV)/installed
	$(BIN)/python -m tests.validation

bench: $(VENV)/installed
	$(BIN)/python -m tests.benchmarks $(ONLY)

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@

# pip cannot choose the lowest versions, and uv can. Only wheels count: users have no compiler.
$(LOWEST)/installed: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python -m pip install --quiet uv
	$(LOWEST)/bin/uv pip install --python $(LOWEST)/bin/python --resolution lowest-direct \
		--only-binary :all: --no-binary gisrisk --editable ".[test]"
	touch $@
