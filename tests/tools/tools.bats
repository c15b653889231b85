#!/usr/bin/env bats
# The command line, fd-init and the stage tools.

bats_require_minimum_version 1.5.0
load decks

TOOLS=(fd-init fd-push fd-deposit fd-correct fd-envelope fd-fields fd-run)
STAGES=(push deposit correct envelope fields)

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
    write_open_deck deck.ini
    fd-init deck.ini -o start.h5
}

@test "every tool has help with an example, and a version" {
    for tool in "${TOOLS[@]}"; do
        run -0 "$tool" --help
        [[ $output == "Usage: $tool "*--version*Example*"$tool "* ]]
        run -0 "$tool" --version
        [[ ${lines[0]} =~ ^$tool\ \(fdetd\)\ [0-9]+\.[0-9]+\.[0-9]+$ ]]
        [[ ${lines[1]} =~ ^(single|double)\ precision,\ .+\ vectors$ ]]
    done
}

@test "bad usage exits 2 and quotes the word" {
    for tool in "${TOOLS[@]}"; do
        run -2 "$tool" --frobnicate
        [[ $output == "$tool: unknown option --frobnicate"*Usage* ]]
        run -2 "$tool" start.h5 extra.h5
        [[ $output == *"'extra.h5'"* ]]
        run -2 "$tool" absent.file
        [[ $output == *"absent.file: No such file"* ]]
        run -2 "$tool" .
        [[ $output == *"Is a directory"* ]]
    done
    run -2 fd-init deck.ini -o
    [[ $output == *"-o needs a value"* ]]
    run -2 fd-init deck.ini -o ''
    for count in -1 2.5 ten 1e99; do
        run -2 fd-run deck.ini -n $count
        [[ $output == *"'$count'"* ]]
    done
    run -2 fd-run deck.ini --device tpu
    [[ $output == *"auto|cpu|cuda"* ]]
}

@test "fd-init reads a path or a pipe, and takes overrides" {
    fd-init <deck.ini | fd-diag compare - start.h5
    fd-init deck.ini -s laser.a0=1 -o weaker.h5
    run -1 fd-diag compare weaker.h5 start.h5
    fd-init deck.ini -s laser.a0=1 --set laser.a0=2 | fd-diag compare - start.h5
}

@test "fd-init --check and --keys write no state" {
    run -0 fd-init deck.ini --check -o unwanted.h5
    [[ $output == *"71 x 19"*"30 steps"* && ! -e unwanted.h5 ]]
    run -0 fd-init --keys
    [[ $output == *ppc_theta* ]]
}

@test "fd-init leaves files alone when its input is bad" {
    cp start.h5 before.h5
    for override in grid.nzz=3 laser.waist=2 grid.modes=1 solver.taylor=1; do
        run -2 fd-init deck.ini -s $override -o start.h5
        run -2 fd-init deck.ini -s $override --check
    done
    run -2 fd-init before.h5 -o start.h5
    [[ $output == *"not a deck"* ]]
    run -2 fd-init /dev/zero -o start.h5
    [[ $output == *limit* ]]
    cmp start.h5 before.h5
    run -2 fd-init deck.ini -o ./deck.ini
    grep -q '^\[grid\]' deck.ini
}

@test "a stage works in place, to another file, or through a pipe" {
    cp start.h5 before.h5
    fd-push start.h5 -o pushed.h5
    cmp start.h5 before.h5
    fd-push - <start.h5 | fd-diag compare - pushed.h5
    fd-push start.h5 -o - | fd-diag compare - pushed.h5
    fd-push <(cat start.h5) | fd-diag compare - pushed.h5
    run -0 fd-push start.h5
    [[ -z $output ]]
    fd-diag compare start.h5 pushed.h5
}

@test "a stage out of order exits 2, names the next one and changes nothing" {
    for next in "${STAGES[@]}"; do
        cp start.h5 before.h5
        for stage in "${STAGES[@]}"; do
            [[ $stage == "$next" ]] && continue
            run -2 "fd-$stage" start.h5
            [[ $output == *start.h5*"the next is fd-$next" ]]
        done
        cmp start.h5 before.h5
        "fd-$next" start.h5
    done
    [[ $(step_of start.h5) == 1 ]]
}

@test "a state neither goes to a terminal nor is awaited from one" {
    for line in 'fd-init deck.ini' 'fd-push <start.h5' 'fd-push start.h5 -o /dev/stdout' fd-push fd-run; do
        run -2 on_terminal "$line"
        [[ $output == *terminal* && $output != *HDF* ]]
    done
}
