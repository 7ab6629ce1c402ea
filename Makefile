PYTHON ?= python3
BIN := .venv/bin

.PHONY: install lab test test-browser test-live soundness lint refresh errata benchmarks

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "peakhour needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --disable-pip-version-check --constraint constraints.txt --editable '.[notes,test,dev]'
	touch $@

node_modules/installed: package.json package-lock.json
	npm ci --no-audit --no-fund --ignore-scripts
	touch $@

lab: install
	$(BIN)/peakhour lab

test: install
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4

test-browser: install
	$(BIN)/python -m pytest browser_tests

test-live: install
	PEAKHOUR_EXHAUSTIVE=1 $(BIN)/python -m pytest tests/peakhour/live/test_rehearsal.py browser_tests/live_in_full.py

soundness: install
	$(BIN)/python -m pip install --disable-pip-version-check --quiet --constraint constraints.txt --editable '.[soundness]'
	$(BIN)/python tools/soundness.py
	PEAKHOUR_EXHAUSTIVE=1 $(BIN)/python -m pytest tests/derivations/papers/test_mutation.py --numprocesses 2 --dist load

lint: install node_modules/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npx --no-install biome ci --error-on-warnings
	npx --no-install tsc

refresh: install
	$(BIN)/python tools/refresh_lessons.py

errata: install
	$(BIN)/python tools/errata_pages.py

benchmarks: install
	$(BIN)/python benchmarks/sliders.py
	$(BIN)/python benchmarks/lessons.py
	$(BIN)/python benchmarks/checker.py
	$(BIN)/python benchmarks/steps.py
	$(BIN)/python benchmarks/manuscripts.py
	$(BIN)/python benchmarks/route_choice.py
	$(BIN)/python benchmarks/many_groups.py
	$(BIN)/python benchmarks/homework.py
	$(BIN)/python benchmarks/live.py
