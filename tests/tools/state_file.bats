#!/usr/bin/env bats
# State files on the disk and in pipes: replacement, damage and failed writes.

bats_require_minimum_version 1.5.0
load decks

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
    write_open_deck deck.ini
    mkdir out
    fd-init deck.ini >out/state.h5
}

@test "one command gives the same bytes, to a file or a pipe, on any threads" {
    OMP_NUM_THREADS=3 fd-init deck.ini | cmp - out/state.h5
    fd-init deck.ini -o again.h5
    mv again.h5 first.h5
    sleep 1.1 # HDF5's clock counts seconds
    OMP_NUM_THREADS=1 fd-init deck.ini -o again.h5
    cmp first.h5 again.h5
}

@test "what is not a whole state exits 2, naming the file" {
    : >empty.h5
    head -c 8 out/state.h5 >signature.h5
    head -c 3000 out/state.h5 >short.h5
    head -c -1 out/state.h5 >nearly.h5
    fd-diag openpmd out/state.h5 -d .
    for file in empty.h5 signature.h5 short.h5 nearly.h5 data00000000.h5; do
        cp $file before
        for tool in fd-push fd-run; do
            run -2 $tool $file
            [[ $output == "$tool: $file"* && ${#lines[@]} == 1 ]]
            run -2 $tool < <(cat $file)
            [[ $output == "$tool: standard input"* ]]
        done
        cmp $file before
    done
    [[ ! -e scalars.tsv ]]
    run -2 fd-push deck.ini
    [[ $output == *"deck.ini is not a state"* ]]
    run -2 fd-push /dev/zero
}

@test "a write that fails exits 3 with path and cause, and the old state stays" {
    before=$(fingerprint out)
    for blocks in 1 8 64; do
        run -3 bash -c "ulimit -f $blocks; fd-push out/state.h5"
        [[ $output == "fd-push: cannot write out/state.h5: File too large" ]]
        [[ $(fingerprint out) == "$before" ]]
    done
    run -3 fd-push out/state.h5 -o absent/state.h5
    [[ $output == *"absent/state.h5: No such file"* ]]
    run -3 fd-push out/state.h5 -o out
    [[ $output == *"out: Is a directory" ]]
}

@test "a full device or a closed pipe exits 3 with the cause" {
    run -3 bash -c 'fd-init deck.ini >/dev/full'
    [[ $output == *"standard output: No space left on device" ]]
    run -3 bash -c 'fd-init --keys >/dev/full'
    run -3 bash -o pipefail -c 'fd-init deck.ini | head -c 1 >first-byte'
    [[ $output == *"standard output: Broken pipe" ]]
}

@test "a write-protected state or folder is not replaced" {
    ((EUID != 0)) || skip "root may write anywhere"
    before=$(fingerprint out)
    for protected in out/state.h5 out; do
        chmod a-w $protected
        run fd-push out/state.h5
        chmod u+w $protected
        [[ $status == 3 && $output == *"out/state.h5: Permission denied" ]]
    done
    [[ $(fingerprint out) == "$before" ]]
}

@test "replacement keeps links, permissions and named pipes" {
    chmod 640 out/state.h5
    ln -s out/state.h5 link.h5
    fd-push link.h5
    [[ -L link.h5 && $(stat -c %a out/state.h5) == 640 ]]
    fd-deposit out/state.h5

    ln -s made.h5 out/dangling.h5
    (umask 027 && fd-init deck.ini -o out/dangling.h5)
    [[ -L out/dangling.h5 && $(stat -c %a out/made.h5) == 640 ]]

    mkfifo fifo
    timeout 20 fd-init deck.ini -o fifo 3>&- &
    timeout 20 fd-diag compare fifo out/made.h5
    [[ -p fifo ]]
    fd-init deck.ini -o /dev/stdout >redirected.h5
    fd-diag compare redirected.h5 out/made.h5
}

@test "a reader that holds the state open keeps the old one, and stops no writer" {
    cp out/state.h5 before.h5
    exec {held}<out/state.h5
    flock --exclusive "$held"
    fd-push out/state.h5
    cmp - before.h5 <&"$held"
}

@test "odd file names stay text" {
    name=$'a b;$(touch x)\'"%d\n.h5'
    fd-init deck.ini -o "$name"
    fd-push "$name"
    mv -- "$name" -dash.h5
    fd-deposit -- -dash.h5
    [[ ! -e x ]]
}

@test "a shortage of memory exits 3, and neither crashes nor passes for damage" {
    (ulimit -v 1000000 && fd-push --version) || skip "a sanitized build needs more address space"
    local limit=8000 shortages=0
    until (ulimit -v $limit && fd-push --version) &>/dev/null; do
        ((limit += 4000))
    done
    until (ulimit -v $limit && OMP_NUM_THREADS=1 fd-push out/state.h5 2>message); do
        [[ $? == 3 && $(<message) == *"out of memory"* && $(ls out) == state.h5 ]]
        ((limit += 1000, ++shortages))
    done
    ((shortages > 0))
}
