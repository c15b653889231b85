BUILD ?= build
ARCH ?= native
PACKAGES := hdf5 libzstd inih muparser lapacke fftw3
CPPFLAGS += -I. -D_GNU_SOURCE $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(PACKAGES)))
# The loader starts before any kernel, so no flag here may let the compiler reorder sums.
CFLAGS += -std=c11 -O2 -g -march=$(ARCH) -fopenmp -ffp-contract=fast -fno-math-errno -fno-trapping-math \
          -Wall -Wextra -Werror -Wno-psabi
LDLIBS += $(shell pkg-config --libs $(PACKAGES)) -lm

SOURCES := $(wildcard kernels/*.c common/*/*.c)
TOOLS := $(patsubst tools/%.c,$(BUILD)/bin/%,$(wildcard tools/*.c))

all: $(TOOLS)

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/libfdetd.a: $(SOURCES:%.c=$(BUILD)/obj/%.o)
	rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/bin/%: $(BUILD)/obj/tools/%.o $(BUILD)/libfdetd.a
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $^ $(LDLIBS) -o $@

.SECONDARY:
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
