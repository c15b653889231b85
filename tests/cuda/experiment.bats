#!/usr/bin/env bats
# The GPU matches the CPU with ionization, beams, tables, external fields and tracking.

load gpu

DECK=$BATS_TEST_DIRNAME/experiment.ini

@test "ionization by the full field" {
    stages_match
}

@test "ionization by a supersampled envelope" {
    stages_match run.steps=5 laser.model=envelope grid.modes=1 solver.supersample=both
}

@test "orbits" {
    on_cpu "$DECK" -d first -s run.steps=4
    fd-diag ids first/state.h5 -n 5 >ids.txt
    fd-diag ids first/state.h5 --species nitrogen --select 1 -n 2 >>ids.txt
    local tracking=(-s run.steps=4 -s output.track=ids.txt -s output.track_every=2)
    on_cpu "$DECK" -d cpu "${tracking[@]}"
    on_gpu "$DECK" -d gpu "${tracking[@]}"
    [ "$(grep -c '^4' gpu/orbits.tsv)" -eq 7 ]
    paste cpu/orbits.tsv gpu/orbits.tsv | awk -v tolerance="$TOLERANCE" \
        'NR > 1 && ($3 != $16 || ($7 - $20)^2 > (tolerance * $7)^2 || ($12 - $25)^2 > (tolerance * $12)^2) { exit 1 }'
}
