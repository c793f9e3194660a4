PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test kernels

demo: kernels
	$(BIN)/bicrest demo

test: kernels
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest

kernels: .venv/installed
	$(BIN)/python setup.py -q build_ext --inplace

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q --upgrade "pip>=25.1"
	$(BIN)/pip install -q --group dev -e .
	touch $@
