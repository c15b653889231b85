#!/usr/bin/env bats
# An optional attribute survives the GPU's sort, its exchange between ranks, and a restart.

load gpu
load ../tools/attributes
load ../tools/ranks

@test "charge states follow their ions on a GPU" {
    charge_states_follow_their_ions on_gpu
}

@test "charge states follow their ions between GPUs" {
    skip_without_mpi "$GPU_TOOLS/fd-run"
    # MPI keeps some memory to the end.
    ASAN_OPTIONS=detect_leaks=0 charge_states_follow_their_ions on_ranks 2 "$GPU_TOOLS/fd-run" --device cuda -q
}
