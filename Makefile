PYTHON ?= python3
PORT ?= 5006
BIN := .venv/bin
SCRIPTS := .venv/scripts
VENV := @bash .ci/venv
# Node comes from a wheel, and only the checks need it.
WITH_NODE := PATH="$(CURDIR)/$(SCRIPTS)/node_modules/.bin:$(CURDIR)/$(BIN):$$PATH"

.PHONY: run test test-short test-lowest lint bench gallery browser dev

run:
	$(VENV) .venv "$(PYTHON)" -e .
	$(BIN)/panel serve dashboard --address 127.0.0.1 --port $(PORT) \
		--allow-websocket-origin localhost:$(PORT) --allow-websocket-origin 127.0.0.1:$(PORT)

# On a new machine the kernels compile while the linters run.
test: dev browser
	$(BIN)/python -c "from engine.warmup import use_all_kernels; use_all_kernels()" & \
		$(MAKE) --no-print-directory -o dev lint; status=$$?; wait; exit $$status
	$(BIN)/node --test --test-reporter=dot "tests/scripts/*.test.js"
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist worksteal --maxfail 3

# Installs the product as a user would, and plays a run in a browser under both servers.
test-short: browser
	$(VENV) .venv-short "$(PYTHON)" -e . pytest hypothesis playwright axe-playwright-python
	.venv-short/bin/pytest tests/browser/test_servers.py

# The tests once more, with each dependency at the lower bound that pyproject.toml gives it.
test-lowest: browser
	$(VENV) .venv-lowest "$(PYTHON)" -e ".[dev]" \
		$$(sed -n '/^dependencies/,/^dev/s/.*"\([a-z0-9]*\).*>=\([0-9.]*\).*/\1==\2/p' pyproject.toml)
	.venv-lowest/bin/pytest -n 2 --dist worksteal

lint: dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/python -m dashboard.protocol.typescript > assets/page/js/messages.d.ts
	@test $(SCRIPTS)/installed -nt Makefile || { $(WITH_NODE) npm install --prefix $(SCRIPTS) --silent \
		--no-package-lock typescript@7.1.2 @biomejs/biome@2.6.11 && touch $(SCRIPTS)/installed; }
	$(WITH_NODE) biome check --error-on-warnings
	$(WITH_NODE) tsc

# make bench ONLY="sampler page" runs some groups; ONLY=memory runs the long one.
bench: dev browser
	$(BIN)/python -m tests.benchmarks $(ONLY)

gallery: dev
	$(BIN)/python docs/gallery.py

dev:
	$(VENV) .venv "$(PYTHON)" --upgrade --upgrade-strategy eager -e ".[dev]"

browser:
	@bash .ci/install-chromium
