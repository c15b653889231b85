# The states of step.mk, each made from the one before. It runs in OUT: see the script `step`.
# The series begins at stage number STAGE of step FIRST, whose file is there, and ends with step LAST.

names := $(foreach step,$(shell seq -f %08.0f $(FIRST) $(LAST)),$(STAGES:%=step$(step)-%.h5))
series := $(wordlist $(STAGE),$(words $(names)),$(names))

.PHONY: all
.PRECIOUS: $(series)
all: $(series)
	@:

# Dates do not count: the settings are those of the whole series.
previous :=
$(foreach file,$(series),$(eval $(file): | $(previous))$(eval previous := $(file)))

$(series):
	@cd -- "$$FDETD_HOME" && eval "env $$FDETD_LAUNCH" \
	    '"$${FDETD_TOOLS}fd-$(lastword $(subst -, ,$(basename $@)))" "$$FDETD_OUT/$|" -o "$$FDETD_OUT/$@"' </dev/null
	@printf '%s\n' "$$FDETD_OUT/$@"
