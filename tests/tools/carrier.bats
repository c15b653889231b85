#!/usr/bin/env bats
# A move of the envelope's carrier keeps the bits, however the run is divided.

bats_require_minimum_version 1.5.0
load decks
load ranks

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    write_red_shift_deck open.ini
    sed -e 's/^window = 1/z_boundary = periodic/' -e 's/^nz = .*/nz = 72/' -e 's/^z_min = .*/z_min = -24 um/' \
        open.ini >periodic.ini
    for kind in open periodic; do
        OMP_NUM_THREADS=1 fd-run -q "$kind.ini" -d "$kind"
    done
}

setup() {
    set -o pipefail
    export OMP_WAIT_POLICY=passive
    cd "$BATS_TEST_TMPDIR" || return
    cp "$BATS_FILE_TMPDIR"/*.ini .
}

@test "the carrier moves in the chain of tools, and a restart on other threads keeps it" {
    for kind in open periodic; do
        fd-run -q "$kind.ini" -d before -n 32
        one_step <before/state.h5 >after.h5
        run -1 fd-diag compare before/state.h5 after.h5
        [[ $output == *"shift of the envelope's carrier"* ]]
        OMP_NUM_THREADS=3 fd-run -q after.h5 -d "$kind"
        fd-diag compare "$kind/state.h5" "$BATS_FILE_TMPDIR/$kind/state.h5"
        rm -r before
    done
}

@test "2 ranks move the carrier as 1 does" {
    skip_without_mpi "$(command -v fd-run)"
    for kind in open periodic; do
        on_ranks 2 fd-run -q "$kind.ini" -d "$kind"
        same_series "$BATS_FILE_TMPDIR/$kind" "$kind"
        fd-diag compare "$kind/state.h5" "$BATS_FILE_TMPDIR/$kind/state.h5"
    done
}

@test "--check gives the band of an envelope, which widens with nz" {
    run -0 fd-init --check open.ini -s solver.order_z=30
    [[ $output == *"band of the envelope"*"0.50"*" to 1.9"*" um"* ]]
    run -0 fd-init --check open.ini -s solver.order_z=30 -s grid.nz=72
    [[ $output == *"band of the envelope"*"0.37 um and longer"* ]]
}
