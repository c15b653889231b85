# The MPI part of fd-run. Included by the Makefile. docs/mpi.md describes it.

## MPICC=mpicc: the MPI wrapper whose flags fd-run takes, if it is there; leave it empty to build without MPI
MPICC := mpicc

# Asked by the first recipe that needs it: after any packages have been installed.
MPI_LINE = $(eval MPI_LINE := $$(if $$(MPICC),$$(shell $$(MPICC) -show 2>/dev/null)))$(MPI_LINE)
MPI_CFLAGS = $(patsubst -I%,-isystem %,$(filter -I%,$(MPI_LINE)))
comma := ,
MPI_LIBS = $(filter -L% -l% -Wl$(comma)% -pthread,$(MPI_LINE))
MPI_OBJECT := $(BUILD)/obj/kernels/mpi/found.o

$(BUILD)/mpi: always | packages
	$(call record,echo $(call quote,$(or $(MPI_LINE),none)))

mpi_choice = $(if $(MPI_LINE),$(MPI_SOURCE),kernels/mpi/absent.c)
$(MPI_OBJECT): $(MPI_SOURCE) $(BUILD)/mpi $(BUILD)/compiler
	@mkdir -p $(@D)
	$(call announce,compile,$(mpi_choice)) $(CC) $(ALL_CFLAGS) $(MPI_CFLAGS) -MMD -MP -c $(mpi_choice) -o $@

$(BUILD)/bin/fd-run $(EMULATED)/bin/fd-run: $(MPI_OBJECT)
$(BUILD)/bin/fd-run $(EMULATED)/bin/fd-run: private LDLIBS += $(MPI_LIBS)

tidy/$(MPI_SOURCE): private ALL_CFLAGS += $(MPI_CFLAGS)
