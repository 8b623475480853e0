PYTHON ?= python3
VENV ?= .venv
TABLES ?= tables
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet
EXPORT := $(BIN)/pwlgen export

.PHONY: solve test test-modelling lint tables check-tables bench bench-long soak

solve: $(VENV)/.installed
	$(BIN)/pwlgen solve --segments 2..11 --digits 30

test: $(VENV)/.test
	$(BIN)/python -m pytest -n auto

# The same tests, but one that misses a modelling library fails where it would be skipped.
test-modelling: $(VENV)/.test $(VENV)/.group-modelling
	PWLGEN_MODELLING=1 $(BIN)/python -m pytest -n auto

lint: $(VENV)/.test $(VENV)/.group-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml

tables: $(VENV)/.installed
	mkdir -p $(TABLES)
	$(EXPORT) --segments 2..11 --digits 30 -o $(TABLES)/normal-30-digits.json
	$(EXPORT) --segments 2..11 --digits 30 -o $(TABLES)/normal-30-digits.csv
	$(EXPORT) --segments 2..11 --digits 30 -o $(TABLES)/normal-30-digits.h
	$(EXPORT) --segments 2..11 --digits 6 -o $(TABLES)/normal-table-1.tex
	$(EXPORT) --segments 2..101 --digits 17 -o $(TABLES)/normal-101-segments.json
	$(EXPORT) --segments 2..101 --digits 17 -o $(TABLES)/normal-101-segments.csv
	for percent in 5 1 0.1; do for format in json csv; do \
		$(EXPORT) --function loss --max-error $$percent% \
			-o $(TABLES)/normal-loss-$$percent-percent.$$format || exit 1; \
	done; done

check-tables: $(VENV)/.installed
	rm -rf build/tables
	$(MAKE) tables TABLES=build/tables
	diff -rq build/tables tables
	$(BIN)/pwlgen verify tables/

bench: $(VENV)/.test
	$(BIN)/python benchmarks/headline.py

bench-long: $(VENV)/.group-bench
	$(BIN)/python benchmarks/long.py

soak: $(VENV)/.installed
	$(BIN)/python benchmarks/soak.py

$(VENV)/.installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 10) and "pwlgen needs Python 3.10 or newer: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable .
	touch $@

$(VENV)/.test: $(VENV)/.installed
	$(INSTALL) --editable '.[test]'
	touch $@

$(VENV)/.group-%: $(VENV)/.installed
	$(INSTALL) 'pip>=25.1'
	$(INSTALL) --group $*
	touch $@
