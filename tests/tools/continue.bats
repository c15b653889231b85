#!/usr/bin/env bats
# fd-run --continue, and the checkpoints that it goes on from.

bats_require_minimum_version 1.5.0
load restarts

setup_file() {
    prepare_whole_run
}

setup() {
    copy_whole_run
}

# Continues a run, and prints how many steps that took.
steps_taken() {
    rm -f timing.tsv
    fd-run -q --continue --timing timing.tsv "$@" && awk '$1 == "steps" { print $2 }' timing.tsv
}

@test "the last checkpoints are kept, each under its step, and written once" {
    [[ $(checkpoints_of whole) == "6 9" && $(step_of whole/checkpoints/state00000006.h5) == 6 ]]
    ln whole/state.h5 last.h5
    fd-run -q deck.ini -d whole --continue -s run.steps=13 -s run.checkpoints_kept=4
    [[ $(checkpoints_of whole) == "9 10 12" && whole/checkpoints/state00000010.h5 -ef last.h5 ]]
    fd-run -q deck.ini -d whole --continue -s run.steps=14 -s run.checkpoints_kept=1
    [[ -z $(checkpoints_of whole) ]]
}

@test "checkpoints come by wall time too" {
    fd-run -q deck.ini -d often -s 'run.checkpoint_every=1e-9 s'
    fd-run -q deck.ini -d seldom -s run.checkpoint_every=10min
    [[ $(checkpoints_of often) == "8 9" && ! -e seldom/checkpoints ]]
    same_run often whole
}

@test "--continue starts, resumes, and then leaves a finished run untouched" {
    [[ $(steps_taken deck.ini -d out -n 5) == 5 && $(steps_taken deck.ini -d out) == 5 ]]
    same_run out whole
    before=$(stamps_of out timing.tsv)
    run -0 fd-run deck.ini -d out --continue --overwrite --timing timing.tsv
    fd-run -q out/state.h5 -d out
    [[ $output == *"at its end already"* && $(stamps_of out timing.tsv) == "$before" ]]
}

@test "comments, layout and other ways to write a value redo nothing" {
    before=$(stamps_of whole)
    sed -e '1i # a note' -e 's/^ramp = .*/unused = 3\nRamp=1000 nm ; the same/' -e 's/, /,/g' -e '/^nz/d' \
        -e 's/^nr = 6/  NR = 2*3\nnz = 16\nz_boundary = Open/' -e 's/$/\r/' deck.ini >other.ini
    [[ $(steps_taken other.ini -d whole -s grid.r_max=2000nm) == 0 && $(stamps_of whole) == "$before" ]]
}

@test "a physical change is another run, also through a constant" {
    before=$(stamps_of whole)
    for change in const.ramp=2um run.seed=1 solver.pusher=higuera-cary species.electrons.uz=0.1 grid.window=0; do
        run -2 fd-run deck.ini -d whole --continue -s $change
        [[ $output == *"whole holds a different run than deck.ini"*--overwrite* ]]
    done
    [[ $(stamps_of whole) == "$before" ]]
    fd-run -q deck.ini -d fresh -s run.seed=1 -s run.steps=5
    [[ $(steps_taken deck.ini -d whole -s run.seed=1 -s run.steps=5 --overwrite) == 5 ]]
    same_run whole fresh
    [[ $(checkpoints_of whole) == "0 3" ]]
}

@test "a run whose physics changed on the way is not the deck's, with or without the change" {
    fd-run -q deck.ini -d out -n 5
    fd-run -q out/state.h5 -d out -s grid.window=0
    run -2 fd-run deck.ini -d out --continue
    run -2 fd-run deck.ini -d out --continue -s grid.window=0
}

@test "a longer run goes on from the checkpoint, and leaves the series of an unbroken one" {
    for steps in 7 8; do
        fd-run -q deck.ini -d "out$steps" -s run.steps=$steps
        [[ $(steps_taken deck.ini -d "out$steps") == $((10 - steps)) ]]
        same_run "out$steps" whole
    done
}

@test "a shorter run needs --overwrite to drop steps, and goes back to a checkpoint" {
    before=$(stamps_of whole)
    run -2 fd-run deck.ini -d whole --continue -s run.steps=7
    [[ $output == *"step 10, past its new end at step 7"*--overwrite* && $(stamps_of whole) == "$before" ]]
    for steps_and_taken in "7 1" "6 0" "2 2"; do
        read -r steps taken <<<"$steps_and_taken"
        [[ $(steps_taken deck.ini -d whole --overwrite -s run.steps="$steps") == "$taken" ]]
        fd-run -q deck.ini -d "fresh$steps" -s run.steps="$steps"
        same_run whole "fresh$steps"
    done
}

@test "new settings of output apply from the checkpoint on" {
    fd-run -q deck.ini -d out -n 4
    sed -i 's/^every = 4/every = 3/' deck.ini
    [[ $(steps_taken deck.ini -d out) == 6 && $(dumps_of out) == "0 4 6 9 10" && $(rows_of out) == "0 4 6 9 10" ]]
    fd-diag compare out/state.h5 whole/state.h5
}

@test "a branch continues from its own checkpoint, and only with the same start and settings" {
    branch=(whole/checkpoints/state00000006.h5 -s 'species.electrons.density=1e19 cm^-3')
    fd-run -q "${branch[@]}" -d unbroken
    [[ $(steps_taken "${branch[@]}" -d out -n 0) == 0 && $(steps_taken "${branch[@]}" -d out -n 1) == 1 ]]
    [[ $(steps_taken "${branch[@]}" -d out) == 3 && $(steps_taken "${branch[@]}" -d out) == 0 ]]
    same_run out unbroken
    run -2 fd-run "${branch[0]}" -d out --continue
    run -2 fd-run whole/checkpoints/state00000009.h5 "${branch[@]:1}" -d out --continue
    run -2 fd-run deck.ini "${branch[@]:1}" -d out --continue

    # The same step and settings, by another way.
    fd-run -q deck.ini -d detour -n 2 -s grid.window=0
    fd-run -q detour/state.h5 -d detour -n 4 -s grid.window=1
    run -2 fd-run detour/state.h5 "${branch[@]:1}" -d out --continue
    [[ $(steps_taken detour/state.h5 "${branch[@]:1}" -d out --overwrite) == 4 ]]
}

@test "a folder that was copied without its hidden file still continues" {
    mkdir copy
    cp -r whole/* copy
    run -2 fd-run deck.ini -d copy --continue -s run.seed=1
    [[ $(steps_taken deck.ini -d copy -s run.steps=11) == 1 ]]
}

@test "a damaged or missing state.h5 is named, with the newest checkpoint that is whole" {
    cp -r whole out
    truncate -s 3000 out/state.h5
    before=$(stamps_of out)
    for command in "deck.ini --continue" "deck.ini --continue --overwrite" out/state.h5; do
        read -ra words <<<"$command"
        run -2 fd-run "${words[@]}" -d out
        [[ $output == "fd-run: out/state.h5: "*"is out/checkpoints/state00000009.h5."* ]]
    done
    [[ $(stamps_of out) == "$before" ]]
    rm out/state.h5
    truncate -s 0 out/checkpoints/state00000009.h5
    run -2 fd-run deck.ini -d out --continue
    [[ $output == *"out/state.h5 is missing"*"is out/checkpoints/state00000006.h5."* ]]
    cp out/checkpoints/state00000006.h5 out/state.h5
    [[ $(steps_taken deck.ini -d out) == 4 ]]
    same_run out whole
    truncate -s 3000 out/state.h5 out/checkpoints/*
    run -2 fd-run deck.ini -d out --continue
    [[ $output == *"no older checkpoint"* ]]
}

@test "a table with other columns gains the new ones and keeps its own" {
    fd-run -q deck.ini -d out -n 5
    # An older release's table: it lacks columns 3 and 4, has one of its own, and went through an editor.
    cut -f 1,2,5- out/scalars.tsv | sed -e '1s/^/\xef\xbb\xbf/' -e '1s/$/\tretired\r/' -e '2,$s/$/\t7\r/' >old.tsv
    cp old.tsv out/scalars.tsv
    fd-run -q deck.ini -d out --continue
    awk -F '\t' -v OFS='\t' '{
        added = NR == 1 ? "retired\t" $3 "\t" $4 : NR <= 3 ? "7\tnull\tnull" : "null\t" $3 "\t" $4
        print $0, added }' whole/scalars.tsv | cut -f 1,2,5- >expected.tsv
    sed '1s/^\xef\xbb\xbf//' out/scalars.tsv | diff - expected.tsv
}

@test "a row cut short, or zeroed by a power cut, is written again" {
    fd-run -q deck.ini -d out -n 4
    cp -r out zeroed
    truncate -s -9 out/scalars.tsv zeroed/scalars.tsv
    printf '\0\0\0\n' >>zeroed/scalars.tsv
    for folder in out zeroed; do
        fd-run -q deck.ini -d $folder --continue
        same_series $folder whole
    done
}

@test "fields that are not finite stop the run at their step, and the last checkpoint stays" {
    printf '[laser]\nmodel = envelope\na0 = 1\nwaist = 1 um\nlength = 0.5 um\nz = 1 um\n' >>deck.ini
    fd-run -q deck.ini -d out -n 4
    run -3 fd-run out/state.h5 -d out -s run.steps=60 -s run.checkpoint_every=1 -s species.electrons.profile=1e150
    [[ $output =~ not\ finite\ after\ step\ ([0-9]+)$ ]]
    (($(step_of out/state.h5) == BASH_REMATCH[1] - 1))
}
