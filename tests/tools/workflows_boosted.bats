#!/usr/bin/env bats
# The workflows with solver.boost: their figures and their counts of steps are the laboratory's.

bats_require_minimum_version 1.5.0
load workflows

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
    cat >stage.ini <<'DECK'
[grid]
z_min = -6.4 um
z_max = 0 um
nz = 64
r_max = 24 um
nr = 8
window = 1
r_boundary = reflecting
[solver]
boost = auto
cfl = 1
order_z = 8
order_r = 2
[run]
steps = 400
[laser]
a0 = 0.5
waist = 8 um
length = 1.2 um
z = -3.2 um
[species.electrons]
density = 1e19 cm^-3
profile = interp(z, 5 um, 0, 45 um, 1)
ppc_z = 1
ppc_r = 1
[output]
every = 100000
particles = none
DECK
}

# value FILE NAME, from name<TAB>value lines.
value() {
    awk -v name="$2" '$1 == name { print $2 }' "$1"
}

# same_end FOLDER FOLDER
same_end() {
    fd-diag compare "$1/state.h5" "$2/state.h5" && cmp "$1/figures.tsv" "$2/figures.tsv"
}

@test "a scan's figures are the laboratory's in either frame" {
    workflow scan DECK=stage.ini OUT=out SCAN=solver.boost=1,auto FIGURES=a0
    [[ $(column out/summary.tsv step) == "400|400" ]]
    [[ $(column out/summary.tsv time | tr '|' '\n' | uniq | wc -l) == 1 ]]
    column out/summary.tsv centroid | awk -F '|' '{ exit !(($2 - $1)^2 < 1e-7^2) }'
    refused "choose from: step time " scan DECK=stage.ini SCAN=laser.a0=1 FIGURES=a1
}

@test "converge.mk keeps the frame that auto chose for the base, refines the slices, and tests a smaller gamma" {
    local gamma folder
    sed -i '/^ppc_z/a slice_spacing = 4 um' stage.ini
    gamma=$(fd-init --gamma stage.ini)
    [[ $gamma != 1 ]]
    workflow converge DECK=stage.ini OUT=out
    for folder in base dz dr dt modes particles; do
        [[ $(fd-init --gamma "out/$folder/state.h5") == "$gamma" ]]
        [[ $(value "out/$folder/settings.tsv" solver.boost) == "$gamma" ]]
    done
    [[ $(awk '$1 == "time" { printf "%.9g\n", $2 }' out/*/figures.tsv | uniq -c) == *" 7 "* ]]
    [[ $(value out/particles/settings.tsv species.electrons.slice_spacing) == @(2e-06|1.9999*e-06)* ]]
    fd-init --gamma out/boost/state.h5 | awk -v base="$gamma" '{ exit !(($1^2 / base^2 - 0.5)^2 < 1e-8) }'
    column out/convergence.tsv error_boost | awk -F '|' '{ exit !($1 + 0 > 0) }'
}

@test "converge.mk tests a low gamma against the laboratory, and has no boost to test there" {
    workflow converge DECK=stage.ini OUT=low SET='solver.boost=2 run.steps=10 grid.modes=2'
    [[ $(fd-init --gamma low/boost/state.h5) == 1 ]]
    workflow converge DECK=stage.ini OUT=none SET='solver.boost=auto run.steps=10 grid.window=0'
    [[ ! -e none/boost && $(head -n 1 none/convergence.tsv) == *error_particles ]]
}

@test "a run that is stopped or made longer ends as an unbroken one" {
    local steps
    fd-run -q stage.ini -s solver.boost=3 -n 50 -d out >/dev/null
    run -2 fd-diag scalars --final out/state.h5
    [[ $output == *"no whole snapshot"* ]]
    for steps in 400 401 600; do
        workflow run DECK=stage.ini OUT=out SET="solver.boost=3 run.steps=$steps"
        workflow run DECK=stage.ini OUT="whole$steps" SET="solver.boost=3 run.steps=$steps"
        [[ $(value out/figures.tsv step) == "$steps" ]]
        same_end out "whole$steps"
    done
    [[ ! -e out/old ]]
}

@test "step.mk counts the frame's steps" {
    workflow step DECK=stage.ini OUT=series N=2
    fd-run -q stage.ini -n 2 -d fused >/dev/null
    fd-diag compare series/step00000002-5-fields.h5 fused/state.h5
}
