#!/usr/bin/env bats
# fd-run on the GPU: its files, its restarts and its errors.

load gpu

RUN=(-s run.steps=12 -s output.every=4 -s run.checkpoint_every=3)

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    on_gpu "$DECK" "${RUN[@]}" -d gpu
    on_cpu "$DECK" "${RUN[@]}" -d cpu
}

@test "it writes the files of the CPU" {
    cd "$BATS_FILE_TMPDIR"
    diff <(cd cpu && find . -type f | sort) <(cd gpu && find . -type f | sort)
    for state in gpu/state.h5 gpu/checkpoints/*.h5; do
        fd-diag compare "$state" "cpu/${state#gpu/}" --tolerance "$TOLERANCE"
    done
    # A dump is that of the state at its own step, although the steps went on while it was written.
    on_gpu "$DECK" "${RUN[@]}" -n 4 -d "$BATS_TEST_TMPDIR/four"
    fd-diag openpmd "$BATS_TEST_TMPDIR/four/state.h5" -d "$BATS_TEST_TMPDIR/dump"
    h5diff "$BATS_TEST_TMPDIR/dump/data00000004.h5" gpu/diags/data00000004.h5
    paste cpu/scalars.tsv gpu/scalars.tsv | awk -v limit="$TOLERANCE" '
        NR == 1 { split($0, name) }
        NR > 1 { for (i = 1; i <= NF / 2; i++)
                     if (name[i] != "gauss_residual" && ($i - $(i + NF / 2))^2 > (limit * $i)^2) bad = 1 }
        END { exit bad || NR != 5 }'
}

@test "a restart, and another order of the threads, give the same bits" {
    LAUNCHER_SEED=1 on_gpu "$DECK" "${RUN[@]}" -d out -n 5
    LAUNCHER_SEED=2 on_gpu out/state.h5 -d out
    fd-diag compare out/state.h5 "$BATS_FILE_TMPDIR/gpu/state.h5"
    cmp out/scalars.tsv "$BATS_FILE_TMPDIR/gpu/scalars.tsv"
}

@test "a state moves between the GPU and the tools after any stage" {
    on_gpu "$DECK" "${RUN[@]}" -s laser.model=envelope -d start -n 2
    on_cpu start/state.h5 -d cpu -n 1
    cp start/state.h5 state.h5
    for stage in push deposit correct envelope; do
        "fd-$stage" state.h5 -o state.h5
        on_gpu state.h5 -d "$stage" -n 1
        fd-diag compare "$stage/state.h5" cpu/state.h5 --tolerance "$TOLERANCE"
    done
}

@test "--device auto says what it chose, and cuda without a GPU exits 3" {
    run -0 "$GPU_TOOLS/fd-run" "$DECK" -n 1 -d one
    [[ $output == *"Running on the GPU: "*"1 step on the GPU"* ]]
    export CUDA_VISIBLE_DEVICES=
    run -0 "$GPU_TOOLS/fd-run" "$DECK" -n 1 -d two
    [[ $output == *"Running on the CPU: "?* ]]
    run -3 on_gpu "$DECK" -d three
    [[ $output == *"--device cuda: "?* && ! -e three ]]
}

# Too thin for the check before the first step to find.
@test "a formula that fails in new plasma is named, as on the CPU, and the checkpoint stays" {
    fault=(-s run.checkpoint_every=2 -s run.steps=1e9 -s "species.electrons.profile=abs(z - 5.85um) < 1nm ? -1 : 1")
    run -2 on_cpu "$DECK" "${fault[@]}" -d cpu
    expected=${lines[-1]}
    run -2 on_gpu "$DECK" "${fault[@]}" -d gpu
    [[ ${lines[-1]} == "$expected" && $output == *"profile"*"negative"* ]]
    fd-diag compare cpu/state.h5 gpu/state.h5 --tolerance "$TOLERANCE"
    # On a terminal too, the files of the step before the failure are finished.
    fault+=(-s run.checkpoint_every=1 -s output.every=1)
    run -2 on_cpu "$DECK" "${fault[@]}" -d each
    SHELL=$BASH TERM=xterm run -2 script -qec "$(printf '%q ' "$GPU_TOOLS/fd-run" "$DECK" "${fault[@]}" -d terminal)" /dev/null
    diff <(ls each/diags) <(ls terminal/diags)
    fd-diag compare each/state.h5 terminal/state.h5 --tolerance "$TOLERANCE"
}

@test "a file that cannot be written ends the run with status 3" {
    within_20_kib() (ulimit -f 20 && on_gpu "$@")
    run -3 within_20_kib "$DECK" "${RUN[@]}" -d out
    [[ $output == *"out/diags/data00000000.h5"*"too large"* && $(ls -A out/diags) == "" ]]
}

@test "it warns as the CPU does" {
    coarse=(-s run.steps=1 -s laser.wavelength=0.3um -s laser.waist=0.6um -s 'output.select=r < 1 um')
    run -0 on_cpu "$DECK" "${coarse[@]}" -d cpu
    expected=$output
    [[ $expected == *"spectrum"*"along z"*"along r"*"macro-particles"* ]]
    run -0 on_gpu "$DECK" "${coarse[@]}" -d gpu
    [ "$output" = "$expected" ]
    [ "$(fd-diag info gpu/state.h5 | grep ^warning)" = "$(fd-diag info cpu/state.h5 | grep ^warning)" ]
}
