# The long checks: the paper's benchmarks, FBPIC's figures and long runs. Included by the Makefile.
# docs/validation.md describes them, and workflows/validate/GROUP.py judges the runs of each group.

## OUT=out/validate: the folder for the runs, the table and the plots of `make validate`
OUT := out/validate

VALIDATION_GROUPS := vacuum plasma wake speed stretch channel wall fbpic ionization bubble

# $(call validation_run,GROUP,NAME,DECK OVERRIDES...) adds a run, in $(OUT)/runs/NAME.
validation_run = $(eval RUNS.$1 += $(OUT)/runs/$2/timing.tsv)$(eval RUN.$2 := $(strip $3))

# In vacuum and in plasma the paper gives the envelope fewer cells and lower orders.
AS_FIELD :=
AS_POTENTIAL := laser.model=potential grid.modes=1
AS_ENVELOPE := laser.model=envelope grid.modes=1
PAPER_ENVELOPE := $(AS_ENVELOPE) const.cells=5 solver.order_z=8

$(call validation_run,vacuum,vacuum-field,examples/vacuum.ini)
$(call validation_run,vacuum,vacuum-potential,examples/vacuum.ini $(AS_POTENTIAL))
$(call validation_run,vacuum,vacuum-envelope,examples/vacuum.ini $(PAPER_ENVELOPE) solver.cfl=0.5)

# $(call scan,MODEL,TAYLOR,ORDER_Z,CELLS...,OVERRIDES): errors grow with distance, so a tenth of it will do.
scan = $(foreach cells,$4,$(call validation_run,vacuum,scan-$1-$2-$3-$(cells),examples/vacuum.ini $5 \
           solver.taylor=$2 solver.order_z=$3 const.cells=$(cells) grid.nr=16 run.distance=10um))
$(call scan,field,8,30,4 6 8 12)
$(call scan,field,12,30,4 6 8 12)
$(call scan,field,12,20,4 6 8 12)
$(call scan,potential,8,30,4 6 8 12,$(AS_POTENTIAL))
$(call scan,potential,12,30,4 6 8 12,$(AS_POTENTIAL))
$(call scan,potential,12,20,4 6 8 12,$(AS_POTENTIAL))
$(call scan,envelope,4,8,5 6 8 12,$(AS_ENVELOPE) solver.cfl=0.5)

$(call validation_run,plasma,plasma-field,examples/plasma.ini)
$(call validation_run,plasma,plasma-potential,examples/plasma.ini $(AS_POTENTIAL))
$(call validation_run,plasma,plasma-envelope,examples/plasma.ini $(PAPER_ENVELOPE))

# A pulse radiates at the plasma's edge, which the theory leaves out. The scalar models can start inside.
START_INSIDE := examples/linear-wake.ini const.start=0um species.electrons.profile=1
$(call validation_run,wake,linear-wake-field,examples/linear-wake.ini)
$(call validation_run,wake,linear-wake-potential,$(START_INSIDE) $(AS_POTENTIAL))
$(call validation_run,wake,linear-wake-envelope,$(START_INSIDE) $(PAPER_ENVELOPE) \
    grid.nr=260 solver.cfl=0.25 solver.supersample=both)

WAKE_ENVELOPE := cases/wake.ini $(AS_ENVELOPE) grid.nz=320 grid.nr=60 species.electrons.ppc_theta=1
$(call validation_run,speed,wake-field,cases/wake.ini)
$(call validation_run,speed,wake-envelope,$(WAKE_ENVELOPE))

STRETCH := grid.stretch=2 grid.stretch_from=12um grid.stretch_width=12um
$(call validation_run,stretch,uniform-field,cases/wake-small.ini grid.nr=48)
$(call validation_run,stretch,stretched-field,cases/wake-small.ini grid.nr=48 $(STRETCH))
$(call validation_run,stretch,uniform-envelope,$(WAKE_ENVELOPE))
$(call validation_run,stretch,stretched-envelope,$(WAKE_ENVELOPE) $(STRETCH))

WALL := $(START_INSIDE) $(AS_ENVELOPE) laser.a0=1 const.cells=1.6 grid.stretch=1 run.distance=1mm
$(call validation_run,channel,channel,examples/channel.ini solver.cfl=0.125 run.steps=100000 output.every=0)
$(call validation_run,wall,wall-narrow,$(WALL) grid.r_max=40um grid.nr=40)
$(call validation_run,wall,wall-wide,$(WALL) grid.r_max=80um grid.nr=80)

$(call validation_run,fbpic,lwfa,cases/lwfa.ini)
$(call validation_run,fbpic,downramp,cases/downramp.ini)
$(call validation_run,ionization,ionization,cases/ionization.ini)

FOLLOW_BUNCH := const.dump_every=10um output.fields=rho
$(call validation_run,bubble,bubble-envelope,examples/injection.ini $(FOLLOW_BUNCH) $(AS_ENVELOPE) \
    const.dz=0.15um const.cfl=0.75 grid.nr=216)
$(call validation_run,bubble,bubble-field,examples/injection.ini $(FOLLOW_BUNCH))

ALL_RUNS := $(foreach group,$(VALIDATION_GROUPS),$(RUNS.$(group)))
GROUP_TARGETS := $(VALIDATION_GROUPS:%=validate-%)
JUDGE = @PYTHONPATH=workflows:peer $(VENV)/bin/python -m validate $(OUT)

.PHONY: validate validate-docs $(GROUP_TARGETS)

## validate: run the paper's benchmarks and the other long checks; it resumes if it was interrupted
validate: $(ALL_RUNS) $(VENV)/validate-packages
	$(JUDGE) $(VALIDATION_GROUPS)

## validate-GROUP: one group: vacuum, plasma, wake, speed, stretch, channel, wall, fbpic, ionization or bubble
$(foreach group,$(VALIDATION_GROUPS),$(eval validate-$(group): $(RUNS.$(group))))
$(GROUP_TARGETS): validate-%: $(VENV)/validate-packages
	$(JUDGE) $*

## validate-docs: validate, and put the table and the plots in docs/validation.md
validate-docs: $(ALL_RUNS) $(VENV)/validate-packages
	$(JUDGE) $(VALIDATION_GROUPS) --page docs/validation.md

# What a run depends on: the contents of fd-run, the id of the run, and the settings for its length and output.
$(ALL_RUNS:%/timing.tsv=%.settings): $(OUT)/runs/%.settings: always | all
	$(call record,cksum <$(BUILD)/bin/fd-run; \
	              $(BUILD)/bin/fd-init --values --run-id $(firstword $(RUN.$*)) \
	                  $(addprefix --set=,$(wordlist 2,$(words $(RUN.$*)),$(RUN.$*))))

$(ALL_RUNS): $(OUT)/runs/%/timing.tsv: $(OUT)/runs/%.settings
	@workflows/validate/run-case $(BUILD)/bin/fd-run $(@D) $< $(RUN.$*)

# After the tests' packages, as two installers must not share the environment.
$(VENV)/validate-packages: workflows/validate/requirements.txt $(VENV)/test-packages
	@scripts/python-packages $(PYTHON) $(VENV) $< && touch $@
