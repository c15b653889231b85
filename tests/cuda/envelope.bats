#!/usr/bin/env bats
# 50 steps with the window moving, for the laser model "envelope". The GPU matches the CPU after every stage.

load gpu
load ../tools/decks

@test "1 mode" {
    stages_match laser.model=envelope grid.modes=1
}

@test "2 modes" {
    stages_match laser.model=envelope grid.modes=2
}

@test "3 modes" {
    stages_match laser.model=envelope grid.modes=3
}

@test "4 modes" {
    stages_match laser.model=envelope grid.modes=4
}

@test "the carrier moves, and the recorded steps follow it" {
    write_red_shift_deck red.ini
    DECK=red.ini stages_match
    on_cpu red.ini -d cpu
    on_gpu red.ini -d gpu
    fd-diag compare --tolerance "$TOLERANCE" cpu/state.h5 gpu/state.h5
}
