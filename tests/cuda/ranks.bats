#!/usr/bin/env bats
# Ranks with a GPU each match the CPU.

load gpu
load ../tools/ranks

# ranks_match N DECK OVERRIDE...
ranks_match() {
    local ranks=$1 input=$2 overrides=("${@:3}")
    skip_without_mpi "$GPU_TOOLS/fd-run"
    on_cpu "$input" -d cpu "${overrides[@]/#/--set=}"
    # MPI keeps some memory to the end.
    ASAN_OPTIONS=detect_leaks=0 on_ranks "$ranks" "$GPU_TOOLS/fd-run" --device cuda -q "$input" -d gpu \
        --timing timing "${overrides[@]/#/--set=}"
    [ "$(timed gpus timing)" -eq "$ranks" ]
    fd-diag compare cpu/state.h5 gpu/state.h5 --tolerance "$TOLERANCE"
    paste cpu/scalars.tsv gpu/scalars.tsv | awk -v tolerance="$TOLERANCE" 'NR == 1 { split($0, name) }
        NR > 1 { for (i = 1; i <= NF / 2; i++)
                     if (name[i] != "gauss_residual" && ($i - $(i + NF / 2))^2 > (100 * tolerance * $i)^2) exit 1 }'
}

@test "2 ranks, with ionization, a beam and the window" {
    ranks_match 2 "$BATS_TEST_DIRNAME/experiment.ini" beam.bunch.energy_spread=1%
}

@test "2 ranks, with an envelope in a periodic box" {
    ranks_match 2 "$DECK" run.steps=6 grid.window=0 grid.z_boundary=periodic grid.nz=65 grid.z_max=6.5um \
        laser.model=envelope grid.modes=1 solver.supersample=both
}

@test "2 ranks whose border moves" {
    ranks_match 2 "$DECK" run.steps=34 grid.modes=1 laser.model=envelope solver.cfl=1 \
        grid.nz=96 grid.z_max=9.6um species.protons.density=0 'species.electrons.profile=z > 12.1 um' species.electrons.ppc_z=16
    [ "$(timed resplits timing)" -ge 1 ]
}
