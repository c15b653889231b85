# What the workflows' makefiles share. The target fdetd-NAME runs the script lib/NAME, which decides by
# content, not by dates, what is left to do, and leaves the files to jobs.mk or series.mk.
# Every name here begins with fdetd, to keep clear of a user's.

ifndef fdetd_target

fdetd_lib := $(fdetd_folder)/lib

# Variables reach a script in its environment, as FDETD_NAME, so no shell ever parses them. What was typed on
# the command line is taken as it stands; what a makefile sets is expanded as usual.
fdetd_text = $(if $(filter command environment,$(origin $1)),$(value $1),$($1))

# Make would expand a $ in these in order to export them. Naming one that is not set would define it.
$(foreach name,DECK FROM SET OUT BIN THREADS WALLTIME N OTHER TOLERANCE SCAN POINTS FIGURES, \
    $(if $(filter command,$(origin $(name))),$(eval unexport $(name))))

# A + lets a script's own make share the jobs of -j, but would also run it under -n, -q or -t.
fdetd_letters := $(firstword -$(MAKEFLAGS))
fdetd_shares_jobs := $(if $(strip $(foreach letter,n q t,$(findstring $(letter),$(fdetd_letters)))),,+)

# With no other makefile, nothing else can be using the cores.
fdetd_alone = $(if $(filter-out $(fdetd_folder)/%.mk run.mk step.mk scan.mk converge.mk lib/common.mk, \
    $(value MAKEFILE_LIST))$(word 2,$(MAKECMDGOALS))$(filter-out 0,$(MAKELEVEL)),,yes)

# The first workflow is the default goal only if the user's makefile has none, above or below the include.
# Make expands GPATH when it has read everything, and before it chooses the goal.
GPATH += $(if $(.DEFAULT_GOAL),,$(eval .DEFAULT_GOAL := $(firstword $(fdetd_targets))))

# $(call fdetd_target,NAME,ITS VARIABLES[,+][,PREREQUISITES])
define fdetd_target
ifeq ($$(filter fdetd-$1,$$(fdetd_targets)),)
fdetd_targets += fdetd-$1
fdetd_users_goal := $$(.DEFAULT_GOAL)
.PHONY: fdetd-$1
$$(foreach name,OUT BIN THREADS $2,$$(eval fdetd-$1: export FDETD_$$(name) = $$$$(call fdetd_text,$$(name))))
fdetd-$1: export FDETD_LAUNCH = $$(LAUNCH)
fdetd-$1: export FDETD_MAKE = $$(MAKE)
fdetd-$1: export FDETD_ALONE = $$(fdetd_alone)
fdetd-$1: export FDETD_LIB = $$(fdetd_lib)
fdetd-$1: $4
	$3@exec bash -- "$$$$FDETD_LIB/$1"
.DEFAULT_GOAL := $$(fdetd_users_goal)
endif
endef

endif
