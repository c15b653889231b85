# The runs of a scan or a convergence test, as targets for -j. JOBS holds their numbers: see jobs.sh.

.PHONY: all $(JOBS)
all: $(JOBS)
	@:

$(JOBS):
	@exec bash -- "$$FDETD_LIB/job" $@
