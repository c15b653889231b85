#!/usr/bin/env bats
# A state that was handed over runs like any other. tests/physics/test_hand_over.py has the physics.

bats_require_minimum_version 1.5.0
load decks
load ranks

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
}

# figure NAME STATE
figure() {
    fd-diag scalars "$2" | awk -v name="$1" '$1 == name { print $2 }'
}

@test "onto its own deck, every kind of run goes on as it would have" {
    for kind in open periodic envelope potential experiment; do
        "write_${kind}_deck" "$kind.ini"
        fd-run -q "$kind.ini" -d "$kind" -n 5
        fd-init "$kind.ini" --from "$kind/state.h5" | fd-run -q -n 4 -d "$kind-handed" >/dev/null
        fd-run -q "$kind/state.h5" -d "$kind" -n 4
        tolerance=1e-9
        [[ $(fd-run --version) != *"single precision"* ]] || tolerance=1e-3
        fd-diag compare --tolerance "$tolerance" "$kind/state.h5" "$kind-handed/state.h5"
    done
}

@test "onto another grid, every kind keeps Gauss's law, and its bits for any threads and in the stage tools" {
    for kind in open periodic envelope potential experiment; do
        "write_${kind}_deck" "$kind.ini"
        fd-run -q "$kind.ini" -d "$kind" -n 5
        other=(--from "$kind/state.h5" -s grid.nz=100 -s grid.nr=21 -s run.steps=1000)
        OMP_NUM_THREADS=3 fd-init "$kind.ini" "${other[@]}" -o threads.h5
        OMP_NUM_THREADS=1 fd-init "$kind.ini" "${other[@]}" -o start.h5
        fd-diag compare start.h5 threads.h5
        fd-push <start.h5 | fd-deposit | fd-correct | fd-envelope | fd-fields >stepped.h5
        fd-run -q start.h5 -n 1 -d "$kind-handed"
        fd-diag compare stepped.h5 "$kind-handed/state.h5"
        awk -v residual="$(figure gauss_residual stepped.h5)" 'BEGIN { exit !(residual + 0 < 1e-4) }'
    done
}

@test "on ranks, it keeps its bits in either frame, and so does a pulse from a state" {
    skip_without_mpi "$(command -v fd-run)"
    write_open_deck open.ini
    fd-run -q open.ini -d first -n 5
    for boost in 1 2; do
        fd-init open.ini --from first/state.h5 -s grid.nz=100 -s grid.window=1 -s solver.boost=$boost \
            -s species.protons.uz=0 -s run.steps=1000 -o start.h5
        fd-run -q start.h5 -d "whole$boost" -n 25
        on_ranks 2 fd-run -q start.h5 -d "split$boost" -n 25
        fd-diag compare "whole$boost/state.h5" "split$boost/state.h5"
    done
    sed '/^\[laser/,$d' open.ini >file.ini
    printf '[laser]\nfile = first/state.h5\nz = 5 um\n' >>file.ini
    fd-run -q file.ini -d whole -n 1
    on_ranks 2 fd-run -q file.ini -d split -n 1
    fd-diag compare whole/state.h5 split/state.h5
}
