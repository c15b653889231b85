#!/usr/bin/env bats
# 50 steps with the window moving, for the laser model "potential". The GPU matches the CPU after every stage.

load gpu

@test "1 mode" {
    stages_match laser.model=potential grid.modes=1
}

@test "2 modes" {
    stages_match laser.model=potential grid.modes=2
}

@test "3 modes" {
    stages_match laser.model=potential grid.modes=3
}

@test "4 modes" {
    stages_match laser.model=potential grid.modes=4
}
