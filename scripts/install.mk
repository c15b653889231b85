# The HDF5 plugin, the portable build, installation and the Debian package. Included by the Makefile.

## PREFIX=: where to install (/usr/local)
PREFIX := /usr/local
## DESTDIR=: a folder to install under, for staging
## PORTABLE=1: install tools that run on any x86-64 processor, and choose their vector width when they start
## MAINTAINER=: the Maintainer field of the package
MAINTAINER := The fdetd project

# These are the user's text: make must not expand a $ in them, as it would on exporting them.
unexport PREFIX DESTDIR MAINTAINER
DESTINATION = $(call quote,$(value DESTDIR)) $(call quote,$(value PREFIX))

PLUGIN := $(BUILD)/hdf5-plugin/libfdetd_zstd.so

.PHONY: install uninstall destination deb portable test-install

all programs test-tools test-files emulated-programs: $(PLUGIN)

# Other programs load it, so it is built for any processor and without sanitizers.
$(PLUGIN): $(PLUGIN_SOURCES) common/output/codec.h $(BUILD)/compiler
	@mkdir -p $(@D)
	$(call announce,link,$@) $(CC) $(filter-out -march=% -fopenmp -fsanitize=%,$(ALL_CFLAGS)) -fPIC -shared \
	    $(LDFLAGS) $(PLUGIN_SOURCES) $$(pkg-config --libs libzstd) -o $@

# The portable build has the library three times. The loader takes the best that the processor can run from
# glibc-hwcaps/, or else the plain one. The tools' own code is plain, and must not include kernels/base/lanes.h.
PORTABLE_BUILD := $(BUILD)/portable
PORTABLE_LIBRARIES := $(PORTABLE_BUILD)/lib/fdetd
PORTABLE_PARTS := $(PORTABLE_BUILD) $(PLUGIN) $(PORTABLE_LIBRARIES)
WIDER_LEVELS := x86-64-v3 x86-64-v4
LEVEL_TARGETS := $(addprefix portable/,x86-64 $(WIDER_LEVELS))
level_folder = $(PORTABLE_LIBRARIES)$(if $(filter $(WIDER_LEVELS),$1),/glibc-hwcaps/$1)

.PHONY: $(LEVEL_TARGETS)
portable: $(LEVEL_TARGETS) $(PLUGIN)

$(LEVEL_TARGETS): portable/%: | packages
	@$(CC) -dumpmachine | grep -q ^x86_64 || { echo 'A portable build is for x86-64 only.' >&2; exit 2; }
	@$(MAKE) $(if $(filter x86-64,$*),shared-tools,shared-library) ARCH=$* BUILD=$(PORTABLE_BUILD)/$* \
	    SHARED_LIBRARY=$(call level_folder,$*)/libfdetd.so.0 SHARED_BIN=$(PORTABLE_BUILD)/bin

# One level of the portable build.
ifdef SHARED_LIBRARY
CODE_FLAGS += -g0 -fPIC -fno-semantic-interposition
SHARED_TOOLS := $(TOOL_SOURCES:tools/%.c=$(SHARED_BIN)/%)

.PHONY: shared-library shared-tools
shared-library: $(SHARED_LIBRARY) ; @:
shared-tools: $(SHARED_TOOLS) ; @:

$(SHARED_LIBRARY): $(call objects,$(LIBRARY_SOURCES)) $(BUILD)/sources
	@mkdir -p $(@D)
	$(call announce,link,$@) $(LINK) -shared -Wl,-soname,$(@F),-Bsymbolic,-z,defs

$(SHARED_TOOLS): $(SHARED_BIN)/%: $(BUILD)/obj/tools/%.o $(SHARED_LIBRARY)
	@mkdir -p $(@D)
	$(call announce,link,$@) $(LINK) -Wl,--enable-new-dtags,-rpath,'$$ORIGIN/../lib/fdetd'
endif

# A bad PREFIX is refused without waiting for the build.
destination:
	@scripts/install check $(DESTINATION)

## install: install the tools, workflows, examples, manual, man pages, completion and HDF5 plugin
install: destination $(if $(filter 1,$(PORTABLE)),portable,all)
	@scripts/install add $(DESTINATION) $(if $(filter 1,$(PORTABLE)),$(PORTABLE_PARTS),$(BUILD) $(PLUGIN))

## uninstall: remove what was installed in PREFIX
uninstall:
	@scripts/install remove $(DESTINATION)

## deb: build a Debian package for any x86-64 processor, in build/
ifeq ($(PRECISION):$(filter deb,$(MAKECMDGOALS)),single:deb)
$(error The package is in double precision. For single, use: make install PORTABLE=1 PRECISION=single)
endif
deb: portable
	@scripts/deb $(BUILD) $(call quote,$(value MAINTAINER)) $(PORTABLE_PARTS)

## test-install: build from a clone, and use the installation and the package after the source is deleted
test-install: | packages
	@bats --tap --print-output-on-failure tests/install

SHELL_FILES += $(wildcard tests/install/*.bats)
