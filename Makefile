PYTHON ?= python3
BIN := .venv/bin

# The tests start about a hundred Pythons, which should not each compile the same modules.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo docs pictures quick test pytest test-oldest lint browser bench paper calibration

demo: .venv/installed-lab
	$(BIN)/jupyter lab $(if $(filter 0,$(shell id -u)),--allow-root) notebooks/01-quick-start.ipynb

docs: .venv/installed-docs
	$(BIN)/sphinx-build --fail-on-warning --fresh-env docs build/html
	@echo "The manual is in build/html/index.html"

pictures: .venv/installed-test browser
	$(BIN)/python -m docs.tools.pictures

quick: .venv/installed-test
	$(BIN)/ruff check .
	OMP_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist loadfile @tests/quick.txt

# Installing and linting each use one core, so something else runs beside them.
# Most installed modules are never imported, so only those that are get compiled.
test:
	PIP_COMPILE=no $(MAKE) -j2 .venv/installed-test browser
	$(MAKE) -j2 lint pytest

# Left in order, the browser's few long tests run early, and short ones fill the end.
# They often wait, so there is one more worker than a small machine has cores.
# Collecting once compiles what each worker would compile for itself; its errors show in the real run.
pytest: .venv/installed-test
	$(BIN)/pytest --collect-only -qqq >/dev/null || true
	OMP_NUM_THREADS=1 $(BIN)/pytest -n 3 --dist loadfile --no-loadscope-reorder

# In an environment of its own. On Linux, the oldest torch is a CUDA build of several GB.
test-oldest:
	test -x .venv-oldest/bin/pip || $(PYTHON) -m venv .venv-oldest
	$(PYTHON) tests/oldest.py > .venv-oldest/constraints.txt
	.venv-oldest/bin/pip install --quiet --disable-pip-version-check -c .venv-oldest/constraints.txt -e ".[test]"
	OMP_NUM_THREADS=1 .venv-oldest/bin/pytest -n 2 --dist loadfile --ignore tests/browser

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/oxlint --deny-warnings mcwidgets/widgets/static

# The tests' reference data, where it is present, saves the download.
bench paper: export MCWIDGETS_DATA ?= $(wildcard $(or $(MCWIDGETS_TEST_DATA),../shared/data))

bench: .venv/installed-test .venv/installed-bench browser
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.spectrum
	$(BIN)/python -m benchmarks.app
	$(BIN)/python -m benchmarks.browser
	$(BIN)/python -m benchmarks.reading

paper: .venv/installed-lab
	$(BIN)/python -m benchmarks.paper

calibration: .venv/installed-lab
	$(BIN)/python -m benchmarks.calibration
	$(BIN)/python -m benchmarks.spectrum --coverage
	$(BIN)/python -m benchmarks.formulas

browser:
	@for name in chromium-headless-shell chromium chromium-browser google-chrome; do command -v $$name >/dev/null && exit; done; \
	[ -n "$$MCWIDGETS_BROWSER" ] \
	|| { command -v apt-get >/dev/null && $(SUDO) apt-get update -qq \
		&& { $(APT_INSTALL) chromium-headless-shell || $(APT_INSTALL) chromium; }; } \
	|| echo "The browser tests need Chromium: install it, then put it on PATH or name it in MCWIDGETS_BROWSER."

SUDO = $(if $(filter 0,$(shell id -u)),,sudo)
APT_INSTALL = $(SUDO) apt-get install -y -qq --no-install-recommends fonts-dejavu-core fonts-liberation

.venv/installed-%: pyproject.toml
	$(PYTHON) install.py $*
	touch $@
