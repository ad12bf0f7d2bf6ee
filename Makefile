PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check
SOURCES := $(shell find planner translate -name '*.py' -o -name '*.pxd')

.PHONY: demo build tools test lint wheel-check peers bench bench-ipc bench-translate clean

demo: build
	mkdir -p results
	$(BIN)/python -m planner --log-level warning --plan-file results/demo.plan domains/hanoi/p5.pddl
	@grep '^;' results/demo.plan

# Two steps, so that make looks at the stamp only after a first install has set it.
build: .venv/installed
	@$(MAKE) --no-print-directory --silent .venv/built

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(PIP) 'setuptools>=77' 'Cython>=3.1'
	@echo "Compiling the kernels, which takes a minute or two."
	$(PIP) --no-build-isolation --config-settings editable_mode=compat --editable .
	$(BIN)/python -m compileall -q planner translate
	touch $@ .venv/built

# A stale extension would hide its edited source.
.venv/built: setup.py $(SOURCES)
	$(BIN)/python setup.py --quiet build_ext --inplace
	$(BIN)/python -m compileall -q planner translate
	touch $@

# The requirements of every extra. Asking pip for '.[dev]' would compile the kernels again.
.venv/tools: .venv/installed
	$(BIN)/python -c "import tomllib; extras = tomllib.load(open('pyproject.toml', 'rb'))['project']['optional-dependencies']; print(*[x for extra in extras.values() for x in extra if not x.startswith('mph')], sep='\n')" >$@.txt
	$(PIP) --requirement $@.txt
	touch $@

tools: build .venv/tools

test: tools
	$(BIN)/python -m pytest $(ARGS)

lint: tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

wheel-check: tools
	.ci/check-install $(BIN)/python

peers: .peers/installed

.peers/installed: benchmarks/peers.txt
	$(PYTHON) -m venv .peers
	.peers/bin/pip install --quiet --disable-pip-version-check --requirement $<
	touch $@

bench: tools peers
	$(BIN)/python -m benchmarks.scaling $(ARGS)

bench-ipc: tools peers
	$(BIN)/python -m benchmarks.ipc $(or $(SUITE),$(error give SUITE=path/to/list.txt)) $(ARGS)

bench-translate: tools peers
	$(BIN)/python -m benchmarks.translation $(or $(SUITE),$(error give SUITE=path/to/list.txt)) $(ARGS)

clean:
	rm -rf build dist .venv/built
	find planner translate -name '*.so' -delete
