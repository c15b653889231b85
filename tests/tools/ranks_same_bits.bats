#!/usr/bin/env bats
# Any number of ranks gives the bits of one, in every file.

bats_require_minimum_version 1.5.0
load decks
load ranks

KINDS=(open periodic envelope potential experiment)

# Five blocks of columns and a few more, so that no split is even. A periodic box ends in a tile one cell wide.
setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    for kind in "${KINDS[@]}"; do
        "write_${kind}_deck" "$kind.ini"
        if grep -q periodic "$kind.ini"; then
            sed -i -e 's/^nz = .*/nz = 161/' -e 's/^z_min = .*/z_min = -9 um/' -e 's/^z = 3.5 um/z = 6 um/' "$kind.ini"
        fi
        fd-run -q "$kind.ini" -d "$kind"
    done
}

setup() {
    skip_without_mpi "$(command -v fd-run)"
    cd "$BATS_TEST_TMPDIR" || return
    cp -r "$BATS_FILE_TMPDIR"/* .
}

# same_on_ranks N DECK OPTION...: the folder `split` is the same as `whole`, byte for byte.
same_on_ranks() {
    local ranks=$1
    shift
    rm -rf out whole split
    fd-run -q "$@" -d out --timing timing
    mv out whole
    on_ranks "$ranks" fd-run -q "$@" -d out --timing timing
    mv out split
    [ "$(timed ranks timing)" -eq "$ranks" ]
    diff -r whole split
}

@test "2, 3 and 4 ranks write the files of 1" {
    for job in open:3 periodic:2 periodic:4 envelope:2 potential:3 experiment:2; do
        kind=${job%:*}
        rm -r "$kind"
        on_ranks "${job#*:}" fd-run -q "$kind.ini" -d "$kind"
        diff -r "$BATS_FILE_TMPDIR/$kind" "$kind"
    done
}

@test "a run goes from one count of ranks to another, and through the stage tools" {
    for kind in potential envelope; do
        on_ranks 3 fd-run -q "$kind.ini" -d "cut-$kind" -n 5
        fd-push "cut-$kind/state.h5"
        fd-deposit "cut-$kind/state.h5"
        OMP_NUM_THREADS=2 on_ranks 2 fd-run -q "cut-$kind/state.h5" -d "cut-$kind" -n 8
        on_ranks 5 fd-run -q "$kind.ini" -d "cut-$kind" --continue
        fd-diag compare "cut-$kind/state.h5" "$kind/state.h5"
        same_series "cut-$kind" "$kind"
    done
}

@test "a branch from a state is known again on another count" {
    fd-run -q open.ini -d first -n 4
    fd-run -q first/state.h5 -d branch --continue -n 4
    on_ranks 2 fd-run -q first/state.h5 -d branch --continue
    fd-diag compare branch/state.h5 open/state.h5
}

@test "orbits of particles that cross from rank to rank" {
    fd-diag ids experiment/state.h5 --select 1 -n 200 >ids.txt
    fd-diag ids experiment/state.h5 --species nitrogen --select 1 -n 50 >>ids.txt
    same_on_ranks 4 experiment.ini -s output.track=ids.txt -s output.track_every=3
    [ "$(grep -c '^30' split/orbits.tsv)" -eq 250 ]
}

@test "the borders follow a slab of plasma through the box" {
    same_on_ranks 4 open.ini -s grid.nz=330 -s grid.z_max=33um -s grid.modes=2 -s grid.nr=9 -s run.steps=200 \
        -s solver.cfl=1 -s output.every=100 -s species.electrons.ppc_z=8 -s species.protons.density=0 \
        -s 'species.electrons.profile=z > 26 um && z < 32 um'
    [ "$(timed resplits timing)" -ge 2 ]
    [ "$(timed most_columns timing)" -ge $((2 * $(timed fewest_columns timing))) ]
}

@test "a vacuum, with a window that goes back and fields that reach the far ranks late" {
    sed -e '/^\[species/,/^\[output/{/^\[output/!d}' -e '/^select/d' open.ini >vacuum.ini
    same_on_ranks 5 vacuum.ini -s grid.window=-0.5
}
