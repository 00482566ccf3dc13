PYTHON ?= python3
PORT ?= 5006
BIN := .venv/bin
SCRIPTS := .venv/scripts
VENV := @bash .ci/venv
# Node comes from a wheel, and only the checks need it.
WITH_NODE := PATH="$(CURDIR)/$(SCRIPTS)/node_modules/.bin:$(CURDIR)/$(BIN):$$PATH"
# Each file goes to one of two processes, so that its servers start once. tests/conftest.py orders them.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder --maxfail 3
# The tests start Python many times, and each start would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run check test test-computing test-others test-short test-lowest test-browsers before-pytest kernels test-scripts lint lint-python lint-scripts \
	bench gallery browser dev

run:
	$(VENV) .venv "$(PYTHON)" -e .
	$(BIN)/panel serve dashboard --address 127.0.0.1 --port $(PORT) \
		--allow-websocket-origin localhost:$(PORT) --allow-websocket-origin 127.0.0.1:$(PORT)

# The linters and every test that needs no browser and is not marked as slow.
check: before-pytest
	$(PYTEST) --ignore tests/browser -m "not slow"

test: browser before-pytest
	@$(MAKE) --no-print-directory -j 2 test-computing test-others

# These only compute, so at a low priority they use the time in which the others wait for a page or a server.
COMPUTING := tests/engine tests/networks tests/variants tests/released $(wildcard tests/dashboard/test_plots*.py)
test-computing:
	OPENBLAS_NUM_THREADS=1 nice -n 4 $(BIN)/pytest -q --maxfail 3 -p no:cacheprovider $(COMPUTING)

test-others:
	$(PYTEST) $(addprefix --ignore ,$(COMPUTING))

# Side by side, so that on a new machine the kernels compile while the linters run.
before-pytest: dev
	@$(MAKE) --no-print-directory -j 2 kernels lint-python lint-scripts test-scripts

kernels:
	$(BIN)/python -c "from engine.warmup import use_all_kernels; use_all_kernels()"

test-scripts:
	$(BIN)/node --test --test-reporter=dot "tests/scripts/*.test.js"

# Installs the product as a user would, and plays a run in a browser under both servers.
test-short: browser
	$(VENV) .venv-short "$(PYTHON)" -e . pytest hypothesis playwright axe-playwright-python
	.venv-short/bin/pytest tests/browser/test_servers.py

# The tests once more, with each dependency at the lower bound that pyproject.toml gives it.
test-lowest: browser
	$(VENV) .venv-lowest "$(PYTHON)" -e ".[dev]" \
		$$(sed -n '/^dependencies/,/^dev/s/.*"\([a-z0-9-]*\).*>=\([0-9.]*\).*/\1==\2/p' pyproject.toml)
	.venv-lowest/bin/pytest -n 2 --dist loadfile --no-loadscope-reorder

# Firefox and WebKitGTK, on a virtual display. docs/development.md says what to install.
test-browsers: dev
	SE_OFFLINE=true SE_AVOID_STATS=true xvfb-run -a -s "-screen 0 1600x1000x24" $(BIN)/pytest tests/other_browsers

lint: dev
	@$(MAKE) --no-print-directory -j 2 lint-python lint-scripts

lint-python:
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

lint-scripts:
	$(BIN)/python -m dashboard.protocol.typescript > assets/page/js/messages.d.ts
	@test $(SCRIPTS)/installed -nt Makefile || { $(WITH_NODE) npm install --prefix $(SCRIPTS) --silent \
		--no-package-lock typescript@7.1.2 @biomejs/biome@2.6.11 && touch $(SCRIPTS)/installed; }
	$(WITH_NODE) biome check --error-on-warnings
	$(WITH_NODE) tsc

# make bench ONLY="sampler page" runs some groups; ONLY=memory runs the long one.
bench: dev browser
	$(BIN)/python -m tests.benchmarks $(ONLY)

gallery: dev browser
	$(BIN)/python docs/gallery.py

dev:
	$(VENV) .venv "$(PYTHON)" --upgrade --upgrade-strategy eager -e ".[dev]"

browser:
	@bash .ci/install-chromium
