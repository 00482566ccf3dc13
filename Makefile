PYTHON ?= python3
PORT ?= 5006
BIN := .venv/bin
SCRIPTS := .venv/scripts
# Node comes from a wheel, and only the checks need it.
WITH_NODE := PATH="$(CURDIR)/$(SCRIPTS)/node_modules/.bin:$(CURDIR)/$(BIN):$$PATH"

.PHONY: run test test-lowest lint bench browser

run: .venv/installed
	$(BIN)/panel serve dashboard --address 127.0.0.1 --port $(PORT) \
		--allow-websocket-origin localhost:$(PORT) --allow-websocket-origin 127.0.0.1:$(PORT)

test: lint browser
	$(BIN)/node --test --test-reporter=dot "tests/scripts/*.test.js"
	$(BIN)/pytest -n 2 --dist worksteal --maxfail 3

# The tests once more, with each dependency at the lower bound that pyproject.toml gives it.
test-lowest: browser
	$(PYTHON) -m venv --clear .venv-lowest
	sed -n '/^dependencies/,/^dev/s/.*"\([a-z0-9]*\).*>=\([0-9.]*\).*/\1==\2/p' pyproject.toml > .venv-lowest/pins
	.venv-lowest/bin/pip install --quiet --constraint .venv-lowest/pins -e ".[dev]"
	.venv-lowest/bin/pytest -n 2 --dist worksteal

lint: .venv/installed-dev $(SCRIPTS)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(WITH_NODE) biome check --error-on-warnings
	$(WITH_NODE) tsc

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

$(SCRIPTS)/installed: Makefile | .venv/installed-dev
	$(WITH_NODE) npm install --prefix $(SCRIPTS) --silent --no-package-lock typescript@7.1.2 @biomejs/biome@2.6.11
	@touch $@
