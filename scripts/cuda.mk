# The CUDA part of fd-run, and its checks. Included by the Makefile. docs/gpu.md describes them.

## NVCC=: the CUDA compiler, version 12 or later (the one on PATH); leave it empty to build without CUDA
NVCC := $(shell nvcc --version 2>/dev/null | grep -qE 'release (1[2-9]|[2-9][0-9])\.' && command -v nvcc)
## CUDA_ARCHS=: the GPUs to compile for (80 90); newer ones use the PTX of the last
CUDA_ARCHS := 80 90

CUDA_SOURCES := $(wildcard kernels/cuda/*.cu)
CUDA_OBJECTS := $(if $(NVCC),$(CUDA_SOURCES:%.cu=$(BUILD)/obj/%.o))
PRECISION_FLAG := $(filter -DSINGLE_PRECISION,$(CODE_FLAGS))
CXX_WARNINGS := -Wall -Wextra -Wno-missing-field-initializers $(filter -Werror,$(WARNINGS))

NVCC_FLAGS := -std=c++17 -O2 -I. $(PRECISION_FLAG) --extended-lambda -ftz=true -lineinfo -Xptxas -v \
              $(foreach arch,$(CUDA_ARCHS),-gencode arch=compute_$(arch),code=sm_$(arch)) \
              -gencode arch=compute_$(lastword $(CUDA_ARCHS)),code=compute_$(lastword $(CUDA_ARCHS)) \
              $(addprefix -Xcompiler=,$(CXX_WARNINGS)) $(if $(filter 1,$(WERROR)),-Werror all-warnings)

# The runtime is linked statically, and looks for the driver only when it runs.
CUDA_FOLDER = $(dir $(realpath $(shell command -v $(NVCC))))..
CUDA_LIBS = $(if $(NVCC),-L$(CUDA_FOLDER)/lib64 -L$(CUDA_FOLDER)/lib -lcudart_static -lstdc++ -ldl -lrt)

$(BUILD)/nvcc: always
	$(call record,$(if $(NVCC),echo $(NVCC_FLAGS) $(CPPFLAGS); $(NVCC) --version,echo none))

# What ptxas says of each kernel is kept beside the object.
$(BUILD)/obj/%.o: %.cu $(BUILD)/nvcc | packages
	@mkdir -p $(@D)
	$(call announce,compile,$<) $(NVCC) $(NVCC_FLAGS) $(CPPFLAGS) -MMD -MP -c $< -o $@ 2>$(@:.o=.log); \
	    status=$$?; grep -vE '^ptxas info|bytes stack frame' $(@:.o=.log) >&2; exit $$status

$(BUILD)/bin/fd-run $(BUILD)/tests/compare_stages: $(CUDA_OBJECTS) $(BUILD)/nvcc
$(BUILD)/bin/fd-run $(BUILD)/tests/compare_stages: private LDLIBS += $(CUDA_LIBS)

$(BUILD)/tests/compare_stages: $(BUILD)/obj/tests/cuda/compare_stages.o $(BUILD)/libfdetd.a
	@mkdir -p $(@D)
	$(call announce,link,$@) $(LINK)

# The same sources, compiled for the CPU against the test launcher, with both sanitizers.
EMULATED := $(BUILD)/emulated
LAUNCHER_SOURCES := $(wildcard tests/cuda/launcher/*.cpp)
LAUNCHER_OBJECTS := $(LAUNCHER_SOURCES:%=$(BUILD)/obj/%.emulated.o)
EMULATED_OBJECTS := $(CUDA_SOURCES:%=$(BUILD)/obj/%.emulated.o)
EMULATION_FLAGS := -x c++ -std=c++17 -I. -Itests/cuda/launcher $(PRECISION_FLAG) $(CXX_WARNINGS)
SANITIZERS := -fsanitize=address,undefined -fno-sanitize=alignment,null,pointer-overflow,object-size \
              -fno-sanitize-recover=all
EMULATING := $(CXX) $(EMULATION_FLAGS) -O2 -g1 $(SANITIZERS)
EMULATED_PROGRAMS := $(addprefix $(EMULATED)/bin/,fd-run compare_stages changed_graph launcher_rules)

$(BUILD)/obj/%.emulated.o: % $(BUILD)/compiler
	@mkdir -p $(@D)
	$(call announce,emulate,$<) $(EMULATING) -MMD -MP -c $< -o $@

# Neither the address sanitizer nor the register allocator can follow a jump between stacks.
$(BUILD)/obj/tests/cuda/launcher/threads.cpp.emulated.o: private EMULATING += -fno-sanitize=all -fno-ipa-ra

$(EMULATED)/bin/fd-run: $(BUILD)/obj/tools/fd-run.o $(EMULATED_OBJECTS)
$(EMULATED)/bin/compare_stages: $(BUILD)/obj/tests/cuda/compare_stages.o $(EMULATED_OBJECTS)
$(EMULATED)/bin/changed_graph: $(BUILD)/obj/tests/cuda/changed_graph.o $(EMULATED_OBJECTS)
$(EMULATED)/bin/launcher_rules: $(BUILD)/obj/tests/cuda/launcher_rules.cu.emulated.o
$(EMULATED_PROGRAMS): $(LAUNCHER_OBJECTS) $(BUILD)/libfdetd.a
	@mkdir -p $(@D)
	$(call announce,link,$@) $(LINK) $(SANITIZERS) -lstdc++

# clang-tidy reads them as the launcher's C++.
CUDA_TIDY_TARGETS := $(addprefix tidy/,$(CUDA_SOURCES) $(LAUNCHER_SOURCES) tests/cuda/launcher_rules.cu)
lint-tidy: $(CUDA_TIDY_TARGETS)

$(CUDA_TIDY_TARGETS): tidy/%: | packages
	$(call announce,tidy,$*) clang-tidy --quiet $* -- $(EMULATION_FLAGS) -fno-caret-diagnostics

.PHONY: $(CUDA_TIDY_TARGETS) test-cuda cuda-resources gpu-check emulated-programs

emulated-programs: $(EMULATED_PROGRAMS) $(TOOLS)

## test-cuda: run the CUDA sources on the CPU, under a test launcher, against the CPU's own path
test-cuda: emulated-programs
	@BUILD=$(BUILD) GPU_TOOLS=$(abspath $(EMULATED)/bin) \
	    EMULATING='$(EMULATING)' EMULATED_LIBS='$(SANITIZERS) -fopenmp $(LIBRARY_LIBS)' \
	    tests/run $(or $(FILES),$(wildcard tests/cuda/*.bats))

## cuda-resources: the registers of each hot kernel, from ptxas; it fails if one spills
cuda-resources: $(CUDA_OBJECTS)
	@$(if $(NVCC),awk -f scripts/cuda-resources.awk $(CUDA_OBJECTS:.o=.log),echo 'There is no nvcc.' >&2; exit 2)

## gpu-check: on a GPU, the same comparisons, compute-sanitizer and the benchmarks; writes gpu-report.txt
gpu-check: $(TOOLS) $(BUILD)/tests/compare_stages
	@+BUILD=$(BUILD) MAKE='$(MAKE)' scripts/gpu-check gpu-report.txt
