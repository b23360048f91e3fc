PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lab export

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.run: settings.ini | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.dev: settings.ini | $(BIN)/python
	$(BIN)/pip install --quiet --editable ".[lab,dev]"
	touch $@ .venv/.run

demo: .venv/.run
	$(BIN)/pwl-nb demo

lab: .venv/.dev
	$(BIN)/jupyter lab nbs/index.ipynb

export: .venv/.dev
	$(BIN)/nbdev-export

test: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -q
	$(BIN)/nbdev-test --n-workers 2
