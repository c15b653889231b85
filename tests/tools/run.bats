#!/usr/bin/env bats
# fd-run: its files, resuming, and folders that already hold a run.

bats_require_minimum_version 1.5.0
load decks

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    write_open_deck deck.ini
    fd-run -q deck.ini -d whole
}

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
    cp -r "$BATS_FILE_TMPDIR"/{deck.ini,whole} .
}

@test "dumps and rows run from step 0 and include the last" {
    [[ $(dumps_of whole) == "0 8 16 24 30" && $(rows_of whole) == "0 8 16 24 30" ]]
    [[ $(step_of whole/state.h5) == 30 ]]
    diff <(head -n 1 whole/scalars.tsv | tr '\t' '\n') <(fd-diag scalars whole/state.h5 | cut -f 1)
    diff <(tail -n 1 whole/scalars.tsv | tr '\t' '\n') <(fd-diag scalars whole/state.h5 | cut -f 2)
}

@test "with no dumps there is a row every 100 steps, in the current folder by default" {
    sed '/^\[species/,$d' deck.ini >vacuum.ini
    fd-run -q vacuum.ini -s run.steps=205
    [[ $(rows_of .) == "0 100 200 205" && ! -e diags && $(step_of state.h5) == 205 ]]
}

@test "-n stops with no extra output, and never passes the deck's end" {
    fd-run -q deck.ini -d deep/out -n 0
    [[ $(step_of deep/out/state.h5) == 0 && $(dumps_of deep/out) == 0 ]]
    fd-run -q deep/out/state.h5 -d deep/out -n 10
    [[ $(step_of deep/out/state.h5) == 10 && $(dumps_of deep/out) == "0 8" && $(rows_of deep/out) == "0 8" ]]
    fd-run -q deep/out/state.h5 -d deep/out -n 1e3
    run -0 fd-run deep/out/state.h5 -d deep/out
    [[ $output == *"at its end already"* && $(step_of deep/out/state.h5) == 30 ]]
    same_series deep/out whole
}

@test "finishing a step counts as one, and a piped state is passed on" {
    fd-init deck.ini | fd-push | fd-run -q -n 2 -d out | fd-push >mid.h5
    [[ $(step_of out/state.h5) == 2 ]]
    fd-push out/state.h5 -o - | fd-diag compare - mid.h5
    fd-run -q -d piped <deck.ini | fd-diag compare - whole/state.h5
    run -0 on_terminal 'fd-run -d terminal -n 1 <deck.ini'
    [[ $output != *HDF* && $(step_of terminal/state.h5) == 1 ]]
}

@test "resuming an earlier checkpoint drops what lies past it" {
    fd-run -q deck.ini -d out -n 10
    cp out/state.h5 early.h5
    fd-run -q out/state.h5 -d out
    printf '3' >>out/scalars.tsv
    touch out/state.h5.Ab12Cd.part out/diags/data00000031.h5.Ab12Cd.part
    fd-run -q early.h5 -d out -n 1
    [[ $(dumps_of out) == "0 8" && $(rows_of out) == "0 8" && -z $(find out -name '*.part') ]]
    fd-run -q out/state.h5 -d out
    same_series out whole
}

@test "output that is missing at the state's own step is written" {
    fd-run -q deck.ini -d out -n 16
    rm out/diags/data00000016.h5
    truncate -s -5 out/scalars.tsv
    fd-run -q out/state.h5 -d out
    same_series out whole
    fd-init deck.ini | fd-run -q -d fresh >passed.h5
    same_series fresh whole
}

@test "a run that is killed resumes from its checkpoint" {
    fd-run -q deck.ini -d out -s run.checkpoint_every=3 -s run.steps=1e6 3>&- &
    for _ in $(seq 3000); do
        [[ -e out/diags/data00000008.h5 ]] && break
        sleep 0.01
    done
    kill -KILL $!
    wait $! || true
    step=$(step_of out/state.h5)
    ((step >= 6 && step % 3 == 0))
    fd-run -q out/state.h5 -d out -s run.steps=$((step + 9))
    fd-run -q deck.ini -d unbroken -s run.steps=$((step + 9))
    fd-diag compare out/state.h5 unbroken/state.h5
    same_series out unbroken
}

@test "a setting applies from the resume on, or is refused by name" {
    before=$(fingerprint whole)
    for key in grid.nz=80 laser.a0=1 solver.taylor=1 output.evry=1; do
        run -2 fd-run whole/state.h5 -d whole -s run.steps=40 -s $key
        [[ $output == *"${key%=*}"* ]]
    done
    [[ $(fingerprint whole) == "$before" ]]
    fd-run -q whole/state.h5 -d whole -s run.steps=40 -s output.every=5 -n 6
    fd-run -q whole/state.h5 -d whole
    [[ $(dumps_of whole) == "0 8 16 24 30 35 40" ]]
}

@test "a change of physics on a resume continues the folder's run" {
    fd-run -q deck.ini -d out -n 10
    cp out/state.h5 before-change.h5
    fd-run -q out/state.h5 -d out -s grid.window=0 -n 10
    fd-run -q out/state.h5 -d out
    run -1 fd-diag compare out/state.h5 whole/state.h5
    run -2 fd-run whole/state.h5 -d out
    fd-run -q before-change.h5 -d out
    same_series out whole
}

@test "a folder that holds another run is refused, and stays as it is" {
    before=$(fingerprint whole)
    run -2 fd-run deck.ini -d whole
    [[ $output == *"fd-run whole/state.h5 -d whole"*--overwrite* ]]
    fd-init deck.ini -s laser.a0=1 -o other.h5
    run -2 fd-run other.h5 -d whole
    [[ $output == *"different run"*--overwrite* ]]
    run -2 fd-run deck.ini -d whole --overwrite -s species.electrons.profile=-1
    run -3 fd-run deck.ini -d whole --overwrite --device cuda
    run -3 fd-run deck.ini -d whole --overwrite --timing absent/timing.tsv
    [[ $(fingerprint whole) == "$before" ]]

    mv other.h5 whole/state.h5
    run -2 fd-run whole/state.h5 -d whole
    rm whole/state.h5 whole/scalars.tsv
    run -2 fd-run deck.ini -d whole
    [[ $output == *"no state to resume"* ]]
    run -2 fd-run deck.ini -d new -s grid.nz=1
    [[ ! -e new ]]
}

@test "rows are never added to a table that is not a run's" {
    sed -i '1s/^step/shot/' whole/scalars.tsv
    before=$(fingerprint whole)
    run -2 fd-run whole/state.h5 -d whole -s run.steps=31
    [[ $output == *"whole/scalars.tsv does not begin with"* && $(fingerprint whole) == "$before" ]]
    mv whole/scalars.tsv old.tsv
    fd-run -q whole/state.h5 -d whole -s run.steps=31
    [[ $(rows_of whole) == 31 && $(dumps_of whole) == "0 8 16 24 30 31" ]]
}

@test "--overwrite replaces our files and no others" {
    touch whole/notes.txt whole/diags/data1.h5 whole/diags/data00000008.h5.bak
    fd-run -q deck.ini -d whole --overwrite -s output.every=3 -s run.steps=4
    rm whole/notes.txt whole/diags/data1.h5 whole/diags/data00000008.h5.bak
    [[ $(dumps_of whole) == "0 3 4" && $(rows_of whole) == "0 3 4" && $(step_of whole/state.h5) == 4 ]]
}

@test "a state in a folder of its own resumes there, also in a copy" {
    mkdir own copy
    fd-init deck.ini -o own/state.h5
    fd-run -q own/state.h5 -d own -n 9
    cp -r own/* copy
    fd-run -q copy/state.h5 -d copy
    same_series copy whole
}

@test "a failed write exits 3, and the last checkpoint still resumes" {
    fd-run -q deck.ini -d out -n 10
    run -3 bash -c 'ulimit -f 16; fd-run out/state.h5 -d out'
    [[ $output == *"out/diags/data00000016.h5: File too large" ]]
    fd-run -q out/state.h5 -d out
    same_series out whole
    run -3 fd-run deck.ini -d deck.ini/out
    [[ $output == *"deck.ini: Not a directory" ]]
}

@test "times go to standard error and to --timing, and -q is silent" {
    OMP_NUM_THREADS=2 fd-run deck.ini -d out -n 4 --timing out/timing.tsv >stdout 2>stderr
    [[ ! -s stdout && $(<stderr) == *"ns per particle per step"*push*deposit*correct*envelope*fields*output* ]]
    run -1 grep $'[\r\e]' stderr
    awk -F '\t' '{ value[$1] = $2 } /^(push|deposit|correct|envelope|fields)_seconds/ { sum += $2 }
        END { exit !(value["steps"] == 4 && value["threads"] == 2 && value["cells"] == 71 * 19 &&
                     value["particles"] > 1000 && value["peak_mib"] > 1 && value["output_seconds"] > 0 &&
                     (4 * value["seconds_per_step"] / sum - 1) ^ 2 < 1e-8) }' out/timing.tsv
    run -0 fd-run -q out/state.h5 -d out
    [[ -z $output ]]
}

@test "a terminal gets a bar with the time left" {
    run -124 on_terminal 'timeout --foreground 2 fd-run deck.ini -d out -s run.steps=1e6 -s output.every=0'
    [[ $output == *"] "*"% "*"of 1000000, "*" left"* ]]
}
