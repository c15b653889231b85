#!/usr/bin/env bats
# A boosted run gives the same state and the same files in the laboratory, however it is divided.
#
# The laboratory's step     0   500  1000  1500  2000  2250
# opens at the frame's      9    37    66    94   123   137
# and is whole at         112   141   170   198   227   241

bats_require_minimum_version 1.5.0
load restarts
load ranks

# Leaves the unbroken run in whole/, with a checkpoint at every 20th step; and the same run at step 130 in half/.
setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    export OMP_NUM_THREADS=1 OMP_WAIT_POLICY=passive
    write_boosted_deck deck.ini
    fd-run -q deck.ini -d first -n 50
    fd-diag ids first/state.h5 --species bunch --select 1 -n 3 >ids.txt
    fd-diag ids first/state.h5 --species nitrogen --select 1 -n 3 >>ids.txt
    printf 'track = ids.txt\ntrack_every = 7\n' >>deck.ini
    fd-run -q deck.ini -d whole -s run.checkpoint_every=20 -s run.checkpoints_kept=20
    fd-run -q deck.ini -d half -n 130
    cc -D_GNU_SOURCE -shared -fPIC "$BATS_TEST_DIRNAME/faults.c" -o faults.so -ldl
}

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
    cp -r "$BATS_FILE_TMPDIR"/{deck.ini,ids.txt,whole,half} .
}

# fd-run, which must succeed and miss nothing.
run_whole() {
    fd-run -q "$@" 2>log || { cat log && false; }
    run -1 grep -E 'partial-dumps|gaps|lack' log
}

is_the_whole_run() {
    same_run "$1" "${2:-whole}"
    cmp "$1/orbits.tsv" "${2:-whole}/orbits.tsv"
    [ "$(ls "$1/partial-dumps")" = before-end.h5 ]
}

# has_dumps FOLDER STEPS: those and no others, each as in the unbroken run.
has_dumps() {
    [ "$(dumps_of "$1")" = "$2" ]
    for dump in "$1"/diags/*; do
        cmp "$dump" "whole/diags/${dump##*/}"
    done
}

@test "the files have the laboratory's steps, and the deck uses what it is meant to" {
    [ "$(dumps_of whole)" = "0 500 1000 1500 2000 2250" ]
    [ "$(rows_of whole)" = "$(seq -s ' ' 0 100 2200) 2250" ]
    [ "$(step_of whole/state.h5)" -eq 241 ]
    [ "$(awk '$4 == "bunch" && $1 % 7 == 0' whole/orbits.tsv | wc -l)" -eq $((3 * 322)) ]
    grep -q nitrogen whole/orbits.tsv
    [ "$(find half/partial-dumps -name 'snapshot*' | wc -l)" -eq 4 ]
}

@test "a run that is cut anywhere has only whole dumps, and goes on to the same files" {
    run_whole deck.ini -d cut -n 111
    [ ! -e cut/diags ]
    OMP_NUM_THREADS=2 run_whole cut/state.h5 -d cut -n 1
    has_dumps cut 0
    OMP_NUM_THREADS=3 run_whole deck.ini -d cut --continue -n 57
    has_dumps cut "0 500"
    [ "$(fd-run deck.ini -d cut --status)" = unfinished ]
    run_whole deck.ini -d cut --continue
    is_the_whole_run cut
    stamps_of cut/diags cut/*.tsv >before
    run_whole deck.ini -d cut --continue
    stamps_of cut/diags cut/*.tsv | cmp - before
}

@test "the stage tools take steps, also those that end a snapshot, a group of orbits and the run" {
    for stages in push "push deposit" "push deposit correct" "push deposit correct envelope"; do
        for stage in $stages; do
            "fd-$stage" half/state.h5
        done
        run_whole half/state.h5 -d half -n 2
    done
    for step in 140 169 240; do
        run_whole half/state.h5 -d half -n $((step - $(step_of half/state.h5)))
        one_step <half/state.h5 >next.h5
        ((step == 240)) || one_step <next.h5 >half/state.h5
    done
    run_whole next.h5 -d half
    is_the_whole_run half
}

@test "3 and 2 ranks write the files of 1, as their borders move" {
    skip_without_mpi "$(command -v fd-run)"
    local slab=(-s species.nitrogen.slice_spacing=0.04um -s run.steps=200 -s output.every=100)
    run_whole deck.ini -d one "${slab[@]}"
    run_whole deck.ini -d split "${slab[@]}" -n 63
    on_ranks 3 fd-run -q split/state.h5 -d split -n 34 --timing timing
    [ "$(timed resplits timing)" -ge 1 ]
    run_whole split/state.h5 -d split -n 17
    fd-push split/state.h5
    on_ranks 2 fd-run -q split/state.h5 -d split
    is_the_whole_run split one
}

@test "a kill past the last checkpoint, with snapshots open, loses nothing" {
    for at in 7 17; do
        rm -rf out
        cp -r half out
        run -137 env LD_PRELOAD="$BATS_FILE_TMPDIR/faults.so" ASAN_OPTIONS="${ASAN_OPTIONS-}:verify_asan_link_order=0" \
            FAULT_AT=$at FAULT_SIGNAL=9 fd-run -q deck.ini -d out --continue -s run.checkpoint_every=45
        printf 'cut short' | tee -a out/partial-dumps/*.pieces >/dev/null
        run_whole deck.ini -d out --continue
        is_the_whole_run out
    done
}

@test "it goes back to an older checkpoint, and keeps the dumps that were open there" {
    cp -r whole again
    run_whole again/checkpoints/state00000120.h5 -d again -n 30
    has_dumps again "0 500 1000 1500"
    run_whole again/state.h5 -d again
    is_the_whole_run again
}

@test "it goes on in another folder, with the open snapshots, and can be made longer from there" {
    fd-run -q half/state.h5 -d half -n 15
    fingerprint half >before
    run_whole half/state.h5 -d other
    fingerprint half | cmp - before
    has_dumps other "1000 1500 2000 2250"
    cmp other/orbits.tsv whole/orbits.tsv
    tail -n +2 other/scalars.tsv | cmp - <(awk '$1 + 0 >= 600' whole/scalars.tsv)

    run_whole other/state.h5 -d longer -s run.steps=2500
    run_whole whole/state.h5 -d whole -s run.steps=2500
    has_dumps longer 2500
    [ "$(rows_of longer)" = "2300 2400 2500" ]
    tail -n +2 longer/orbits.tsv | cmp - <(awk '$1 + 0 >= 2250' whole/orbits.tsv)
}

@test "a run that is made longer gives the files of the unbroken one" {
    run_whole deck.ini -d short -s run.steps=730
    [ "$(dumps_of short)" = "0 500 730" ]
    run_whole short/state.h5 -d short -s run.steps=2000
    [ "$(fd-run deck.ini -d short --status -s run.steps=2001)" = unfinished ]
    run_whole deck.ini -d short --continue
    is_the_whole_run short
}

gamma_of() {
    h5dump -a boost -m %.17g "$1" | awk '$1 == "(0):" { print $2 }'
}

@test "with boost = auto it keeps the gamma that it began with" {
    sed -e '/^\[laser/,/^\[beam/{/^\[beam/!d}' -e '/^\[external/,/^Bt/d' -e 's/^boost = 3/boost = auto/' \
        -e 's/^steps = .*/steps = 3000/' -e 's/^window = 1/&\nmodes = 1/' deck.ini >auto.ini
    run_whole auto.ini -d auto -s run.steps=700
    gamma=$(gamma_of auto/state.h5)
    fd-init auto.ini -o longer.h5
    [ "$(gamma_of longer.h5)" != "$gamma" ]
    run_whole auto.ini -d auto --continue
    run_whole auto.ini -d fixed -s solver.boost="$gamma"
    same_run auto fixed
}

@test "a longer run that cannot go back says so" {
    rm whole/partial-dumps/before-end.h5
    run -0 fd-run -q whole/state.h5 -d whole -s run.steps=2400
    [[ $output == *"steps 2251 to 2400 will have gaps"* ]]
    [ "$(dumps_of whole)" = "0 500 1000 1500 2000 2250" ]
}

@test "a run that is made shorter gives the files of the unbroken one, and drops none unasked" {
    run_whole deck.ini -d short -s run.steps=1500
    fingerprint whole >before
    for steps in 1500 2249; do
        run -2 fd-run -q whole/state.h5 -d whole -s run.steps=$steps
        [[ $output == *"cannot end at step $steps"* ]]
        run -2 fd-run -q deck.ini -d whole --continue -s run.steps=$steps
        [[ $output == *"past its new end at step $steps"* ]]
        [ "$(fd-run deck.ini -d whole --status -s run.steps=$steps)" = overrun ]
    done
    fingerprint whole | cmp - before
    run_whole deck.ini -d whole --continue -s run.steps=1500 --overwrite
    is_the_whole_run whole short

    run -2 fd-run -q half/state.h5 -d half -s run.steps=1499
    run_whole half/state.h5 -d half -s run.steps=1500 # whose snapshot is open
    same_run half short
    cmp half/orbits.tsv short/orbits.tsv
    cmp <(fd-diag scalars half/state.h5) <(fd-diag scalars short/state.h5)
}

@test "without partial-dumps it warns, and writes only the snapshots that begin later" {
    rm -r half/partial-dumps
    run -0 fd-run -q half/state.h5 -d half
    [[ $output == *"snapshots of steps 500 to 2000 will not be written"*"orbits.tsv will lack points"* ]]
    has_dumps half "0 2250"
    fd-diag compare half/state.h5 whole/state.h5
}

@test "so it does with a file there that is cut short or damaged" {
    truncate -s -8 half/partial-dumps/snapshot00000500.pieces
    printf X | dd of=half/partial-dumps/snapshot00001000.pieces bs=1 seek=20000 conv=notrunc status=none
    printf X | dd of=half/partial-dumps/orbits00001000.pieces bs=1 seek=150 conv=notrunc status=none
    run -0 fd-run -q half/state.h5 -d half
    [[ $output == *"snapshot00001000.pieces is damaged"* && $output == *"orbits00001000.pieces is damaged"* ]]
    [[ $output == *"snapshots of steps 500 to 1000 will not be written"* ]]
    has_dumps half "0 1500 2000 2250"
}

@test "another cadence changes no bit, and a dump that had to begin earlier is left out with a warning" {
    run -0 fd-run -q half/state.h5 -d half -s output.every=250
    [[ $output == *"snapshots of steps 750 to 1750 will not be written"* ]]
    has_dumps half "0 500 1000 1500 2000 2250"
    fd-diag compare half/state.h5 whole/state.h5
    run_whole deck.ini -d never -s output.every=0 -s output.fields=E
    fd-diag compare never/state.h5 whole/state.h5
    [ "$(rows_of never)" = "$(rows_of whole)" ]
}

@test "--overwrite leaves nothing of the old run" {
    fd-run -q half/state.h5 -d half -n 10
    for boost in 4 1; do
        cp -r half "old$boost"
        for folder in "old$boost" "new$boost"; do
            fd-run -q deck.ini -d "$folder" --overwrite -n 20 -s solver.boost=$boost
        done
        diff -r -x state.h5 -x checkpoints -x diags "old$boost" "new$boost"
        [ "$(dumps_of "old$boost")" = "$(dumps_of "new$boost")" ]
    done
}

@test "what cannot be boosted is refused by name" {
    while read -r key settings; do
        read -ra settings <<<"$settings"
        run -2 fd-run deck.ini -d out "${settings[@]/#/--set=}"
        [[ $output == *"$key"* && $output == *boost* ]]
    done <<'CASES'
laser.direction laser.direction=-z
beam.bunch.direction beam.bunch.direction=-z
grid.z_boundary grid.z_boundary=periodic grid.window=0
grid.window grid.window=0
solver.boost solver.boost=1.2
solver.current solver.current=midpoint
species.electrons.uz species.electrons.uz=0.1
CASES
    [ ! -e out ]
    for setting in grid.window=0.99 solver.boost=4 solver.current=midpoint species.electrons.uz=0.1; do
        run -2 fd-run half/state.h5 -d half -s $setting
        [[ $output == *"${setting%=*}"* ]]
    done
}

@test "fd-diag says what it shows, and only the last state gives a dump" {
    fd-init deck.ini -o start.h5
    fd-push <half/state.h5 | fd-deposit >mid.h5
    for state in start.h5 half/state.h5 mid.h5 whole/state.h5; do
        shows=slice
        [[ $state != whole/* ]] || shows="last snapshot"
        run -0 fd-diag info $state
        [[ $output == *gamma* ]]
        for verb in scalars lineout "spectrum --species bunch" "ids --species bunch"; do
            read -ra words <<<"$verb"
            run -0 --separate-stderr fd-diag "${words[@]}" $state
            # shellcheck disable=SC2154 # run sets it
            [[ $stderr == *"is its $shows"* && -n $output ]]
        done
        [[ $state == whole/* ]] || run -2 fd-diag openpmd $state -d dumps
    done
    fd-diag plot mid.h5 -o mid.png
    fd-diag openpmd whole/state.h5 -d dumps
    diff dumps/data00002250.h5 whole/diags
}

@test "an envelope and a potential give the same files through restarts, the stage tools and ranks" {
    for model in envelope potential; do
        local short=(-s "laser.model=$model" -s run.steps=200 -s output.every=100 --overwrite)
        run_whole deck.ini -d one "${short[@]}"
        run_whole deck.ini -d cut "${short[@]}" -n 26
        one_step <cut/state.h5 >next.h5
        OMP_NUM_THREADS=2 run_whole next.h5 -d cut -n 50
        fd-push cut/state.h5
        if has_mpi "$(command -v fd-run)"; then
            on_ranks 2 fd-run -q cut/state.h5 -d cut -n 38
        fi
        run_whole cut/state.h5 -d cut
        is_the_whole_run cut one
    done
}
