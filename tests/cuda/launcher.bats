#!/usr/bin/env bats
# The launcher keeps CUDA's rules, and fails a program that breaks them. These tests need no real GPU.

load gpu

rule() {
    "$GPU_TOOLS/launcher_rules" "$1" | xargs
}

@test "barriers, shuffles, ballots and atomics give the documented results" {
    [[ $(rule barrier) == $(seq 63 -1 0 | xargs) ]]
    [[ $(rule shuffle) == $(echo 0 1 {0..29} 32 33 {32..61}) ]]
    [[ $(rule ballot | tr ' ' '\n' | uniq -c | xargs) == "32 2 32 16" ]]
    [[ $(rule atomic) == "37 -1 "* ]]
}

@test "threads run in a shuffled order, which the seed sets" {
    [[ $(rule order | tr ' ' '\n' | sort -n) == $(seq 0 63) ]]
    [[ $(rule order) != $(seq 0 63 | xargs) ]]
    [[ $(rule order) != $(LAUNCHER_SEED=1 rule order) ]]
}

@test "work is not done until the host waits for it" {
    [[ $(rule no-wait) == "0 0 "* && $(rule wait) == "-1 -1 "* ]]
}

@test "a graph is replayed, and recorded again when an argument changes or the tables are dropped" {
    # The sum so far / the routine's runs on the host: a plain one and a recording, and none for a replay.
    [[ $("$GPU_TOOLS/changed_graph" 1 1 1 10 10 10 1 | xargs) == "1/1 2/2 3/2 13/3 23/4 33/4 34/5" ]]
    [[ $("$GPU_TOOLS/changed_graph" 1 1 1 forget 1 1 1 | xargs) == "1/1 2/2 3/2 4/3 5/4 6/4" ]]
}

@test "a program that breaks a rule fails" {
    while read -r name message; do
        run ! "$GPU_TOOLS/launcher_rules" "$name"
        [[ $output == *"$message"* ]]
    done <<'TABLE'
split-barrier        do not all reach the same barrier
split-ballot         do not all make the same call
host-reads-device    SEGV
device-reads-host    SEGV
global-overrun       use-after-poison
shared-overrun       use-after-poison
free-while-queued    use-after-poison
too-much-shared      invalid argument
too-many-threads     invalid configuration
allocate-in-capture  during a capture
TABLE
}

@test "too little memory is reported before any file is made, and the size that it names is enough" {
    big=("$DECK" -s grid.nz=600 -s grid.z_max=60um -s grid.nr=40 -s grid.r_max=14um -s run.steps=1 -s output.every=1)
    LAUNCHER_MIB=100 run -3 on_gpu "${big[@]}" -d out
    [[ $output =~ needs\ about\ ([0-9.]+)\ MiB\ on\ the\ GPU.*100\ MiB\ free && ! -e out ]]
    # The runtime takes its whole allowance, and there is no room for a snapshot.
    LAUNCHER_MIB=$((${BASH_REMATCH[1]%.*} + 1)) LAUNCHER_HIDDEN_MIB=256 on_gpu "${big[@]}" -d out
    on_cpu "${big[@]}" -d cpu
    fd-diag compare out/state.h5 cpu/state.h5 --tolerance "$TOLERANCE"
}

@test "the size counts each species at its own peak" {
    needed() {
        LAUNCHER_MIB=1 on_gpu "$DECK" -s run.steps=2000 -s species.electrons.ppc_theta=1000 -s species.protons.r_max=3.8um \
            -s species.protons.ppc_theta=1000 -s species.protons.uz=0 -s "species.electrons.profile=z < 20um" \
            -s "species.protons.profile=$1" 2>&1 | grep -o '[0-9.e+]* particles,' || true
    }
    together=$(needed "z < 20um")
    [[ $together && $(needed "z > 60um") == "$together" ]]
}
