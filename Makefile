PYTHON ?= python3
READY := .venv/.installed
BUILD := jupyter-book build . --warningiserror --keep-going

# Notebooks start their kernel with whichever `python` comes first.
export PATH := $(CURDIR)/.venv/bin:$(PATH)
export ASSIGNMENT SUBMISSIONS

.PHONY: book test lint lab refresh pdf assignments grade benchmarks lock clean

book: $(READY)
	.venv/bin/$(BUILD)

test: book
	.venv/bin/pytest
	OWLMODELS_PROGRESS=0 .venv/bin/pytest --nbval --nbval-current-env --nbval-cell-timeout 300 \
		book/*.ipynb book/solutions/*.ipynb book/appendices/*.ipynb classroom/source/*/*.ipynb

lint: $(READY)
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy

lab: $(READY)
	.venv/bin/jupyter lab book

refresh: $(READY)
	.venv/bin/python -m tools.refresh $(NOTEBOOKS)

pdf: $(READY)
	.venv/bin/$(BUILD) --builder pdflatex

assignments: $(READY)
	.venv/bin/python -m classroom release

grade: $(READY)
	.venv/bin/python -m classroom grade "$$ASSIGNMENT" "$$SUBMISSIONS"

benchmarks: $(READY)
	for name in extinction landscape grading chapters; do \
		.venv/bin/python -m benchmarks.$$name || exit; done

# Needs uv. It keeps the present pins where it can.
lock:
	uv pip compile requirements.in --universal --python-version 3.11 \
		--no-header --no-annotate --output-file requirements.txt

clean:
	rm -rf _build

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: try make PYTHON=python3.11")'
	test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	.venv/bin/pip install --quiet --requirement requirements.txt
	touch $@
