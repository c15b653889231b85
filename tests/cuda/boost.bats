#!/usr/bin/env bats
# The GPU matches the CPU in a boosted frame and with an antenna, in the state and in every file.

load gpu
load ../tools/decks
load ../tools/ranks

# same_table A B: each number to the tolerance of the largest in its column, and all else to the letter.
same_table() {
    [ "$(wc -l <"$1")" -eq "$(wc -l <"$2")" ]
    paste "$1" "$2" >both.tsv
    awk -F '\t' -v tolerance="$TOLERANCE" 'FNR == 1 { split($0, name) }
        NR == FNR { for (i = 1; i <= NF / 2; i++) if (($i)^2 > top[i]) top[i] = ($i)^2; next }
        { for (i = 1; i <= NF / 2; i++) {
              a = $i; b = $(i + NF / 2)
              if (a == b || name[i] == "gauss_residual") continue
              if (a != a + 0 || b != b + 0 || (a - b)^2 > (100 * tolerance)^2 * top[i]) { print name[i], a, b; exit 1 } } }' \
        both.tsv both.tsv
}

# A line for each number in a dump's datasets: its record, its dataset and itself. Particles have no fixed
# order, so their numbers are sorted.
numbers_in() {
    h5dump -A 0 -y -w 1 -m %.17g "$1" | tr -d , |
        awk '/GROUP "particles"/ { unordered = 1 } /GROUP|DATASET "(rho|weighting|id)"/ { record = NR } /DATASET/ { dataset = NR }
             NF == 1 && $1 ~ /^-?[0-9]/ { print record, dataset, unordered ? $1 : NR, $1 }' | LC_ALL=C sort -k2,2n -k3,3g
}

# same_dump A B: each number to the tolerance of the largest in its record.
same_dump() {
    paste <(numbers_in "$1") <(numbers_in "$2") >both.tsv
    awk -v tolerance="$TOLERANCE" 'NR == FNR { if (($4)^2 > top[$1]) top[$1] = ($4)^2; next }
        $2 != $6 || ($4 - $8)^2 > (100 * tolerance)^2 * top[$1] { print; exit 1 }
        END { if (FNR < 1000) exit 1 }' both.tsv both.tsv
}

same_files() {
    fd-diag compare cpu/state.h5 gpu/state.h5 --tolerance "$TOLERANCE"
    [ "$(dumps_of cpu)" = "$(dumps_of gpu)" ]
    for dump in cpu/diags/*; do
        same_dump "$dump" "gpu/${dump#cpu/}"
    done
    for table in cpu/*.tsv; do
        same_table "$table" "gpu/${table#cpu/}"
    done
}

# run_boosted_deck [MODEL]: leaves the whole run on the CPU in cpu/. Its snapshots are whole at the frame's
# steps 112, 116 and 120.
run_boosted_deck() {
    write_boosted_deck deck.ini
    sed -i -e 's/^steps = .*/steps = 130/' -e 's/^every = .*/every = 70/' -e "s/^a0 = /model = ${1:-field}\n&/" deck.ini
    on_cpu deck.ini -d first -n 50
    fd-diag ids first/state.h5 --species bunch --select 1 -n 3 >ids.txt
    fd-diag ids first/state.h5 --species nitrogen --select 1 -n 3 >>ids.txt
    echo 'track = ids.txt' >>deck.ini
    on_cpu deck.ini -d cpu
    grep -q nitrogen cpu/orbits.tsv
}

# in_turns COMMAND STEP...: the run in gpu/ changes between the CPU and the command at these steps, as an
# emulated GPU is slow.
in_turns() {
    local turn=0 commands=(on_cpu "$1") from=0 to
    for to in "${@:2}" 120; do
        "${commands[turn++ % 2]}" deck.ini -d gpu --continue -n $((to - from))
        from=$to
    done
}

on_two_gpus() {
    ASAN_OPTIONS=detect_leaks=0 on_ranks 2 "$GPU_TOOLS/fd-run" --device cuda -q "$@"
}

# The antenna emits and the beam is held at step 24. From step 64 on, the pulse ionizes, the beam is let go
# and crosses the snapshots. The last turn takes a snapshot's figures, and writes one.
@test "a boosted run" {
    run_boosted_deck
    in_turns on_gpu 24 26 64 80 109 113
    same_files
}

@test "a boosted run on 2 ranks" {
    skip_without_mpi "$GPU_TOOLS/fd-run"
    run_boosted_deck
    in_turns on_two_gpus 72 78 114 116
    same_files
}

@test "a boosted envelope" {
    run_boosted_deck envelope
    in_turns on_gpu 24 26 70 74 111 113
    same_files
}

@test "a beam's substeps, and paths over many rows" {
    write_long_step_deck deck.ini
    on_cpu deck.ini -d cpu
    in_turns on_gpu 54 56 60 62
    same_files
}

@test "an antenna, with plasma and without" {
    write_antenna_deck plasma.ini
    sed '/^\[species/,/^ppc_r/d' plasma.ini >vacuum.ini
    for deck in plasma vacuum; do
        on_cpu $deck.ini -d cpu --overwrite -n 32
        on_cpu $deck.ini -d gpu --overwrite -n 26
        on_gpu gpu/state.h5 -d gpu -n 6
        same_files
    done
}
