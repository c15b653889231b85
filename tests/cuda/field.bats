#!/usr/bin/env bats
# 50 steps with the window moving, for the laser model "field". The GPU matches the CPU after every stage.

load gpu

# This model needs mode 1, so a beam drives the fields instead.
@test "1 mode" {
    sed "/^\[laser/,/^$/d" "$DECK" >beam.ini
    DECK=beam.ini stages_match grid.modes=1 species.protons.uz=5
}

@test "2 modes" {
    stages_match laser.model=field grid.modes=2
}

@test "3 modes" {
    stages_match laser.model=field grid.modes=3
}

@test "4 modes" {
    stages_match laser.model=field grid.modes=4
}
