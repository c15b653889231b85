# Tests, lint and formatting. Included by the Makefile.

PYTHON := python3
VENV := build/venv

UNIT_SOURCES := $(wildcard tests/unit/test_*.c)
UNIT_SUPPORT := $(filter-out $(UNIT_SOURCES),$(wildcard tests/unit/*.c))
UNIT_TESTS := $(UNIT_SOURCES:tests/unit/%.c=$(BUILD)/tests/%)

C_SOURCES := $(LIBRARY_SOURCES) $(TOOL_SOURCES) $(UNIT_SOURCES) $(UNIT_SUPPORT)
C_FILES = $(shell find kernels common tools tests -name '*.[ch]')
SHELL_FILES = $(shell grep -rlE '^.!.*\b(ba)?sh$$' .ci scripts tests workflows) \
              $(wildcard tests/tools/*.bats tests/tools/*.bash)
TIDY_TARGETS := $(C_SOURCES:%=tidy/%)

.PHONY: programs test test-unit test-tools test-physics test-readers format \
        lint lint-format lint-tidy lint-warnings lint-shell lint-python $(TIDY_TARGETS)

$(UNIT_TESTS): $(BUILD)/tests/%: $(BUILD)/obj/tests/unit/%.o $(call objects,$(UNIT_SUPPORT)) $(BUILD)/libfdetd.a
	@mkdir -p $(@D)
	$(call announce,link,$@) $(LINK) $$(pkg-config --libs cmocka)

programs: $(TOOLS) $(UNIT_TESTS)

$(VENV)/test-packages: tests/requirements.txt | packages
	@scripts/python-packages $(PYTHON) $(VENV) $< && touch $@

$(VENV)/lint-packages: .ci/requirements.txt workflows/validate/requirements.txt $(VENV)/test-packages
	@scripts/python-packages $(PYTHON) $(VENV) $< && touch $@

RUN_TESTS = @BUILD=$(BUILD) VENV=$(VENV) tests/run

## test: install what is missing and run every test
test: programs $(VENV)/test-packages
	$(RUN_TESTS) unit tools readers physics

## test-unit: the cmocka tests of the library
test-unit: $(UNIT_TESTS)
	$(RUN_TESTS) unit

## test-tools: the bats tests of the tools
test-tools: $(TOOLS)
	$(RUN_TESTS) tools

## test-readers: our files, opened by independent readers
## test-physics: whole runs, against theory
test-readers test-physics: test-%: $(TOOLS) $(VENV)/test-packages
	$(RUN_TESTS) $*

## format: lay out the C and Python sources
format: $(VENV)/lint-packages | packages
	@clang-format -i $(C_FILES)
	$(VENV)/bin/ruff format

## lint: check layout, compiler warnings, clang-tidy, shellcheck, ruff and mypy
lint: lint-format lint-shell lint-python lint-warnings lint-tidy

lint-format: | packages
	@clang-format --dry-run --Werror $(C_FILES)

lint-shell: | packages
	@shellcheck --external-sources --source-path=SCRIPTDIR $(sort $(SHELL_FILES))

lint-python: $(VENV)/lint-packages
	$(VENV)/bin/ruff check
	$(VENV)/bin/mypy

lint-warnings: | packages
	@$(MAKE) programs WERROR=1 BUILD=$(BUILD)/lint/cc
	@$(MAKE) programs WERROR=1 BUILD=$(BUILD)/lint/clang CC=clang

lint-tidy: $(TIDY_TARGETS)

# `make tidy/common/base/text.c` checks one file.
$(TIDY_TARGETS): tidy/%: | packages
	$(call announce,tidy,$*) clang-tidy --quiet $* -- $(ALL_CFLAGS) -fno-caret-diagnostics
