PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
READY := $(VENV)/.installed
CONSTRAINTS ?= constraints.txt
INSTALL := -m pip install --quiet -c $(CONSTRAINTS)
PYTEST := -m pytest --nbval --nbval-current-env -n 2 --dist loadscope -q

# Notebook kernels start as plain "python", so the environment must come first.
export PATH := $(BIN):$(PATH)
.PHONY: book test test-browser test-wheel test-minimums test-rounding refresh worksheets \
	lab pdf bench constraints clean
# The targets share _build, and each uses the cores by itself, so `make -j` takes them in turn.
.NOTPARALLEL:

book: $(READY)  ## Write _build/html, running the notebooks whose results are out of date
	rm -rf _build/html
	"$(BIN)/jupyter-book" build . -W -n --keep-going

test: $(READY)  ## Lint, type-check, test, and check the notebooks against their stored outputs
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	"$(BIN)/python" $(PYTEST)

test-browser: $(READY)  ## Test the built book in the system's Chromium
	"$(BIN)/pytest" -q -n 2 tests/browser

test-wheel: $(READY)  ## Install a wheel without the fast extra, and verify the ledger from it
	rm -rf _build/wheel
	$(PYTHON) -m venv _build/wheel
	_build/wheel/bin/python $(INSTALL) .
	cd _build/wheel && bin/isofem verify > verified.txt && tail -n 1 verified.txt

test-minimums:  ## Test with the oldest versions that pyproject.toml allows, on the oldest Python
	$(MAKE) VENV=$(VENV)-minimum CONSTRAINTS=constraints-minimum.txt $(VENV)-minimum/.installed
	"$(VENV)-minimum/bin/python" $(PYTEST)

test-rounding: $(READY)  ## Test with results nudged in their last bits; NUDGE_SEED=2 nudges otherwise
	"$(BIN)/python" $(PYTEST) -p nudge

refresh: $(READY)  ## Store new outputs in the notebooks: all of them, or NOTEBOOKS="..."
	"$(BIN)/python" tools/refresh.py $(NOTEBOOKS)

worksheets: $(READY)  ## Write student notebooks, without solutions, to worksheets/
	"$(BIN)/python" tools/worksheets.py

lab: $(VENV)/.lab  ## Open the chapters in JupyterLab
	"$(BIN)/jupyter-lab" chapters

pdf: $(READY)  ## Typeset _build/latex/isofem.pdf; docs/publishing.md lists the TeX packages
	rm -rf _build/latex
	"$(BIN)/jupyter-book" build . --builder latex -W -n --keep-going
	$(MAKE) -C _build/latex LATEXMKOPTS=-silent LATEXOPTS=-halt-on-error
	"$(BIN)/python" tools/check_pdf.py _build/latex/isofem.log

bench: $(VENV)/.peers  ## Time the library against its peers; SECTIONS="quad4 solve" picks some
	"$(BIN)/python" benchmarks/compare.py $(SECTIONS)
	$(if $(SECTIONS),,"$(BIN)/python" benchmarks/paper_timing.py)

constraints:  ## Pin the newest versions, with an environment of its own in case the old pins fail
	$(PYTHON) -m venv _build/uv
	_build/uv/bin/python -m pip install --quiet --upgrade uv
	_build/uv/bin/python tools/constraints.py

clean:
	rm -rf _build

$(READY): requirements.txt pyproject.toml $(CONSTRAINTS)
	$(PYTHON) -m venv "$(VENV)"
	"$(BIN)/python" $(INSTALL) -r requirements.txt
	"$(BIN)/python" -c "import matplotlib.pyplot"  # builds the font cache outside a notebook
	touch $@

$(VENV)/.lab: $(READY) tools/requirements-lab.txt
	"$(BIN)/python" $(INSTALL) -r tools/requirements-lab.txt
	touch $@

$(VENV)/.peers: $(READY) benchmarks/requirements.txt
	"$(BIN)/python" $(INSTALL) -r benchmarks/requirements.txt
	touch $@
