PYTHON ?= python3
PORT ?= 5006
BIN := .venv/bin

.PHONY: run test lint bench browser

run: .venv/installed
	$(BIN)/panel serve dashboard --address 127.0.0.1 --port $(PORT) \
		--allow-websocket-origin localhost:$(PORT) --allow-websocket-origin 127.0.0.1:$(PORT)

test: lint browser
	$(BIN)/pytest -n 2 --dist worksteal --maxfail 3

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# make bench ONLY="sampler page" runs some groups; ONLY=memory runs the long one.
bench: .venv/installed-dev browser
	$(BIN)/python -m tests.benchmarks $(ONLY)

browser:
	@bash .ci/install-chromium

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet -e .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet -e ".[dev]"
	@touch $@ .venv/installed
