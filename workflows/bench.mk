# Benchmarks. Included by the Makefile. docs/speed.md gives their method and results.

## CASES=: the decks of cases/ to time (lwfa-full bubble-slab vacuum-wide; bench-peer adds stage stage-long)
## THREADS=: the threads of a benchmark (one for each processor)
## DEVICE=cpu: or cuda, to time the GPU
## ROUNDS=3: how often a benchmark is repeated (by default a whole stage runs once)
## SHAPES=: the shapes to compare with FBPIC, except in a whole stage (cubic linear)
## BLAS_THREADS=: FBPIC's (the faster of one and THREADS)
## BESIDE=: the folders of other builds that take turns in a comparison with FBPIC
## PEER_PYTHON=: a Python that has FBPIC and Wake-T (one is set up in ~/.cache/fdetd/fbpic)
PEER_VENV := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/fdetd/fbpic
PEER_READY := $(if $(PEER_PYTHON),,$(PEER_VENV)/packages)
PEER_OPTIONS = --peer $(call quote,$(or $(PEER_PYTHON),$(PEER_VENV)/bin/python)) \
               $(if $(SHAPES),--shapes $(SHAPES)) $(if $(BLAS_THREADS),--blas-threads $(BLAS_THREADS))

bench = @PYTHONPATH=workflows $(PYTHON) -m bench $1 $(CASES) --builds $(BUILD) $(BESIDE) \
        $(if $(THREADS),--threads $(THREADS)) $(if $(ROUNDS),--rounds $(ROUNDS)) $(if $(DEVICE),--device $(DEVICE))

ROOFLINE := $(BUILD)/tests/roofline

.PHONY: bench bench-peer bench-accuracy bench-scaling bench-ranks bench-kernels

## bench: time each stage on the benchmark cases
bench: all
	$(call bench,stages)

## bench-peer: the same side by side with FBPIC, and whole boosted stages beside FBPIC and Wake-T
bench-peer: all | $(PEER_READY)
	$(call bench,stages) $(PEER_OPTIONS)

## bench-accuracy: the time that each code needs to bring the linear wake within 1%
bench-accuracy: all | $(PEER_READY)
	$(call bench,accuracy) $(PEER_OPTIONS)

## bench-scaling: how the cost follows the threads, the size and the kind of case
bench-scaling: all
	$(call bench,scaling)

## bench-ranks: MPI ranks against threads, and a model of many nodes
bench-ranks: all
	$(call bench,ranks)

## bench-kernels: the hot kernels against this machine's peak arithmetic and memory bandwidth
bench-kernels: $(ROOFLINE)
	@$(if $(THREADS),OMP_NUM_THREADS=$(THREADS)) $< $(patsubst %,cases/%.ini,$(or $(CASES),lwfa-full bubble-slab))

programs: $(ROOFLINE)

$(ROOFLINE): $(call objects,$(BENCH_SOURCES)) $(BUILD)/libfdetd.a
	@mkdir -p $(@D)
	$(call announce,link,$@) $(LINK)

$(PEER_VENV)/packages: peer/requirements.txt | packages
	@scripts/python-packages $(PYTHON) $(PEER_VENV) $< && touch $@
