#!/usr/bin/env bats
# fd-run when it is stopped, killed, locked out or short of disk.
# KILL_STRIDE=1 kills it before every change that it makes to its folder, and not just some.

bats_require_minimum_version 1.5.0
load restarts

setup_file() {
    prepare_whole_run
    cc -D_GNU_SOURCE -shared -fPIC "$BATS_TEST_DIRNAME/faults.c" -o faults.so -ldl
}

setup() {
    copy_whole_run
}

teardown() {
    [[ -z ${pid-} ]] || kill -KILL "$pid" 2>/dev/null || true
}

# with_faults SETTING=VALUE... COMMAND...: see faults.c.
with_faults() {
    env LD_PRELOAD="$BATS_FILE_TMPDIR/faults.so" ASAN_OPTIONS="${ASAN_OPTIONS-}:verify_asan_link_order=0" "$@"
}

# Starts a run in out/ that would never end, and waits for its first checkpoint.
start_endless_run() {
    fd-run -q deck.ini -d out --continue -s run.steps=1e9 -s output.every=0 -s run.checkpoint_every=50ms 2>log 3>&- &
    pid=$!
    wait_until test -e out/state.h5
}

# Starts a run in out/ that waits for its deck on descriptor $feed.
start_waiting_run() {
    mkfifo fifo
    fd-run -q fifo -d out >passed.h5 2>log 3>&- &
    pid=$!
    exec {feed}>fifo
}

ends_with() {
    local status=0
    wait "$pid" || status=$?
    pid=
    ((status == $1))
}

# Root may write anywhere, unless it gives that up.
unprivileged() {
    if ((EUID == 0)); then setpriv --bounding-set=-dac_override --inh-caps=-dac_override "$@"; else "$@"; fi
}

# Kills `fd-run deck.ini -d out --continue ARGUMENT...` at change after change, in a copy of the folder $1.
# The same command must then give the folder $2.
survives_kills() {
    local from=$1 expected=$2 stride=${KILL_STRIDE:-11} kills=0 status at
    local command=(fd-run -q deck.ini -d out --continue "${@:3}")
    for ((at = stride / 2 + 1; ; at += stride, kills++)); do
        rm -rf out
        cp -r "$from" out
        status=0
        with_faults FAULT_AT=$at FAULT_SIGNAL=9 "${command[@]}" || status=$?
        ((status != 0)) || break
        ((status == 137))
        [[ ! -e $from/state.h5 ]] || fd-diag info out/state.h5 >/dev/null
        "${command[@]}"
        same_run out "$expected"
        [[ -z $(find out -name '*.part' -o -name .fdetd-lock) ]]
    done
    echo "killed $kills times"
    ((kills * stride > 10))
}

@test "a kill at any moment of a new run loses nothing" {
    mkdir empty
    survives_kills empty whole
}

@test "nor does one while a run is made longer, on a file system without hard links" {
    fd-run -q deck.ini -d short -s run.steps=5
    FAULT_NO_LINKS=1 survives_kills short whole
    [[ $(checkpoints_of out) == "6 9" && $(step_of out/checkpoints/state00000009.h5) == 9 ]]
}

@test "nor one while a run is made shorter, or replaced" {
    fd-run -q deck.ini -d short -s run.steps=7
    survives_kills whole short --overwrite -s run.steps=7
    fd-run -q deck.ini -d other -s run.steps=2 -s run.seed=1
    survives_kills whole other --overwrite -s run.steps=2 -s run.seed=1
}

@test "SIGTERM, SIGINT and SIGUSR1 in the middle of a write leave a checkpoint, and exit 75" {
    for signal_at in "TERM 5" "INT 12" "USR1 14"; do
        read -r signal at <<<"$signal_at"
        run -75 with_faults FAULT_AT="$at" FAULT_SIGNAL="$(kill -l "$signal")" fd-run -q deck.ini -d "$signal"
        [[ $output == *"stopped by SIG$signal at step $(step_of "$signal/state.h5") of 10"*--continue* ]]
        fd-run -q deck.ini -d "$signal" --continue
        same_run "$signal" whole
    done
}

@test "a signal during set-up leaves a checkpoint at step 0, and passes no state on" {
    start_waiting_run
    kill -TERM "$pid"
    cat deck.ini >&"$feed"
    exec {feed}>&-
    ends_with 75
    [[ $(step_of out/state.h5) == 0 && ! -s passed.h5 && $(<log) == *"fd-run out/state.h5 -d out" ]]
    fd-run -q out/state.h5 -d out
    same_run out whole
}

@test "a second SIGINT kills at once" {
    start_waiting_run
    kill -INT "$pid"
    wait_until grep -q 'Interrupt again' log
    sleep 0.11 # at the least: two within 0.1 s count as one
    kill -INT "$pid"
    ends_with 130
}

@test "--walltime stops with a checkpoint, after one step at least" {
    run -75 fd-run -q deck.ini -d out --continue --walltime 1e-6s
    [[ $output == *"--walltime at step 1 of 10"*"same command again"* && $(step_of out/state.h5) == 1 ]]
    fd-run -q deck.ini -d out --continue --walltime 1-00:00:00
    same_run out whole
    run -75 fd-run -q deck.ini -d endless --walltime 0.1s -s run.steps=1e9
    for time in 90 90m 0s 1:2:3:4; do
        run -2 fd-run deck.ini -d new --walltime $time
        [[ $output == *"--walltime takes"*"'$time'"* && ! -e new ]]
    done
}

@test "a second run is refused the folder, and a kill leaves no lock behind" {
    start_endless_run
    run -2 fd-run deck.ini -d out --overwrite
    [[ $output == *"out is in use by another fd-run (process $pid on $HOSTNAME)"* ]]
    kill -KILL "$pid"
    ends_with 137
    fd-run -q out/state.h5 -d out -n 1
}

@test "runs in one pipeline take turns with a folder" {
    fd-init deck.ini | fd-run -q -d out -n 5 | fd-run -q -d out >passed.h5
    same_run out whole
}

@test "a file system without locks gets a warning" {
    run -0 with_faults FAULT_NO_LOCKS=1 fd-run -q deck.ini -d out
    [[ $output == *"warning: cannot lock the folder out (No locks available)"* ]]
    same_run out whole
}

@test "readers that open and lock the output do a run no harm" {
    fd-run -q deck.ini -d out -n 4
    cp out/state.h5 before.h5
    exec {state}<out/state.h5 {rows}<out/scalars.tsv {dump}<out/diags/data00000004.h5
    for held in $state $rows $dump; do flock --shared "$held"; done
    fd-run -q deck.ini -d out --continue
    same_run out whole
    cmp - before.h5 <&"$state"

    rm -r out
    start_endless_run
    for _ in 1 2 3; do fd-diag scalars out/state.h5 >/dev/null; done
    kill -USR1 "$pid"
    ends_with 75
}

@test "a full disk exits 3 with the path, and the last checkpoint resumes" {
    mkdir disk
    unshare -rm mount -t tmpfs tmpfs disk || skip "no file system can be mounted here"
    fd-run -q deck.ini -d start -n 5
    fd-push start/state.h5 -o pushed.h5
    for spare_kib in 0 16 $(($(stat -c %s start/state.h5) / 1024 + 16)); do
        rm -rf out
        # shellcheck disable=SC2016
        run -0 unshare -rm bash -c 'mount -t tmpfs -o size=4m tmpfs disk && cp -r start pushed.h5 disk || exit
            cat /dev/zero >disk/filler 2>/dev/null
            truncate -s "-$1K" disk/filler
            fd-run -q deck.ini -d disk/start --continue
            echo "exit $?"
            cat /dev/zero >>disk/filler 2>/dev/null
            fd-deposit disk/pushed.h5
            echo "exit $?"
            fd-init deck.ini -o disk/pushed.h5
            echo "exit $?"
            cmp disk/pushed.h5 pushed.h5 && cp -r disk/start out' - "$spare_kib"
        [[ ${lines[0]} == "fd-run: cannot "*" disk/start/"*": No space left on device" ]]
        [[ ${lines[2]} == "fd-deposit: cannot write disk/pushed.h5: No space left on device" ]]
        [[ ${lines[4]} == "fd-init: cannot write disk/pushed.h5: No space left on device" ]]
        [[ "${lines[1]} ${lines[3]} ${lines[5]}" == "exit 3 exit 3 exit 3" && -z $(find out -name '*.part') ]]
        fd-run -q deck.ini -d out --continue
        same_run out whole
    done
}

@test "an unwritable folder exits 3 before any step" {
    unprivileged true || skip "root cannot give up its rights here"
    fd-run -q deck.ini -d out -n 5
    before=$(stamps_of out)
    for path in out out/diags out/checkpoints out/scalars.tsv out/state.h5; do
        chmod a-w $path
        run unprivileged fd-run deck.ini -d out --continue
        chmod u+w $path
        [[ $status == 3 && $output == *" $path: Permission denied" ]]
    done
    [[ $(stamps_of out) == "$before" ]]
    chmod a-w out
    for command in "fd-init deck.ini -o out/state.h5" "fd-push out/state.h5" "fd-run deck.ini -d out/new"; do
        read -ra words <<<"$command"
        run unprivileged "${words[@]}"
        [[ $status == 3 && $output == *" out/"*": Permission denied" ]] || break
    done
    chmod u+w out
    [[ $status == 3 && $output == *"out/new: Permission denied" ]]
}

@test "a closed pipe exits 3 with the checkpoint written, and a closed log stops nothing" {
    mkfifo fifo
    exec {reader}<>fifo
    exec {closed}>fifo {reader}<&-
    fd-run deck.ini -d logged 2>&"$closed"
    same_run logged whole
    for command in "fd-run -q -d out <deck.ini" "fd-init deck.ini" "fd-push <whole/state.h5"; do
        run -3 bash -c "$command >&$closed"
        [[ $output == *"standard output: Broken pipe" ]]
    done
    same_run out whole
}
