# Benchmarks. Included by the Makefile.

## CASES=: the decks of cases/ to time (lwfa-full bubble-slab vacuum-wide)
## THREADS=: the threads of a benchmark (one for each processor)
## ROUNDS=3: how often a benchmark is repeated
## PEER_PYTHON=: a Python that has FBPIC (one is set up in ~/.cache/fdetd/fbpic)
PEER_VENV := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/fdetd/fbpic

BENCH = @$(PYTHON) workflows/bench.py --build $(BUILD) $(CASES) \
        $(if $(THREADS),--threads $(THREADS)) $(if $(ROUNDS),--rounds $(ROUNDS))

.PHONY: bench bench-peer

## bench: time each stage on the benchmark cases
bench: all
	$(BENCH)

## bench-peer: the same, side by side with FBPIC
bench-peer: all | $(if $(PEER_PYTHON),,$(PEER_VENV)/packages)
	$(BENCH) --peer $(call quote,$(or $(PEER_PYTHON),$(PEER_VENV)/bin/python))

$(PEER_VENV)/packages: | packages
	@scripts/python-packages $(PYTHON) $(PEER_VENV) peer/requirements.txt && touch $@
