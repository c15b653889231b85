#!/usr/bin/env bats
# A few steps of every kind of run, through every tool. It is short enough for CI to repeat under the sanitizers.

bats_require_minimum_version 1.5.0
load decks

through_every_tool() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
    "write_$1_deck" deck.ini
    fd-init --check deck.ini
    fd-run -q deck.ini -d out -n 3 -s output.every=2
    one_step <out/state.h5 >chain.h5
    OMP_NUM_THREADS=2 fd-run -q deck.ini -d out -n 1 -s output.every=2 --continue
    fd-diag compare chain.h5 out/state.h5
    for verb in info scalars lineout; do
        fd-diag "$verb" chain.h5
    done
}

@test "a full field in a moving window" {
    through_every_tool open
}

@test "a periodic box" {
    through_every_tool periodic
}

@test "an envelope" {
    through_every_tool envelope
}

@test "a potential" {
    through_every_tool potential
}

@test "an experiment" {
    through_every_tool experiment
}

@test "an antenna" {
    through_every_tool antenna
}

@test "a boosted frame" {
    through_every_tool boosted
    fd-run -q deck.ini -d whole -s run.steps=110 -s output.every=100
    fd-diag scalars whole/state.h5
}
