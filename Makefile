# `make help` lists the targets and variables; a comment that starts with two hashes is a line of it.

## BUILD=build: the folder for everything that is built
BUILD := build
## ARCH=native: the processor to build for, such as x86-64-v3
ARCH := native
## PRECISION=double: or single, which is faster and takes less memory
PRECISION := double
## SANITIZE=1: build with the address and undefined-behaviour sanitizers
## WERROR=1: make warnings errors
## V=1: show the compiler's command lines
## CC= CFLAGS= CPPFLAGS= LDFLAGS=: another compiler, and flags to add

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
MAKEFLAGS += --no-builtin-rules --no-print-directory

# Use every core; a -j on the command line wins. Goals that would disturb each other run in turn.
ifneq ($(and $(word 2,$(MAKECMDGOALS)),$(filter clean uninstall format demo bench bench-%,$(MAKECMDGOALS))),)
.NOTPARALLEL:
else ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(shell getconf _NPROCESSORS_ONLN)
endif

# pkg-config is asked once, by the first recipe that needs it: after any packages have been installed.
LIBRARIES := hdf5 libzstd lapacke fftw3
remember = $(eval $1 := $$(shell pkg-config --silence-errors $2))$($1)
LIBRARY_CFLAGS = $(call remember,LIBRARY_CFLAGS,--cflags $(LIBRARIES))
LIBRARY_LIBS = $(call remember,LIBRARY_LIBS,--libs $(LIBRARIES))

# Results are the same in every bit however a run is divided, so no flag may let the compiler reorder sums.
CODE_FLAGS := -std=c11 -O2 -g -march=$(ARCH) -fopenmp -ffp-contract=fast -fno-math-errno -fno-trapping-math
ifeq ($(PRECISION),single)
CODE_FLAGS += -DSINGLE_PRECISION
else ifneq ($(PRECISION),double)
$(error PRECISION must be double or single, not '$(value PRECISION)')
endif
ifeq ($(SANITIZE),1)
CODE_FLAGS += -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
endif
WARNINGS := -Wall -Wextra -Wno-psabi $(if $(filter 1,$(WERROR)),-Werror)
ALL_CFLAGS = -I. -D_GNU_SOURCE $(patsubst -I%,-isystem %,$(LIBRARY_CFLAGS)) $(CPPFLAGS) \
             $(CODE_FLAGS) $(WARNINGS) $(CFLAGS)
LINK = $(CC) $(CODE_FLAGS) $(CFLAGS) $(LDFLAGS) $(filter %.o,$^) $(filter %.a %.so.0,$^) $(LIBRARY_LIBS) -lm $(LDLIBS) -o $@

quote = '$(subst ','\'',$1)'
announce = $(if $(filter 1,$(V)),,@echo '$1 $2';)
# Writes the output of a command to the target, but leaves the target's date alone if it is the same.
record = @mkdir -p $(@D); text=$$($1); [ "$$text" = "$$(cat $@ 2>/dev/null)" ] || printf '%s\n' "$$text" > $@

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$1)
MPI_SOURCE := kernels/mpi/transport.c
KERNEL_SOURCES := $(filter-out $(MPI_SOURCE),$(wildcard kernels/*/*.c))
LIBRARY_SOURCES := $(KERNEL_SOURCES) $(wildcard common/*/*.c)
TOOL_SOURCES := $(wildcard tools/*.c)
PLUGIN_SOURCES := $(wildcard tools/hdf5-plugin/*.c)
BENCH_SOURCES := $(wildcard workflows/bench/*.c)
TOOLS := $(TOOL_SOURCES:tools/%.c=$(BUILD)/bin/%)

.PHONY: all kernels demo clean help packages always

## all: build the tools in build/bin (the default)
all: $(TOOLS)

kernels: $(call objects,$(KERNEL_SOURCES))

## demo: install what is missing, run examples/bubble.ini and draw out/demo/bubble.png
demo: all
	$(BUILD)/bin/fd-run examples/bubble.ini -d out/demo --overwrite
	$(BUILD)/bin/fd-diag plot out/demo/state.h5 --field density --laser -o out/demo/bubble.png
	@echo 'The picture is in out/demo/bubble.png'

include scripts/cuda.mk scripts/mpi.mk scripts/checks.mk scripts/install.mk workflows/bench.mk workflows/validate.mk

## clean: remove what was built, but keep the Python environment
clean:
	rm -rf $(addprefix $(BUILD)/,bin obj tests results lint libfdetd.a compiler sources hdf5-plugin portable \
	                               fuzz sanitize single emulated nvcc mpi gpu-check fdetd_*.deb)

## help: print this list
help:
	@awk '/^## / { at = index($$0, ": "); name = substr($$0, 4, at - 4); \
	               line = sprintf("  %-14s %s\n", name, substr($$0, at + 2)); \
	               if (name ~ /=/) variables = variables line; else targets = targets line } \
	      END { printf "Targets:\n%s\nVariables:\n%s", targets, variables }' $(filter-out %.d,$(MAKEFILE_LIST))

# One call covers all the goals, so that two package managers never run at once.
GROUPS_TO_INSTALL := $(if $(filter demo,$(MAKECMDGOALS)),plot) \
                     $(if $(filter test test-%,$(MAKECMDGOALS)),plot test python) \
                     $(if $(filter deb test-install,$(MAKECMDGOALS)),deb) \
                     $(if $(filter lint lint-% format,$(MAKECMDGOALS)),test python lint) \
                     $(if $(filter bench-peer bench-accuracy validate validate-%,$(MAKECMDGOALS)),python)
packages:
	@CC=$(call quote,$(CC)) CPPFLAGS=$(call quote,$(CPPFLAGS)) \
	    scripts/packages $(if $(strip $(GROUPS_TO_INSTALL)),install,check) build $(GROUPS_TO_INSTALL)

# The predefined macros tell the compiler's version, and what "native" means on this machine.
$(BUILD)/compiler: always | packages
	$(call record,echo $(call quote,$(CC) $(ALL_CFLAGS) $(LDFLAGS) $(LDLIBS)); \
	              $(CC) $(CODE_FLAGS) -dM -E -x c /dev/null | sort | cksum)

$(BUILD)/sources: always
	$(call record,echo $(LIBRARY_SOURCES))

$(BUILD)/obj/%.o: %.c $(BUILD)/compiler
	@mkdir -p $(@D)
	$(call announce,compile,$<) $(CC) $(ALL_CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/libfdetd.a: $(call objects,$(LIBRARY_SOURCES)) $(BUILD)/sources
	$(call announce,archive,$@) rm -f $@ && $(AR) rcs $@ $(filter %.o,$^)

$(TOOLS): $(BUILD)/bin/%: $(BUILD)/obj/tools/%.o $(BUILD)/libfdetd.a
	@mkdir -p $(@D)
	$(call announce,link,$@) $(LINK)

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
