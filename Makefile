# Every target sets up what it needs in .venv.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)
KERNEL := $(wildcard mdd/kernel/*/*.?pp)
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
# Without isolation a rebuild is incremental. Dependencies are installed apart, since those that come
# as source need build tools of their own.
BUILD_FLAGS := --no-build-isolation --no-deps -Ccmake.define.MDD_WERROR=$(if $(CI),ON,OFF)
BUILD := $(INSTALL) $(BUILD_FLAGS)

.PHONY: demo test docs lint format sanitize portable package bench build/installed clean

demo: .venv/installed
	$(BIN)/mdd analyze --example human-module

test: .venv/with-test
	$(BIN)/python -m pytest --numprocesses auto $(ARGS)

lint: .venv/with-test .venv/with-lint
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy --strict mdd analysis benchmarks docs
	.ci/imports
	$(BIN)/clang-format --dry-run --Werror $(KERNEL)

docs: .venv/with-docs
	.ci/docs

format: .venv/with-lint
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $(KERNEL)

sanitize: .venv/with-test
	rm -rf build/sanitized
	$(BUILD) --target build/sanitized -Cbuild-dir=build/sanitize -Ccmake.define.MDD_SANITIZE=ON .
	.ci/sanitize build/sanitized

portable: .venv/installed
	.ci/clang
	.ci/windows

package: .venv/with-package
	.ci/package

# A peer that cannot be installed is reported as missing.
bench: .venv/installed build/installed
	-for peer in relibmss dd oxidd graphillion topohub; do $(INSTALL) $$peer; done
	-command -v scram || { apt-get update -qq && apt-get install -qq -y scram; }
	$(BIN)/python -m benchmarks --installed build/installed/bin/python $(ARGS)

# mdd as users install it, beside the libraries of .venv. An editable install starts 3 ms later.
build/installed: .venv/installed
	rm -rf $@
	$(PYTHON) -m venv --without-pip $@
	echo $(CURDIR)/.venv/lib/*/site-packages >"$$(echo $@/lib/*/site-packages)/libraries.pth"
	$@/bin/python -m pip install --quiet --disable-pip-version-check --ignore-installed \
	  $(BUILD_FLAGS) -Cbuild-dir=build/editable .

clean:
	rm -rf .venv build dist site

.venv/tools:
	$(PYTHON) -m venv .venv
	$(INSTALL) --no-compile scikit-build-core nanobind cmake ninja
	touch $@

.venv/libraries: .venv/tools pyproject.toml
	$(BIN)/python -c 'import tomllib; \
	  print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["dependencies"], sep="\n")' >$@.txt
	$(INSTALL) --no-compile --requirement $@.txt
	touch $@

.venv/kernel: .venv/tools pyproject.toml CMakeLists.txt $(KERNEL)
	$(BUILD) -Cbuild-dir=build/editable --editable .
	$(BIN)/python -m compileall -q mdd analysis
	touch $@

# The libraries download while the kernel compiles.
.venv/installed: pyproject.toml CMakeLists.txt $(KERNEL)
	@echo "Installing mdd; compiling its kernel takes about a minute."
	@$(MAKE) --silent --jobs=2 .venv/kernel .venv/libraries
	@touch $@

.venv/with-%: .venv/installed
	$(INSTALL) 'mdd-reliability[$*]'
	touch $@
