#!/usr/bin/env bats
# scan.mk: its lists and tables, its folders and its summary.
# shellcheck disable=SC2016  # a $ in single quotes is the text under test

bats_require_minimum_version 1.5.0
load decks
load workflows

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
    write_tiny_deck lwfa.ini
    write_launcher
}

@test "a new value, another order or an overridden key redoes nothing, and failed points stop no others" {
    local profile='species.electrons.profile=max(1, 2)/2'
    workflow scan DECK=lwfa.ini OUT=out SCAN="laser.a0=2 laser.focus=-1 µm $profile" LAUNCH=./note
    sed -i 's/^a0 = 1/a0 = 7/' lwfa.ini
    run -2 workflow scan -j2 DECK=lwfa.ini OUT=out SCAN="$profile,-1 Laser.focus=-1um laser.a0=-1,2,3" LAUNCH=./note
    [[ $(grep -c 'laser.a0=2 .*max(1, 2)/2' launched) == 1 && $(wc -l <launched) == 4 ]]
    [[ $(column out/summary.tsv status) == "failed|done|done|failed|failed|failed" ]]
    [[ $(column out/summary.tsv step) == "null|12|12|null|null|null" ]]
    [[ $(column out/summary.tsv laser.a0) == "-1|2|3|-1|2|3" && $(column out/summary.tsv laser.focus) == "(-1um)|"* ]]
    [[ $output == *"see out/laser.a0=3,laser.focus=-1um,species.electrons.profile=-1/log"* ]]
    grep negative out/laser.a0=3,laser.focus=-1um,species.electrons.profile=-1/log
    [[ -s out/summary.png ]]

    fd-run -q lwfa.ini -d direct -s laser.a0=3 -s laser.focus=-1um -s species.electrons.profile=1
    fd-diag compare direct/state.h5 out/laser.a0=3*max*/state.h5
    [[ $(column out/summary.tsv bunch_charge | cut -d '|' -f 3) == $(column direct/scalars.tsv bunch_charge | cut -d '|' -f 2) ]]
}

@test "mistakes are refused by name before any run" {
    refused "DECK=" scan SCAN=laser.a0=1
    refused "SCAN=" scan DECK=lwfa.ini
    refused "expected SECTION.KEY=VALUE*a0=1,2" scan DECK=lwfa.ini SCAN=a0=1,2
    refused "laser.a0 has an empty value" scan DECK=lwfa.ini SCAN=laser.a0=1,,2
    refused "parentheses" scan DECK=lwfa.ini 'SCAN=laser.a0=max(1,2'
    refused "scanned twice" scan DECK=lwfa.ini 'SCAN=laser.a0=1 laser.A0=2'
    refused "every point*ao" scan DECK=lwfa.ini SCAN=laser.ao=1,2
    refused "no const.rump" scan DECK=lwfa.ini SCAN=const.rump=1um,2um
    refused "no figure 'charge'" scan DECK=lwfa.ini SCAN=laser.a0=1 FIGURES=charge
    refused "limit of 1000 points" scan DECK=lwfa.ini "SCAN=laser.a0=$(seq -s , 40) run.seed=$(seq -s , 40)"
    refused 'laser.a0=$(shell touch made): a value cannot hold $' scan DECK=lwfa.ini 'SCAN=laser.a0=1,$(shell touch made)'
    refused "cannot hold \`" scan DECK=lwfa.ini 'SCAN=laser.a0=`touch made`'
    refused "stray =" scan DECK=lwfa.ini 'SCAN=laser.a0==1+1'
    [[ ! -e made ]]
}

@test "tables read the same however a spreadsheet saves them, or the message names the cause" {
    local file
    printf 'laser.a0,laser.waist\n1,max(2um,1um)\n2.5,2 µm\n' >clean.csv
    printf '\xef\xbb\xbfsep=;\r\n"Laser.a0";laser.waist;\r\n;;\r\n1;"max(2um,1um)";\r\n 2.5 ;2 µm' >excel.csv
    printf 'laser.a0\tlaser.waist\r1\tmax(2um,1um)\r\r2.5\t2 \xb5m\r' >latin.tsv
    iconv -f UTF-8 -t UTF-16 clean.csv >wide.csv
    for file in excel.csv latin.tsv wide.csv; do
        workflow scan DECK=lwfa.ini OUT=out SET=run.steps=0 POINTS=$file LAUNCH=./note
        [[ $(column out/summary.tsv laser.a0) == "1|2.5" && $(column out/summary.tsv laser.waist) == "max(2um,1um)|2 µm" ]]
    done
    [[ $(wc -l <launched) == 2 ]]

    printf 'laser.a0;laser.z\n2,5;1um\n' >bad.csv
    refused "bad.csv:2: laser.a0=2,5: write decimals with a point" scan DECK=lwfa.ini POINTS=bad.csv
    printf 'laser.a0,laser.z\n\n2,\n' >bad.csv
    refused "bad.csv:3: laser.z has an empty value" scan DECK=lwfa.ini POINTS=bad.csv
    printf 'laser.a0\n# a remark\n#DIV/0!\n2\n' >bad.csv
    refused "bad.csv:3: laser.a0=#DIV/0!" scan DECK=lwfa.ini POINTS=bad.csv
    printf 'a0\n2\n' >bad.csv
    refused "bad.csv:1: a row must name keys" scan DECK=lwfa.ini POINTS=bad.csv
}

@test "a table may have a title and notes, but a misspelt key or a decimal comma is no note" {
    printf '%s\n' 'Scan of laser.a0, laser.waist' 'Notes,laser.a0,laser.waist,why # 3 May; Tuesday' \
        "shot #3 :( it's \$5,1,2um,\"weak, \"\"safe\"\"\"" ',2.5,3um # strong, 4; 5' >notes.csv
    printf '%s\n' 'scan.v2;' 'laser.a0;laser.waist' '1;2um;the first' '2.5;3um;# 2' >beside.csv
    for file in notes.csv beside.csv; do
        workflow scan DECK=lwfa.ini OUT=out SET=run.steps=0 POINTS=$file
        [[ $(column out/summary.tsv laser.a0) == "1|2.5" && $(column out/summary.tsv laser.waist) == "2um|3um" ]]
    done

    printf 'laser.a0,waist\n2.5,3 um\n' >bad.csv
    refused "bad.csv:2: the column waist holds a number" scan DECK=lwfa.ini POINTS=bad.csv
    printf 'laser.a0,note\n2,5\n' >bad.csv
    refused "bad.csv:2: 2,5 may be one number" scan DECK=lwfa.ini POINTS=bad.csv
}

@test "FROM branches from a checkpoint, with the deck's present length, and refuses keys that are fixed" {
    fd-run -q lwfa.ini -s run.steps=5 -d trunk
    refused "laser.a0*cannot change" scan FROM=trunk/state.h5 SCAN=laser.a0=1,2
    workflow scan DECK=lwfa.ini FROM=trunk/state.h5 OUT=out SCAN=const.ramp=4um
    grep "7 steps on" out/const.ramp=4um/log
    fd-run -q trunk/state.h5 -s run.steps=12 -s const.ramp=4um -d direct
    fd-diag compare direct/state.h5 out/const.ramp=4um/state.h5
}

@test "FROM is handed over to the points that cannot resume it, once" {
    fd-run -q lwfa.ini -s run.steps=5 -d trunk
    workflow scan FROM=trunk/state.h5 OUT=out SET=run.steps=9 SCAN=grid.nr=6,8 FIGURES=a0
    fd-init lwfa.ini -s run.steps=9 -s grid.nr=8 --from trunk/state.h5 | fd-run -q -d direct >/dev/null
    fd-diag compare direct/state.h5 out/grid.nr=8/state.h5
    workflow scan FROM=trunk/state.h5 OUT=out SET=run.steps=11 SCAN=grid.nr=6,8
    grep "2 steps on" out/grid.nr=8/log
    [[ $(find out/hand-over -type f | wc -l) == 1 ]]
}

@test "jobs share the cores" {
    mkdir mock
    printf '#!/bin/sh\necho 6\n' >mock/nproc
    printf '#!/bin/sh\necho "$OMP_NUM_THREADS" >>threads\nexit 1\n' >mock/count
    chmod +x mock/*
    threads_with() {
        : >threads
        PATH=$PWD/mock:$PATH workflow scan DECK=lwfa.ini SCAN=laser.a0=1,2 LAUNCH=count "$@" >log 2>&1 || xargs <threads
    }
    [[ $(OMP_NUM_THREADS=5 threads_with -j2) == "5 5" ]]
    unset OMP_NUM_THREADS
    [[ $(threads_with) == "6 6" && $(threads_with -j2) == "3 3" && $(threads_with -j) == "3 3" ]]
    run ! grep -e '-j' -e jobserver log
    [[ $(threads_with -j2 THREADS=4) == "4 4" ]]
}
