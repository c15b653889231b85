#!/usr/bin/env bats
# A formula that is not finite is named, with its file, its key and the place.

bats_require_minimum_version 1.5.0

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    printf '%s\n' '[grid]' 'z_min = 0' 'z_max = 32 um' 'nz = 64' 'r_max = 4 um' 'nr = 8' '[run]' 'steps = 20' \
        '[species.e]' 'density = 1e16 cm^-3' 'r_max = 2 um' >deck.ini
}

add() {
    printf '%s\n' "$@" >>deck.ini
}

@test "an external field stops the run at the particle that meets it" {
    add '[external]' 'Bz = 1 T' '[external.lens]' 'Ex = 1 V/m' 'Ez = 1 V/m * sqrt(1 - z / 24 um)'
    run -0 fd-init deck.ini --check
    [[ $output == *"warning: deck.ini:16: external.lens.Ez: is not finite at"* ]]
    run -3 fd-run -q deck.ini -d out
    [[ ${lines[-1]} == *"deck.ini:16: external.lens.Ez: is not finite at"*"z = 24."*"t = 0 fs, where species e"* ]]
    fd-init deck.ini -o start.h5
    run -3 fd-push start.h5 -o next.h5
    [[ $output == *"external.lens.Ez: is not finite at"* && ! -e next.h5 ]]
}

@test "one that fails later gives the time, and one that no particle meets only warns" {
    add '[external]' 'Bt = 1 T * log(1 - t / 5 fs)'
    run -3 fd-run -q deck.ini -d out
    [[ ${lines[-1]} == *"external.Bt: is not finite at"*"t = 5."*" fs"* ]]
    run -0 fd-run -q deck.ini -d beside -s 'external.Bt=1 T * sqrt(1 - r / 3 um)'
    [[ $output == *"warning: "*"external.Bt: is not finite at"* ]]
}

@test "a drift and a constant are refused" {
    run -2 fd-init deck.ini -o start.h5 -s 'species.e.uy=sqrt(1 - z / 24 um)'
    [[ $output == *"species.e.uy: is not finite"*"z = 24."* ]]
    add '[const]' 'k = log(0)'
    run -2 fd-init deck.ini -o start.h5
    [[ $output == *"deck.ini:13: const.k = log(0): the value is not finite"* ]]
}

@test "a selection warns once, unless it is guarded" {
    add '[output]' 'select = sqrt(1 - z / 24 um) > 0.5'
    run -0 fd-run -q deck.ini -d out
    [[ $(grep -c 'deck.ini:13: output.select: is not finite for the particle at .* z = 24\.' <<<"$output") == 1 ]]
    run -0 fd-run -q deck.ini -d guarded -s 'output.select=z < 24 um && sqrt(1 - z / 24 um) > 0.5'
    [[ $output != *finite* ]]
}
