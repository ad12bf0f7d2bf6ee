PYTHON ?= python3
BIN := .venv/bin
SOURCES := $(shell find planner translate -name '*.py' -o -name '*.pxd')

.PHONY: demo build test lint wheel-check peers bench bench-ipc bench-translate clean

demo: build
	mkdir -p results
	$(BIN)/python -m planner --log-level warning --plan-file results/demo.plan domains/hanoi/p5.pddl
	@grep '^;' results/demo.plan

build: .venv/built

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check 'setuptools>=77' 'Cython>=3.1'
	$(BIN)/python setup.py --quiet build_ext --inplace
	$(BIN)/pip install --quiet --disable-pip-version-check --no-build-isolation --editable '.[dev]'
	touch $@

# A stale extension would hide its edited source.
.venv/built: .venv/installed setup.py $(SOURCES)
	$(BIN)/python setup.py --quiet build_ext --inplace
	$(BIN)/python -m compileall -q planner translate
	touch $@

test: build
	$(BIN)/python -m pytest $(ARGS)

lint: build
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

wheel-check: build
	.ci/check-install $(BIN)/python

peers: .peers/installed

.peers/installed: benchmarks/peers.txt
	$(PYTHON) -m venv .peers
	.peers/bin/pip install --quiet --disable-pip-version-check --requirement $<
	touch $@

bench: build peers
	$(BIN)/python -m benchmarks.scaling $(ARGS)

bench-ipc: build peers
	$(BIN)/python -m benchmarks.ipc $(or $(SUITE),$(error give SUITE=path/to/list.txt)) $(ARGS)

bench-translate: build peers
	$(BIN)/python -m benchmarks.translation $(or $(SUITE),$(error give SUITE=path/to/list.txt)) $(ARGS)

clean:
	rm -rf build dist .venv/built
	find planner translate -name '*.so' -delete
