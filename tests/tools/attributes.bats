#!/usr/bin/env bats
# An optional attribute survives sorting, ranks and a restart.

bats_require_minimum_version 1.5.0

load attributes
load ranks

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
}

@test "charge states follow their ions through sorting and a restart" {
    charge_states_follow_their_ions fd-run -q
}

@test "charge states follow their ions between ranks" {
    skip_without_mpi "$(command -v fd-run)"
    charge_states_follow_their_ions on_ranks 3 fd-run -q
}
