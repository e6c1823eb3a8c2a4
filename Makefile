PYTHON ?= python3
BIN := .venv/bin

.PHONY: run install test lint messages benchmarks pins

run: .venv/installed
	$(BIN)/softground serve $(ARGS)

install: .venv/installed

test: .venv/installed-dev
	$(BIN)/pytest -n 3 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

messages: .venv/installed
	$(BIN)/python -m softground_gateway.language.extraction

benchmarks: .venv/installed-dev
	$(BIN)/uv pip install -q -p .venv -r benchmarks/requirements.txt
	for script in benchmarks/[a-z]*.py; do echo "== $$script"; $(BIN)/python $$script || exit; done

COMPILE := $(BIN)/uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate
pins: .venv/installed-dev
	$(COMPILE) pyproject.toml --group dev -o requirements-dev.txt
	$(COMPILE) pyproject.toml -c requirements-dev.txt -o requirements.txt
	$(COMPILE) benchmarks/requirements.in -o benchmarks/requirements.txt

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit("Softground needs Python 3.11 or later: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q -c requirements-dev.txt uv

.venv/installed: requirements.txt pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install -q -p .venv --compile-bytecode -r requirements.txt -e .
	$(BIN)/python -m compileall -q core services gateway cli
	$(BIN)/python -c 'from softground.solver import warm_up; warm_up()'
	@touch $@

.venv/installed-dev: requirements-dev.txt .venv/installed
	$(BIN)/uv pip install -q -p .venv --compile-bytecode -r requirements-dev.txt
	@touch $@
