#!/usr/bin/env bats
# The physical state is the same in every bit, however a run is divided.

bats_require_minimum_version 1.5.0
load decks

KINDS=(open periodic envelope potential experiment)

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    write_open_deck open.ini
    write_periodic_deck periodic.ini
    write_envelope_deck envelope.ini
    write_potential_deck potential.ini
    write_experiment_deck experiment.ini
    for kind in "${KINDS[@]}"; do
        OMP_NUM_THREADS=1 fd-run -q "$kind.ini" -d "$kind"
    done
}

setup() {
    set -o pipefail
    export OMP_WAIT_POLICY=passive
    cd "$BATS_TEST_TMPDIR" || return
    cp -r "$BATS_FILE_TMPDIR"/* .
}

@test "the chain of tools gives the bits of fd-run" {
    for kind in "${KINDS[@]}"; do
        fd-init "$kind.ini" -o chain.h5
        for _ in $(seq 8); do
            one_step <chain.h5 >next.h5
            mv next.h5 chain.h5
        done
        fd-run -q "$kind.ini" -d "fused-$kind" -n 8
        fd-diag compare chain.h5 "fused-$kind/state.h5"
        fd-run -q chain.h5 -d "fused-$kind"
        fd-diag compare "fused-$kind/state.h5" "$kind/state.h5"
    done
}

@test "2 and 5 threads give the bits of 1, and the same files" {
    for kind in "${KINDS[@]}"; do
        for threads in 2 5; do
            mkdir "$kind$threads"
            cp "$kind.ini" "$kind$threads"
            (cd "$kind$threads" && OMP_NUM_THREADS=$threads fd-run -q "$kind.ini" -d "$kind")
            fd-diag compare "$kind$threads/$kind/state.h5" "$kind/state.h5"
            diff -r "$kind$threads/$kind" "$kind"
        done
    done
}

@test "the cadence of output and checkpoints changes no bit" {
    for kind in "${KINDS[@]}"; do
        fd-run -q "$kind.ini" -d "often-$kind" -s output.every=1 -s run.checkpoint_every=7
        fd-diag compare "often-$kind/state.h5" "$kind/state.h5"
        fd-run -q "$kind.ini" -d "never-$kind" -s output.every=0
        fd-diag compare "never-$kind/state.h5" "$kind/state.h5"
    done
}

@test "a run cut on and between window shifts gives the same bits and series" {
    for kind in "${KINDS[@]}"; do
        fd-run -q "$kind.ini" -d "cut-$kind" -n 1
        for steps in 1 1 1 4 2 13; do # the window shifts on steps 2, 3, 5, 6, 8, ...
            OMP_NUM_THREADS=$((steps % 3 + 1)) fd-run -q "cut-$kind/state.h5" -d "cut-$kind" -n $steps
        done
        fd-run -q "cut-$kind/state.h5" -d "cut-$kind"
        fd-diag compare "cut-$kind/state.h5" "$kind/state.h5"
        same_series "cut-$kind" "$kind"
    done
}

@test "a run cut after each stage gives the same bits and series" {
    for kind in "${KINDS[@]}"; do
        fd-run -q "$kind.ini" -d "cut-$kind" -n 3
        for stages in push "push deposit" "push deposit correct" "push deposit correct envelope"; do
            for stage in $stages; do
                "fd-$stage" "cut-$kind/state.h5"
            done
            fd-run -q "cut-$kind/state.h5" -d "cut-$kind" -n 4
        done
        fd-run -q "cut-$kind/state.h5" -d "cut-$kind"
        fd-diag compare "cut-$kind/state.h5" "$kind/state.h5"
        same_series "cut-$kind" "$kind"
    done
}

@test "another seed gives another state" {
    fd-run -q open.ini -d other -s run.seed=6
    run -1 fd-diag compare other/state.h5 open/state.h5 --tolerance 1e-6
}
