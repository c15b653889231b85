#!/usr/bin/env bats
# Paths over many rows and a beam's substeps keep the same bits, however a run is divided.

bats_require_minimum_version 1.5.0
load restarts
load ranks

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    export OMP_NUM_THREADS=1 OMP_WAIT_POLICY=passive
    write_long_step_deck deck.ini
    fd-run -q deck.ini -d whole
}

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
    cp -r "$BATS_FILE_TMPDIR"/* .
}

@test "a boosted run, on threads, in the stage tools and on ranks" {
    OMP_NUM_THREADS=2 fd-run -q deck.ini -d cut -n 60
    one_step <cut/state.h5 >next.h5
    fd-run -q next.h5 -d cut
    same_run cut whole
    skip_without_mpi "$(command -v fd-run)"
    on_ranks 3 fd-run -q deck.ini -d split
    same_run split whole
}

@test "a periodic box in the laboratory, whose push and deposit are fused" {
    local thin=(-s grid.r_max=0.1um -s species.protons.r_max=0.05um -s laser.a0=0 -s run.steps=3)
    write_periodic_deck periodic.ini
    fd-run -q periodic.ini "${thin[@]}" -d fused
    fd-init periodic.ini "${thin[@]}" | one_step | one_step | one_step >chain.h5
    fd-diag compare chain.h5 fused/state.h5
    skip_without_mpi "$(command -v fd-run)"
    on_ranks 2 fd-run -q periodic.ini "${thin[@]}" -d split
    fd-diag compare split/state.h5 fused/state.h5
}
