#!/usr/bin/env bats
# No setting of the shell, failed write or slip in a file's name loses work, or passes in silence.

bats_require_minimum_version 1.5.0
load restarts

setup_file() {
    prepare_whole_run
    fd-init deck.ini -o start.h5
    fd-diag ids start.h5 --select 'z > 0' >ids.txt
    printf 'z [um]\tn [cm^-3]\n0\t1e19\n9\t2e19\n' >jet.tsv
}

setup() {
    copy_whole_run
    cp "$BATS_FILE_TMPDIR"/{start.h5,ids.txt,jet.tsv} .
}

# with_limit KIB COMMAND...: its messages go through a pipe, which has no limit.
with_limit() {
    (ulimit -f "$1" && "${@:2}") 2>&1 | cat
}

to_file() {
    "${@:2}" >"$1"
}

without_output() {
    "$@" >&-
}

refused() {
    local before
    before=$(stamps_of .)
    run -2 "$@"
    [[ $output == *"would replace"* ]]
    [ "$(stamps_of .)" = "$before" ]
}

@test "threads that are bound to places get a core each" {
    unset OMP_WAIT_POLICY GOMP_SPINCOUNT OMP_NUM_THREADS
    mapfile -t cores < <(python3 -c 'import os; print(*sorted(os.sched_getaffinity(0)), sep="\n")')
    ((${#cores[@]} > 1)) || skip "there is only one core"
    for setting in OMP_PROC_BIND=spread OMP_PLACES=threads "GOMP_CPU_AFFINITY=${cores[0]},${cores[1]}"; do
        env "$setting" OMP_NUM_THREADS=2 OMP_DISPLAY_AFFINITY=true OMP_AFFINITY_FORMAT='bound to %A' \
            fd-run -q deck.ini -d out --overwrite -n 1 >log 2>&1
        [ "$(grep '^bound to' log | sort -u | wc -l)" -eq 2 ]
    done
    OMP_PROC_BIND=close fd-run -q deck.ini -d out --overwrite -n 0 --timing timing
    grep -qx "threads"$'\t'"${#cores[@]}" timing
}

@test "orbits are whole after a write that failed within a step's rows" {
    track=(deck.ini -q -s output.track=ids.txt -s output.track_every=1 -s output.every=0)
    fd-run "${track[@]}" -d unbroken
    for kib in 1 5 25; do
        rm -rf out
        run -3 with_limit "$kib" fd-run "${track[@]}" -d out
        [[ $output == *"cannot write out/orbits.tsv: File too large" ]]
        fd-run "${track[@]}" -d out --continue
        cmp out/orbits.tsv unbroken/orbits.tsv
        cmp out/scalars.tsv unbroken/scalars.tsv
    done
}

@test "orbits are whole after a kill within the rows of the step that a run goes on from" {
    track=(deck.ini -q -s output.track=ids.txt -s output.track_every=1)
    fd-run "${track[@]}" -d unbroken
    for cut in "-n -3" "-c -200" "-c -1" "-c -0"; do
        fd-run "${track[@]}" -d out --overwrite -n 3
        # shellcheck disable=SC2086  # an option and its value
        head $cut out/orbits.tsv >short && mv short out/orbits.tsv
        fd-run "${track[@]}" -d out --continue
        cmp out/orbits.tsv unbroken/orbits.tsv
    done
}

@test "a run with closed standard streams writes the same files" {
    fd-run deck.ini -d none <&- >&- 2>&-
    fd-run deck.ini -d no-output >&- 2>&-
    fd-run deck.ini -d no-messages <&- 2>&-
    for folder in none no-output no-messages; do
        same_run $folder whole
    done
    fd-diag plot start.h5 -o open.svg
    fd-diag plot start.h5 -o closed.svg <&- >&- 2>&-
    cmp open.svg closed.svg
}

@test "a closed stream that is needed is an error" {
    for command in "fd-init deck.ini" "fd-init --check deck.ini" "fd-push start.h5 -o -" "fd-diag info start.h5" \
        "fd-diag plot start.h5 -o -"; do
        # shellcheck disable=SC2086  # a command and its words
        run -3 without_output $command
        [[ $output == *"standard output: Bad file descriptor" ]]
    done
    run -2 bash -c 'fd-push -o next.h5 <&-'
    [[ $output == *"cannot read standard input: Bad file descriptor" ]]
}

@test "--timing replaces no file of a run, under any name" {
    ln -s whole alias
    ln -s whole/scalars.tsv link
    ln whole/state.h5 hard
    for path in whole/{state.h5,scalars.tsv,orbits.tsv,.fdetd-run,.fdetd-lock,checkpoints} \
        whole/diags/{data00000004.h5,data00000099.h5,../state.h5} whole/checkpoints/state00000003.h5 \
        alias/state.h5 link hard deck.ini start.h5; do
        refused fd-run deck.ini -d whole --continue --timing "$path"
        refused fd-run deck.ini -d other --timing "$path"
    done
    fd-run -q deck.ini -d whole --continue --timing whole/timing.tsv
}

@test "--timing replaces no file of a run that is yet to start" {
    ln -s out/state.h5 link
    for path in out/state.h5 "$PWD/out/./scalars.tsv" out/../out//state.h5 out/diags out/diags/data00000004.h5 link; do
        refused fd-run deck.ini -d out --timing "$path"
    done
    [ ! -e out ]
    mkdir out scratch
    ln -s ../scratch/state out/state.h5
    ln -s ../scratch out/diags
    refused fd-run deck.ini -d out --timing scratch/state
    refused fd-run deck.ini -d out --timing scratch/data00000000.h5
}

@test "--timing shares a stream with the log, but not with the state" {
    fd-run deck.ini -d logged --timing /dev/stderr 2>log
    grep -q '^peak_mib' log
    grep -q '^Running on' log
    run -2 fd-run -d out --timing - <deck.ini
    [[ $output == *"where the state goes"* ]]
}

@test "no output replaces a file that the deck names" {
    ln -s jet.tsv link
    sed -i -e 's/^profile = .*/profile_file = jet.tsv/' -e '/^density/d' -e '$a track = ids.txt' deck.ini
    fd-init deck.ini -o start.h5
    for path in jet.tsv ids.txt link; do
        refused fd-run deck.ini -d out --timing $path
        refused fd-run start.h5 -d out --timing $path
        refused fd-init deck.ini -o $path
        refused fd-push start.h5 -o $path
    done
}

@test "a run does not replace its own input" {
    mkdir out
    cp deck.ini out/scalars.tsv
    refused fd-run out/scalars.tsv -d out --overwrite
    refused fd-run deck.ini -d whole --overwrite -s beam.b.file=whole/diags/data00000008.h5 -s beam.b.self_field=no
}

@test "a state, a dump or a picture replaces only its like" {
    for path in whole/{scalars.tsv,diags/data00000004.h5,.fdetd-run}; do
        refused fd-init deck.ini -o "$path"
        refused fd-push whole/state.h5 -o "$path"
    done
    for path in whole/{scalars.tsv,state.h5} start.h5; do
        ln -sf "$path" map.png
        refused fd-diag plot start.h5 -o map.png
    done
    cp whole/scalars.tsv table.png
    refused fd-diag plot table.png -y field_energy
    cp start.h5 data00000000.h5
    refused fd-diag openpmd data00000000.h5 -d .
    fd-diag openpmd whole/state.h5 -d whole/diags
    fd-push whole/state.h5 -o whole/state.h5
}

@test "a full disk or a limit on size behind standard output is named" {
    for command in "fd-init deck.ini" "fd-init --check deck.ini" "fd-init --values deck.ini" "fd-init --keys" \
        "fd-run --help" "fd-push start.h5 -o -" "fd-diag "{info,scalars,lineout,spectrum,"ids --select z>0"}" start.h5" \
        "fd-diag info --pass start.h5" "fd-diag compare start.h5 start.h5" "fd-diag plot start.h5 -o -"; do
        # shellcheck disable=SC2086  # a command and its words
        run -3 to_file /dev/full $command
        [[ $output == *"cannot write"*": No space left on device" ]]
        # shellcheck disable=SC2086
        run -3 with_limit 0 to_file report $command
        [[ $output == *"cannot write"*": File too large" ]]
    done
    run -3 bash -c 'fd-diag info --pass start.h5 >passed.h5 2>/dev/full'
}

@test "a limit on size is named, and leaves no part of a file" {
    for command in "fd-diag plot start.h5 -o made."{png,svg,gif} "fd-diag plot whole/scalars.tsv -y field_energy -o made.png" \
        "fd-diag openpmd start.h5 -d ." "fd-init deck.ini -o made.h5" "fd-push start.h5"; do
        before=$(stamps_of .)
        # shellcheck disable=SC2086  # a command and its words
        run -3 with_limit 2 $command
        [[ $output == *"cannot write"*": File too large" ]]
        [ "$(stamps_of .)" = "$before" ]
    done
}
