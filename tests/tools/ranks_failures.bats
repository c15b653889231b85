#!/usr/bin/env bats
# Ranks stop and fail together.

bats_require_minimum_version 1.5.0
load decks
load ranks

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    write_open_deck deck.ini
    fd-run -q deck.ini -d whole
    cc -shared -fPIC -D_GNU_SOURCE "$BATS_TEST_DIRNAME/faults.c" -o faults.so -ldl
}

setup() {
    skip_without_mpi "$(command -v fd-run)"
    cd "$BATS_TEST_TMPDIR" || return
    cp -r "$BATS_FILE_TMPDIR"/* .
}

one_message() {
    [ "$(grep -c '^fd-run: ' <<<"$output")" -eq 1 ]
    [[ $output == *"$1"* ]]
}

resumes_to_the_same_bits() {
    on_ranks "$1" fd-run -q deck.ini -d out --continue -s run.checkpoint_every=5
    fd-diag compare out/state.h5 whole/state.h5
    same_series out whole
    [ -z "$(find out -name '*.part' -o -name .fdetd-lock)" ]
}

# with_signal RANK SIGNAL N: three ranks, of which one gets the signal while the leader writes its Nth checkpoint.
with_signal() {
    # shellcheck disable=SC2016  # each rank's shell expands these
    on_ranks 3 bash -c 'echo $$ >"pid$OMPI_COMM_WORLD_RANK" && exec env "$@"' - LD_PRELOAD="$PWD/faults.so" \
        FAULT_TARGET="pid$1" FAULT_SIGNAL="$(kill -l "$2")" FAULT_IN_CHECKPOINT="$3" \
        fd-run -q deck.ini -d out -s run.checkpoint_every=5
}

@test "too many ranks are refused, with the most that fit" {
    run -2 on_ranks 6 fd-run deck.ini -d out
    one_message "grid.nz: 6 ranks are too many for this box: at most 5 fit"
    [ ! -e out ]
    before=$(fingerprint whole)
    run -2 on_ranks 6 fd-run whole/state.h5 -d whole
    one_message "at most 5 fit"
    [[ $output != *remove* ]]
    [ "$(fingerprint whole)" = "$before" ]
}

@test "bad input gives one message" {
    run -2 on_ranks 3 fd-run deck.ini -d out -s laser.a00=1
    one_message a00
    run -2 on_ranks 3 fd-run deck.ini --fast
    one_message "unknown option --fast"
    run -2 on_ranks 2 fd-run -d out
    one_message "cannot share a pipe"
    run -2 on_ranks 2 fd-run deck.ini -d whole
    one_message "holds an earlier run"
}

@test "a failure on the last rank alone ends all, and leaves the checkpoint good" {
    # In so long a run, the check of the deck steps over this hole.
    local hole=(-s run.checkpoint_every=5 -s run.steps=1e9 -n 30
        -s 'species.protons.profile=abs(z - 10.35 um) < 0.01 um ? -1 : 1')
    run fd-run -q deck.ini -d alone "${hole[@]}"
    expected=$output
    [ "$status" -ne 0 ]
    [ "$(step_of alone/state.h5)" -gt 0 ]
    run "-$status" on_ranks 3 fd-run -q deck.ini -d out "${hole[@]}"
    one_message "$expected (rank 2, on "
    fd-diag compare out/state.h5 alone/state.h5
    [ -z "$(find out -name '*.part' -o -name .fdetd-lock)" ]
}

@test "a failure of the leader alone ends all" {
    mkdir out
    touch out/diags
    run -3 on_ranks 3 fd-run -q deck.ini -d out
    one_message "out/diags"
}

@test "a rank killed during a checkpoint" {
    for rank in 0 2; do
        rm -rf out
        run ! with_signal "$rank" KILL 3
        [ "$(step_of out/state.h5)" -eq 10 ]
        resumes_to_the_same_bits $((2 + rank))
    done
}

@test "a signal to one rank stops all with a checkpoint" {
    run -75 with_signal 1 USR1 2
    one_message "stopped by SIGUSR1 at step 10 of 30"
    resumes_to_the_same_bits 2
}

@test "the wall time stops all" {
    run -75 on_ranks 3 fd-run -q deck.ini -d out --walltime 0.001s
    one_message "stopped by --walltime at step 1 of 30"
    resumes_to_the_same_bits 2
}

@test "ranks with different commands, or with FDETD_MPI=no, are separate runs" {
    on_ranks 1 fd-run -q deck.ini -d one --timing one.txt : -n 1 fd-run -q deck.ini -d two
    [ "$(timed ranks one.txt)" -eq 1 ]
    fd-diag compare one/state.h5 whole/state.h5
    fd-diag compare two/state.h5 whole/state.h5
    FDETD_MPI=no on_ranks 1 fd-run -q deck.ini -d three : -n 1 true
    fd-diag compare three/state.h5 whole/state.h5
}

@test "the Slurm example requeues a stopped run, and only that" {
    srun() {
        while [[ $1 == -* ]]; do shift; done
        on_ranks 2 "$@"
    }
    scontrol() { echo "$*" >>queue; }
    export -f srun scontrol on_ranks
    local job=(env SLURM_JOB_ID=7 bash "$BATS_TEST_DIRNAME/../../examples/ranks.sbatch")
    WALLTIME=0.001s "${job[@]}" deck.ini -d out
    run -2 "${job[@]}" absent.ini -d out
    "${job[@]}" deck.ini -d out
    [ "$(<queue)" = "requeue 7" ]
    fd-diag compare out/state.h5 whole/state.h5
}

@test "a workflow launches its runs on several ranks" {
    printf '#!/usr/bin/env bash\n%s\non_ranks 2 "$@"\n' "$(declare -f on_ranks)" >launch
    chmod +x launch
    MAKEFLAGS='' run -0 make -f "$BATS_TEST_DIRNAME/../../workflows/run.mk" DECK=deck.ini OUT=out \
        LAUNCH="$PWD/launch" BIN="$(dirname "$(command -v fd-run)")"
    [[ $output == *"30 steps on 2 ranks"* ]]
    fd-diag compare out/state.h5 whole/state.h5
}

# apart ARGUMENT...: two ranks, for which /dev/fd/9 is the folder node0 or node1.
apart() {
    # shellcheck disable=SC2016  # each rank's shell expands these
    on_ranks 2 bash -c 'exec fd-run -q "$@" 9<"node$OMPI_COMM_WORLD_RANK"' - "$@"
}

@test "files that the nodes do not share are refused" {
    mkdir node0 node1
    cp -r whole node0/out
    run -2 apart deck.ini -d /dev/fd/9/out --continue
    one_message "out/state.h5, or a file that it names, is missing or different on some ranks"
    for node in 0 1; do
        sed "s/^steps = 30/steps = 3$node/" deck.ini >"node$node/deck.ini"
    done
    run -2 apart /dev/fd/9/deck.ini -d out
    one_message "deck.ini, or a file that it names, is missing or different"
    [ ! -e out ]
}

@test "--version comes once" {
    [ "$(on_ranks 2 fd-run --version)" = "$(fd-run --version)" ]
}
