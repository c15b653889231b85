# Tests, lint and formatting. Included by the Makefile.

PYTHON := python3
VENV := build/venv

UNIT_SOURCES := $(wildcard tests/unit/test_*.c)
UNIT_SUPPORT := $(filter-out $(UNIT_SOURCES),$(wildcard tests/unit/*.c))
UNIT_TESTS := $(UNIT_SOURCES:tests/unit/%.c=$(BUILD)/tests/%)

FUZZ_SOURCES := $(wildcard tests/fuzz/*.c)
FUZZ_SUPPORT := $(filter-out tests/fuzz/fuzz_%,$(FUZZ_SOURCES))
FUZZERS := deck state
FUZZ_PROGRAMS := $(FUZZERS:%=$(BUILD)/tests/fuzz_%)
## FUZZ_SECONDS=600: how long each fuzzer runs
FUZZ_SECONDS := 600

C_SOURCES := $(LIBRARY_SOURCES) $(TOOL_SOURCES) $(UNIT_SOURCES) $(UNIT_SUPPORT) $(FUZZ_SOURCES) \
             $(MPI_SOURCE) $(PLUGIN_SOURCES) $(BENCH_SOURCES) $(wildcard tests/tools/*.c tests/cuda/*.c)
C_FILES = $(shell find kernels common tools tests workflows -name '*.[ch]' -o -name '*.cu' -o -name '*.cuh' -o -name '*.cpp')
SHELL_FILES = $(shell grep -rlE '^.!.*\b(ba)?sh$$' .ci scripts examples tests workflows) \
              $(wildcard tests/tools/*.bats tests/tools/*.bash tests/cuda/*.bats tests/cuda/*.bash)
TIDY_TARGETS := $(C_SOURCES:%=tidy/%)

.PHONY: programs test test-unit test-files test-tools test-physics test-readers test-single test-fbpic test-stages \
        test-sanitize test-sanitize-short fuzz fuzz-programs \
        format lint lint-format lint-tidy lint-gcc lint-clang lint-shell lint-python $(TIDY_TARGETS)

$(UNIT_TESTS): $(BUILD)/tests/%: $(BUILD)/obj/tests/unit/%.o $(call objects,$(UNIT_SUPPORT)) $(BUILD)/libfdetd.a
	@mkdir -p $(@D)
	$(call announce,link,$@) $(LINK) $$(pkg-config --libs cmocka muparser)

programs: $(TOOLS) $(UNIT_TESTS)

$(VENV)/test-packages: tests/requirements.txt | packages
	@scripts/python-packages $(PYTHON) $(VENV) $< && touch $@

$(VENV)/lint-packages: .ci/requirements.txt workflows/validate/requirements.txt $(VENV)/test-packages
	@scripts/python-packages $(PYTHON) $(VENV) $< && touch $@

RUN_TESTS = @BUILD=$(BUILD) VENV=$(VENV) tests/run

## test: install what is missing and run every test
test: programs $(VENV)/test-packages
	$(RUN_TESTS) physics tools readers unit

## test-unit: the cmocka tests of the library
test-unit: $(UNIT_TESTS)
	$(RUN_TESTS) unit

## test-files: the files of tests that FILES= names
test-files: $(TOOLS) $(patsubst tests/unit/%.c,$(BUILD)/tests/%,$(filter %.c,$(FILES))) \
            $(if $(filter %.py,$(FILES)),$(VENV)/test-packages)
	$(RUN_TESTS) $(FILES)

## test-tools: the bats tests of the tools
test-tools: $(TOOLS)
	$(RUN_TESTS) tools

## test-readers: our files, opened by independent readers
## test-physics: whole runs, against theory
test-readers test-physics: test-%: $(TOOLS) $(VENV)/test-packages
	$(RUN_TESTS) $*

## test-fbpic: a nonlinear run, against FBPIC's stored figures
test-fbpic: $(TOOLS) $(VENV)/test-packages
	$(RUN_TESTS) tests/peer/test_fbpic.py

## test-stages: whole boosted stages, against unboosted runs and the peers' figures
test-stages: $(TOOLS) $(VENV)/test-packages
	$(RUN_TESTS) $(wildcard tests/stages/test_*.py)

## test-single: the physics, the same bits and the old states, in single precision
test-single: $(VENV)/test-packages
	@$(MAKE) test-files PRECISION=single NVCC= BUILD=$(BUILD)/single \
	    FILES='$(wildcard tests/physics/test_*.py) tests/tools/same_bits.bats tests/readers/test_old_states.py'

## test-sanitize: the tests under the address and undefined-behaviour sanitizers
## SUITES=test: which of the test targets it runs
SUITES := test
test-sanitize: | packages
	@+scripts/with-sanitizers $(BUILD)/sanitize/reports $(MAKE) $(SUITES) NVCC= SANITIZE=1 BUILD=$(BUILD)/sanitize

## test-sanitize-short: a few steps of each kind of run under the sanitizers, in a build that is quick to make
test-sanitize-short: | packages
	@+scripts/with-sanitizers $(BUILD)/sanitize/short/reports $(MAKE) test-files FILES=tests/tools/short_runs.bats \
	    NVCC= MPICC= SANITIZE=1 CFLAGS=$(call quote,$(CFLAGS) -O0) BUILD=$(BUILD)/sanitize/short

## fuzz: run the readers of decks and states under libFuzzer and both sanitizers
fuzz: | packages
	@CC=clang scripts/packages install build fuzz
	@$(MAKE) fuzz-programs CC=clang NVCC= SANITIZE=1 PRECISION=double CFLAGS='-O1 -Wno-pass-failed' BUILD=$(BUILD)/fuzz
	@for name in $(FUZZERS); do tests/fuzz/run $(BUILD)/fuzz $$name $(FUZZ_SECONDS) || exit; done

# Coverage of the readers steers the fuzzers. In the numerics it would only slow them down.
ifneq ($(filter fuzz-programs,$(MAKECMDGOALS)),)
$(foreach folder,base formula deck state output,$(BUILD)/obj/common/$(folder)/%.o) $(BUILD)/obj/tests/fuzz/edits.o: \
    private ALL_CFLAGS += -fsanitize=fuzzer-no-link
$(BUILD)/obj/common/output/codec.o: private ALL_CFLAGS += -fno-sanitize-coverage=trace-cmp
endif

# tests/fuzz/trial.c keeps account of what these functions hand out.
WRAPPED := posix_memalign reallocarray vasprintf free ZSTD_createDCtx ZSTD_freeDCtx

$(FUZZ_PROGRAMS): $(BUILD)/tests/%: $(BUILD)/obj/tests/fuzz/%.o $(call objects,$(FUZZ_SUPPORT)) $(BUILD)/libfdetd.a
	@mkdir -p $(@D)
	$(call announce,link,$@) $(LINK) -fsanitize=fuzzer $(WRAPPED:%=-Wl,--wrap=%)

fuzz-programs: $(FUZZ_PROGRAMS) $(TOOLS)

## format: lay out the C and Python sources
format: $(VENV)/lint-packages | packages
	@clang-format -i $(C_FILES)
	$(VENV)/bin/ruff format

## lint: check layout, includes, compiler warnings, clang-tidy, shellcheck, ruff and mypy
lint: lint-format lint-shell lint-python lint-gcc lint-clang lint-tidy

lint-format: | packages
	@clang-format --dry-run --Werror $(C_FILES)
	@scripts/check-includes
	@scripts/check-structure

lint-shell: | packages
	@shellcheck --external-sources --source-path=SCRIPTDIR $(sort $(SHELL_FILES))

lint-python: $(VENV)/lint-packages
	$(VENV)/bin/ruff check
	$(VENV)/bin/mypy

lint-gcc: | packages
	@$(MAKE) programs WERROR=1 NVCC= CFLAGS=-g0 BUILD=$(BUILD)/lint/cc

# Its warnings do not depend on optimization.
lint-clang: | packages
	@$(MAKE) programs WERROR=1 NVCC= CFLAGS='-O0 -g0' BUILD=$(BUILD)/lint/clang CC=clang

lint-tidy: $(TIDY_TARGETS)

# `make tidy/common/base/text.c` checks one file.
$(TIDY_TARGETS): tidy/%: | packages
	$(call announce,tidy,$*) clang-tidy --quiet $* -- $(ALL_CFLAGS) -fno-caret-diagnostics
