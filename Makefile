PYTHON ?= python3
BIN := .venv/bin
PACKAGE_FILES := $(sort $(shell find src/cacheopt instances models heuristics -type f -not -path '*/__pycache__/*'))
# A strict editable install links each file, so it is repeated when the list of files changes.
LINKED := .venv/linked-$(firstword $(shell echo $(PACKAGE_FILES) | cksum))

# Containers often set this. Each process that a test starts would then compile its imports again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-thorough lint install clean

demo: $(LINKED)
	$(BIN)/cacheopt compare example:spacetime

test: $(LINKED) .venv/dev
	$(BIN)/pytest -q -n 2 --dist worksteal

test-thorough: $(LINKED) .venv/dev
	CACHEOPT_THOROUGH=1 $(BIN)/pytest -q -n 2 --dist worksteal

lint: $(LINKED) .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

install: $(LINKED)

clean:
	rm -rf .venv build dist

$(BIN)/pip:
	$(PYTHON) -m venv .venv

$(LINKED): pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e . --config-settings editable_mode=strict
	rm -f .venv/linked-*
	touch $@

.venv/dev: pyproject.toml | $(LINKED)
	$(BIN)/pip install -q --no-compile -e '.[dev]' --config-settings editable_mode=strict
	touch $@
