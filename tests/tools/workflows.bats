#!/usr/bin/env bats
# run.mk, step.mk, converge.mk and what all the workflows share. KILLS=100 gives the full test of deaths.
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

@test "the manual's commands and its makefile run" {
    mkdir mock
    printf '#!/bin/sh\nexec bash "$@"\n' >mock/sbatch
    printf '#!/bin/sh\nshift 2\nexec "$@"\n' >mock/srun
    chmod +x mock/*
    awk '/^```/ { on = $0 == "```sh"; next } on' "$W/../docs/workflows.md" >recipes.sh
    PATH=$PWD/mock:$PATH run -0 bash -e -o pipefail recipes.sh
    [[ $output == *"first differ at step 1, after fd-correct"* ]]
    [[ $(step_of long/state.h5) == 12 && -s current.png && -s scan/summary.png && -s table/summary.png ]]
    [[ $(column scan/summary.tsv status) == "done|done|done|done" ]]
    [[ $(column table/summary.tsv laser.waist) == "6 um|5 um" ]]
    [[ $(column branches/summary.tsv step) == "12|12" ]]
    [[ $(column converge/convergence.tsv figure) == "a0|kinetic_energy" ]]
    [[ $(awk '$1 == "time" { printf "%.9g\n", $2 }' converge/*/figures.tsv | uniq -c) == *" 6 "* ]]
    grep -qxP 'species.electrons.ppc_theta\t8' converge/modes/settings.tsv

    awk '/^```/ { on = $0 == "```make"; next } on' "$W/../docs/workflows.md" >Makefile
    run -0 make -j2
    [[ -s wake.png && $output == *"of 4 runs, 0 to do"* ]]
}

@test "run.mk: a change of the deck redoes just what it affects, and destroys nothing" {
    workflow run DECK=lwfa.ini OUT=out LAUNCH=./note
    echo "# a remark" >>lwfa.ini
    workflow run DECK=lwfa.ini OUT=out LAUNCH=./note
    [[ $(wc -l <launched) == 1 ]]

    sed -i 's/^steps = 12/steps = 15/' lwfa.ini
    run -0 workflow run DECK=lwfa.ini OUT=out
    [[ $output == *"3 steps on"* && ! -e out/old ]]

    cp out/state.h5 earlier.h5
    sed -i 's/^ramp = 1 um/ramp = 5 um/' lwfa.ini
    workflow run DECK=lwfa.ini OUT=out
    cmp earlier.h5 out/old/1/state.h5
    fd-run -q lwfa.ini -d direct
    fd-diag compare direct/state.h5 out/state.h5
    cmp direct/scalars.tsv out/scalars.tsv

    workflow run DECK=lwfa.ini OUT=out SET='run.steps = 2 + 2'
    [[ $(rows_of out) == "0 4" && $(rows_of out/old/2) == "0 15" ]]
    cp out/settings.tsv kept
    run -2 workflow run DECK=lwfa.ini OUT=out SET=species.electrons.profile=-1
    cmp kept out/settings.tsv
    refused "laser.a0" run DECK=lwfa.ini SET=laser.a0=-1
    run -2 workflow run FROM=out/state.h5 OUT=out SET=run.steps=9
    [[ $output == *"would be replaced"* && $(step_of out/state.h5) == 4 ]]
}

has_changed() { [[ $(stat -c '%i %y' "$1" 2>&1) != "$2" ]]; }
has_changed_or_ended() { has_changed "$@" || [[ -e out/figures.tsv ]]; }

@test "run.mk: killed at random moments, it gives the bits, rows and dumps of an unbroken run" {
    local settings=(run.steps=24 run.checkpoint_every=3 output.every=4) kills=0 tries=0 before status
    fd-run -q lwfa.ini -d whole "${settings[@]/#/--set=}"
    RANDOM=7
    while :; do
        before=$(stat -c '%i %y' out/state.h5 2>&1 || :)
        setsid make -f "$W/run.mk" DECK=lwfa.ini OUT=out SET="${settings[*]}" >>log 2>&1 3>&- &
        if ((kills < ${KILLS:-4})); then
            # Two kills in three wait for a new checkpoint, so that they land among the steps.
            if ((tries++ % 3)); then
                wait_until has_changed_or_ended out/state.h5 "$before"
                sleep "$(printf '0.%03d' $((RANDOM % 30)))"
            else
                sleep "$(printf '0.%03d' $((RANDOM % 200)))"
            fi
            kill -KILL -- "-$!" 2>/dev/null || :
        fi
        status=0
        wait "$!" 2>/dev/null || status=$?
        [[ $status == 0 || $status == 137 ]]
        if [[ ! -e out/figures.tsv ]]; then
            [[ -e out/state.h5 && $(step_of out/state.h5) == 24 ]] || ((kills += 1))
            continue
        fi
        fd-diag compare whole/state.h5 out/state.h5
        same_series whole out
        [[ ! -e out/old ]]
        ((kills < ${KILLS:-4})) || break
        rm -r out
    done
}

@test "SIGTERM to make leaves a checkpoint, starts no other point, and a second make is kept out" {
    make -f "$W/scan.mk" DECK=lwfa.ini OUT=out SCAN=laser.a0=1,2 SET=run.steps=1e9 WALLTIME=5min >log 2>&1 3>&- &
    local first=$!
    wait_until test -s out/laser.a0=1/scalars.tsv
    run workflow scan DECK=lwfa.ini OUT=out SCAN=laser.a0=3
    kill -TERM "$first"
    wait "$first" || :
    [[ $status == 2 && $output == *"in use by another make"* ]]
    [[ -e out/stopped && -s out/laser.a0=1/state.h5 && ! -e out/laser.a0=2 ]]
    [[ $(column out/summary.tsv status) == "unfinished|unfinished" ]]
}

@test "mpirun is told to stop by SIGUSR1, which it passes on" {
    printf '#!/bin/sh\nexec "$@"\n' >mpirun
    chmod +x mpirun
    make -f "$W/run.mk" DECK=lwfa.ini OUT=out SET=run.steps=1e9 WALLTIME=5min LAUNCH=./mpirun >log 2>&1 3>&- &
    wait_until test -s out/scalars.tsv
    kill -TERM $!
    wait $! || :
    grep -q 'stopped by SIGUSR1' log
}

@test "the Slurm example requeues itself until the run is done, but not after a failure" {
    mkdir mock
    printf '#!/bin/sh\necho "$1 $2" >>sruns\nshift 2\nexec "$@"\n' >mock/srun
    printf '#!/bin/sh\necho "$*" >>requeues\n' >mock/scontrol
    chmod +x mock/*
    export PATH=$PWD/mock:$PATH SLURM_JOB_ID=42 SLURM_CPUS_PER_TASK=1
    # So short a time allows one step in each job.
    local job=(bash "$W/../examples/requeue.sbatch" "$W/run.mk" DECK=lwfa.ini "OUT=my run" WALLTIME=0.001s)
    for _ in 1 2 3; do "${job[@]}" SET=run.steps=3; done
    [[ $(xargs <requeues) == "requeue 42 requeue 42" && $(uniq -c sruns) == *"3 --ntasks=1 --cpus-per-task=1" ]]
    [[ $(step_of "my run/state.h5") == 3 && ! -e "my run/stopped" ]]
    run -1 "${job[@]}" SET=laser.a0=-1
    [[ $(wc -l <requeues) == 2 ]]
}

@test "step.mk: files sort in order, a larger N redoes nothing, and series are compared" {
    workflow step DECK=lwfa.ini OUT=a
    [[ $(cd a && echo *.h5) == "step00000000-5-fields.h5 step00000001-1-push.h5 step00000001-2-deposit.h5 \
step00000001-3-correct.h5 step00000001-4-envelope.h5 step00000001-5-fields.h5" ]]
    workflow step DECK=lwfa.ini OUT=a N=2 SET=run.steps=99 LAUNCH=./note
    [[ $(wc -l <launched) == 5 && $(grep -c -- '-o a/step00000002' launched) == 5 ]]
    fd-run -q lwfa.ini -n 2 -d fused
    fd-diag compare fused/state.h5 a/step00000002-5-fields.h5

    workflow step FROM=a/step00000001-4-envelope.h5 OUT=b
    run -0 workflow step fdetd-compare OUT=a OTHER=b
    [[ $output == *"agree in the 2 states that they share, up to step 1, after fd-fields"* ]]

    workflow step FROM=a/step00000001-4-envelope.h5 OUT=b N=2 SET=solver.pusher=higuera-cary
    [[ -e b/old/1/step00000001-5-fields.h5 ]]
    run -2 workflow step fdetd-compare OUT=a OTHER=b
    [[ $output == *"first differ at step 2, after fd-push"* ]]
    workflow step fdetd-compare OUT=a OTHER=b TOLERANCE=0.1
    refused "N=two" step DECK=lwfa.ini N=two
}

@test "converge.mk finds that the step limits a plasma oscillation, and by how much" {
    # Cold electrons, set moving, give sin^2(w t) of their energy to the field. For the leapfrog it is
    # sin^2(W t) / cos^2(W dt / 2), with sin(W dt / 2) = w dt / 2. At w dt = 0.25 and w t = 1.5, 1.62% of it is error.
    cat >wave.ini <<'DECK'
[const]
skin = 5.3140927 um
[grid]
z_min = 0
z_max = 2 * skin
nz = 4
r_max = 4000 * skin
nr = 32
modes = 1
z_boundary = periodic
r_boundary = reflecting
[solver]
order_z = 2
order_r = 2
[run]
steps = 6
[species.electrons]
density = 1e18 cm^-3
uz = 1e-4 * exp(-(r / (1500 * skin))^2)
DECK
    run -0 workflow converge DECK=wave.ini OUT=out FIGURES=field_energy
    [[ $(column out/convergence.tsv limit) == dt ]]
    awk -v error="$(column out/convergence.tsv error_dt)" -v value="$(column out/convergence.tsv value)" \
        'BEGIN { ratio = error / value / 0.0162; print ratio; exit !(ratio > 0.97 && ratio < 1.03) }'
}

@test "paths stay text in make and the shell" {
    local name=$'it\'s "a" $(shell touch made) $HOME; `touch made` %#*'
    cp lwfa.ini "$name.ini"
    mkdir "my tools"
    cp -r "$W" "my tools"
    make -f "my tools/workflows/scan.mk" DECK="$name.ini" OUT="-$name" SCAN=laser.a0=1
    [[ -s -$name/laser.a0=1/state.h5 && -s -$name/summary.png && ! -e made ]]
    refused "cannot hold ;" run DECK=lwfa.ini 'SET=laser.a0=1;touch made'
    refused "DECK: *HOME* is not a file" step DECK="$name"
    [[ ! -e made ]]
}

@test "included, the workflows leave the default goal to the user, and -n runs nothing" {
    printf 'DECK = lwfa.ini # mine\nN = 0\nOUT = $(N)-steps\ninclude $(W)/step.mk $(W)/scan.mk $(W)/step.mk\n' >Makefile
    run -0 make -n fdetd-step fdetd-scan SCAN=laser.a0=1
    [[ ! -e 0-steps && $output != *warning* ]]
    make
    [[ -s 0-steps/step00000000-5-fields.h5 ]]
    printf 'run:\n\t@echo mine\n' >>Makefile
    [[ $(make) == mine ]]
}

@test "the tools are found beside installed workflows" {
    mkdir -p prefix/share/fdetd prefix/bin
    cp -r "$W" prefix/share/fdetd
    ln -s "$BIN"/fd-* prefix/bin
    BIN="" make -f prefix/share/fdetd/workflows/step.mk DECK=lwfa.ini N=0 LAUNCH=./note
    grep -F "$(realpath prefix)/bin/fd-init" launched
}

@test "fd-init --values prints settings that mean the same without the constants" {
    local set=('const.n=2e18 cm^-3' 'const.um=3' 'species.electrons.profile=um * n / 1e18 cm^-3 * exp(-z / (ramp + 1 um))')
    fd-init --values lwfa.ini "${set[@]/#/--set=}" >values
    grep -qxP 'grid.r_max\t3e-06 m' values
    mapfile -t plain < <(grep -v '^const' values | sed 's/^/--set=/; s/\t/=/')
    fd-init lwfa.ini "${set[@]/#/--set=}" -o a.h5
    fd-init lwfa.ini "${plain[@]}" -s const.ramp=9um -s laser.a0=1 -o b.h5
    fd-diag compare a.h5 b.h5
}
