# The runs of a scan or a convergence test, side by side under -j. It runs in the folder of the jobs: see jobs.sh.

.PHONY: all
.PRECIOUS: %.status
all: $(JOBS:=.status)
	@:

%.status: %.job %.settings
	@cd -- "$$FDETD_HOME" && exec bash -- "$$FDETD_LIB/job" "$$OLDPWD/$*"
