# Every target sets up .venv first. Choose the interpreter with `make book PYTHON=python3.12`.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
NO_DATA := LAR_DATA=_build/nothing LAR_CACHE=_build/nothing

.PHONY: book book-without-data pdf test test-without-data lab data replicate baselines browser-test install-test bench lint clean

book: $(READY)
	$(BIN)/jupyter-book build book --config _config.yml --path-output . --all -W --keep-going -n

# The site as a newcomer builds it, before `make data`.
book-without-data: $(READY)
	$(NO_DATA) $(BIN)/jupyter-book build book \
		--config _config.yml --path-output _build/without-data --all -W --keep-going -n
	grep -q lar-missing _build/without-data/_build/html/wristwatch/real_days.html

# Prints the site, which is built first if it is not there. Needs Chromium.
pdf: $(READY)
	test -f _build/html/index.html || $(MAKE) book
	$(BIN)/python -m lar_book.pdf

test: $(READY)
	$(BIN)/pytest --nbval --nbval-current-env -n 2 --dist loadfile

test-without-data: $(READY)
	env -u CI $(NO_DATA) $(MAKE) test

lab: $(READY)
	$(BIN)/jupyter lab --ServerApp.root_dir=book book/contents.ipynb

data: $(READY)
	$(BIN)/python -m data_generators.download $(OPTIONS)

replicate: $(READY)
	$(BIN)/python -m lar_book.replicate
	$(BIN)/python -m lar_book.scorecard

# PyTorch and aeon do not fit the book's pins, so they get an environment of their own.
baselines: .venv-baselines/.ready $(READY)
	.venv-baselines/bin/python -m lar_book.replicate utd_minirocket benchmark
	$(BIN)/python -m lar_book.scorecard

# Needs Chromium, and the site from `make book pdf`.
browser-test: $(READY)
	$(BIN)/pytest tests/browser -n 2

install-test: $(READY)
	$(BIN)/pytest tests/install -n 2

# Choose rows with `make bench ROWS="plain wrist"`.
bench: .venv/.bench
	$(BIN)/python tests/benchmarks/kernels.py $(ROWS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=book $(BIN)/lint-imports --no-cache

clean:
	rm -rf _build

# uv installs ten times faster than pip, but does not read pip's settings: hence the fallback.
$(READY): requirements.txt pyproject.toml
	@test -x $(BIN)/pip || $(PYTHON) -c '$(CHECK_PYTHON)'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python -r requirements.txt \
		|| $(BIN)/python -m pip install -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

.venv/.bench: $(READY) requirements-bench.txt
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python \
		-r requirements-bench.txt -c requirements.txt \
		|| $(BIN)/python -m pip install -r requirements-bench.txt -c requirements.txt
	touch $@

.venv-baselines/.ready: requirements-baselines.txt | $(READY)
	$(BIN)/python -m venv .venv-baselines
	$(BIN)/uv pip install --quiet --python .venv-baselines/bin/python -r requirements-baselines.txt \
		|| .venv-baselines/bin/python -m pip install -r requirements-baselines.txt
	.venv-baselines/bin/python -m pip install --quiet torch==2.13.0
	.venv-baselines/bin/python -m pip install --quiet --no-deps --editable .
	touch $@

CHECK_PYTHON := import sys; v = tuple(sys.version_info[:2]); sys.exit(None if (3, 11) <= v <= (3, 13) \
	else "The book needs Python 3.11, 3.12 or 3.13, and this is %d.%d (the library alone, pip install ., " \
	"also runs on 3.14). Get one from python.org, or with pip install uv and uv python install 3.13. " \
	"Then: make PYTHON=python3.13" % v)
