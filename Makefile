PYTHON ?= python3
COMMIT ?= d24e688
BIN := .venv/bin
# Two test processes with a thread each are quicker than one with two.
ONE_THREAD := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
# The tests start many processes, and each would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-all lint docs benchmark setup

demo: setup
	$(BIN)/toothpair run coupling-480

test: setup
	$(ONE_THREAD) $(BIN)/pytest -n 2 --dist loadfile -m "not thorough" $(TESTS)

test-all: setup
	$(ONE_THREAD) $(BIN)/pytest -n 2 --dist loadfile $(TESTS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p .venv/typing && ln -sfn ../.. .venv/typing/toothpair
	MYPYPATH=.venv/typing $(BIN)/mypy $(addprefix -p toothpair.,geometry meshing solvers cases pipeline)

docs: setup
	$(BIN)/python -X utf8 -c "from toothpair.cases.reference import key_reference; print(key_reference(), end='')" > docs/keys.md

benchmark: setup
	$(BIN)/python benchmarks/against_calculix.py
	$(BIN)/python benchmarks/against_commit.py $(COMMIT)

setup: .venv/installed

.venv/installed: pyproject.toml
	sh .ci/system-packages
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-compile --editable ".[dev]"
	@# On all cores, unlike pip. Some packages ship files that are not meant to compile.
	$(BIN)/python -m compileall -qq -j0 .venv/lib || true
	touch $@
