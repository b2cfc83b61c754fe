# QGIS is built for the system's own Python.
PYTHON = /usr/bin/python3
RUN = examples/qgis_process.sh run
DEMO = build/demo
SOURCE = __init__.py plugin.py algorithms core

.PHONY: demo test bench figures lint setup

demo: setup
	mkdir -p $(DEMO)
	$(RUN) sirgas:import -- INPUT=examples/survey.csv OUTPUT=$(DEMO)/survey.gpkg
	$(RUN) sirgas:import -- INPUT=examples/control.csv OUTPUT=$(DEMO)/control.gpkg
	$(RUN) sirgas:transform -- INPUT=$(DEMO)/survey.gpkg OUTPUT=$(DEMO)/sirgas2000.gpkg
	$(RUN) sirgas:compare -- INPUT=$(DEMO)/sirgas2000.gpkg REFERENCE=$(DEMO)/control.gpkg \
		OUTPUT=$(DEMO)/residuals.gpkg

test: setup
	$(PYTHON) -m pytest $(ARGS)

bench: setup
	PYTHONPATH=tests $(PYTHON) tests/benchmarks/bench.py $(ARGS)

figures: setup
	$(PYTHON) tests/figures.py

# mypy takes a package's name from its folder, so it checks a copy under the right name.
lint: .venv/ready
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	rm -rf build/lint && mkdir -p build/lint/sirgas_transform && cp -r $(SOURCE) build/lint/sirgas_transform
	.venv/bin/mypy build/lint/sirgas_transform

setup:
	@.ci/install qgis python3-qgis python3-numpy python3-pyproj python3-pytest fonts-dejavu-core

.venv/ready: .ci/requirements.txt
	@.ci/install python3-venv
	$(PYTHON) -m venv --clear .venv
	.venv/bin/pip install --quiet -r $<
	touch $@
