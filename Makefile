PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check
SOURCES := $(shell find planner translate -name '*.py' -o -name '*.pxd')

.PHONY: demo build tools test test-all lint wheel wheel-check sanitize valgrind fuzz slurm objects peers bench bench-ipc bench-translate clean

demo: build
	mkdir -p results
	$(BIN)/python -m planner --style brief --plan-file results/blocks.plan domains/blocksworld/p12.pddl
	$(BIN)/python -m planner --style brief --plan-file results/hanoi.plan domains/hanoi/p30.pddl

# Two steps, so that make looks at the stamp only after a first install has set it.
build: .venv/installed
	@$(MAKE) --no-print-directory --silent .venv/built

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(PIP) 'setuptools>=77' 'Cython>=3.2'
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

PYTEST := $(BIN)/python -m pytest --numprocesses auto --dist worksteal

test: tools
	$(PYTEST) -m 'not slow' $(ARGS)

test-all: tools
	$(PYTEST) $(ARGS)

lint: tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

wheel: tools
	$(BIN)/python -m build --wheel

wheel-check: tools
	.ci/check-install $(BIN)/python

# In a copy, so that the checked kernels never stand in for the quick ones. The tests of limits
# stay out, as the sanitizer reserves terabytes of address space.
sanitize: tools
	mkdir -p build/sanitize
	git ls-files --cached --others --exclude-standard | tar -cf - -T - | tar -xf - -C build/sanitize
	cd build/sanitize && MPH_SANITIZE=1 ../../$(BIN)/python setup.py --quiet build_ext --inplace
	cd build/sanitize && MPH_SANITIZE=1 ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 PYTHONMALLOC=malloc \
		LD_PRELOAD="$$(g++ -print-file-name=libasan.so) $$(g++ -print-file-name=libstdc++.so)" \
		../../$(BIN)/python -m pytest --capture=sys --ignore tests/cli/test_limits.py \
		--ignore tests/cli/test_grounding.py --ignore tests/test_benchmarks.py \
		--ignore tests/test_report.py --ignore tests/run/test_jobs.py $(ARGS)

valgrind: tools
	$(BIN)/python -m tests.checks.valgrind

fuzz: tools
	$(PIP) atheris
	for reader in pddl sas plan; do \
		$(BIN)/python -m tests.checks.fuzz $$reader $(or $(SECONDS_EACH),180) || exit; \
	done

slurm: tools peers
	$(BIN)/python -m tests.checks.slurm

objects: tools
	$(BIN)/python -m tests.checks.objects $(or $(SUITE),$(error give SUITE=path/to/list.txt))

peers: .peers/installed

.peers/installed: benchmarks/peers.txt
	$(PYTHON) -m venv .peers
	.peers/bin/pip install --quiet --disable-pip-version-check --requirement $<
	.peers/bin/pip install --quiet --disable-pip-version-check --no-deps up-enhsp==0.1.1 kairos-planner==1.0.6 up-lpg==0.1.3
	touch $@

bench: tools peers
	$(BIN)/python -m benchmarks.scaling $(ARGS)
	$(BIN)/python -m benchmarks.exponential $(ARGS)
	$(BIN)/python -m benchmarks.puzzles $(ARGS)
	$(BIN)/python -m benchmarks.counting $(ARGS)
	$(BIN)/python -m benchmarks.growth

bench-ipc: tools peers
	$(BIN)/python -m benchmarks.ipc $(or $(SUITE),$(error give SUITE=path/to/list.txt)) $(ARGS)

bench-translate: tools peers
	$(BIN)/python -m benchmarks.translation $(or $(SUITE),$(error give SUITE=path/to/list.txt)) $(ARGS)

clean:
	rm -rf build dist .venv/built
	find planner translate -name '*.so' -delete
