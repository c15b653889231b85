#!/usr/bin/env bats
# The options and verbs that the workflows are made of.

bats_require_minimum_version 1.5.0
load decks
load workflows

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
    write_tiny_deck lwfa.ini
}

# write_figures FOLDER NAME VALUE...
write_figures() { mkdir -p "$1" && printf '%s\t%s\n' "${@:2}" >"$1/figures.tsv"; }

@test "--points gives a table's rows times the lists, in folders whose names never change" {
    printf 'laser.waist,note\n2 µm,first\n2um,the same\n' >points.csv
    run -0 fd-init --points points.csv --scan 'Laser.a0=1,max(1, 2)' --set 'run.steps=2 + 2 grid.nr = 4'
    [[ ${#lines[@]} == 2 && ${lines[1]} == laser.a0=max_1_2_,laser.waist=2um-34b80d1b$'\t'* ]]
    [[ ${lines[0]} == $'laser.a0=1,laser.waist=2um\trun.steps=2 + 2\tgrid.nr=4\tlaser.waist=2 µm\tlaser.a0=1' ]]
    [[ $(fd-init --points -s laser.a0=1) == $'.\tlaser.a0=1' ]]
    run -2 fd-init lwfa.ini --scan laser.a0=1
}

@test "--run-id is the hash in fd-run's record, and follows the physics alone" {
    local id
    id=$(fd-init --run-id lwfa.ini)
    fd-run -q lwfa.ini -n 1 -d out
    [[ $(cut -f 2 out/.fdetd-run) == "$id" && $(fd-init --run-id out/state.h5) == "$id"-1-fields-* ]]
    [[ $(fd-init --run-id lwfa.ini -s run.steps=3 -s output.every=2 -s laser.waist=1.5um) == "$id" ]]
    [[ $(fd-init --run-id lwfa.ini -s const.ramp=2um) != "$id" ]]
    [[ $(fd-init --values --run-id lwfa.ini | tail -n 1) == $'state.run_id\t'"$id" ]]
}

@test "--changes-from prints what differs, and refuses what is gone" {
    fd-init lwfa.ini -o start.h5
    [[ -z $(fd-init lwfa.ini --changes-from start.h5) ]]
    [[ $(fd-init lwfa.ini -s run.steps=120 -s solver.substeps=2 --changes-from start.h5 | xargs) == \
        "solver.substeps=2 run.steps=120" ]]
    sed '/^\[laser\]/,/^z = /d' lwfa.ini >dark.ini
    run -2 fd-init dark.ini --changes-from start.h5
    [[ $output == *"[laser] is in FROM but not in DECK"* ]]
}

@test "--status tells what --continue would find and changes nothing, and --since uses up the wall time" {
    status_with() { fd-run lwfa.ini -d out --status "$@"; }
    [[ $(status_with) == new && ! -e out ]]
    run -75 fd-run -q lwfa.ini -d out --walltime 1h --since $(($(date +%s) - 3600))
    [[ $(step_of out/state.h5) == 1 && $(status_with) == unfinished ]]
    fd-run -q lwfa.ini -d out --continue --walltime 1h --since "$(date +%s)"
    cp -a out before
    [[ $(status_with) == finished && $(status_with -s run.steps=13) == unfinished ]]
    [[ $(status_with -s run.steps=11) == overrun && $(status_with -s laser.a0=2) == other ]]
    diff -r before out
    run -2 fd-run lwfa.ini -d new --since 5
}

@test "summary and converge make tables of the runs' figures" {
    write_figures out/base a0 2 step 9
    write_figures out/dt a0 2.03
    write_figures out/dz a0 2.09
    write_figures out/particles a0 1.99
    run -0 fd-diag converge out <<<$'base\ndz\ndt\nparticles'
    [[ ${#lines[@]} == 2 && ${lines[1]} == $'a0\t2\t0.14\tdz\t0.08\t0\t0.04\t0\t0.02' ]]
    run -0 fd-diag converge out --report <<<$'base\ndt\tstatus=failed\nparticles'
    [[ $(xargs <<<"${lines[1]}") == "a0 2 null unknown 0% 0% null 0% 1%" ]]
    # 1.9 + 0.001 gamma^2, at 10 and at 10 / sqrt(2)
    write_figures out/boost a0 1.95
    run -0 fd-diag converge out <<<$'base\ndt\nboost'
    [[ ${lines[0]} == *error_boost && ${lines[1]} == $'a0\t2\t0.14\tboost\t0\t0\t0.04\t0\t0\t0.1' ]]

    printf 'base\tlaser.z=-1um\ndt\tlaser.z=+2\nabsent\tlaser.z=3\n' >points
    fd-diag summary out points >summary.tsv
    [[ $(column summary.tsv laser.z) == "(-1um)|2|3" && $(column summary.tsv status) == "done|done|unfinished" ]]
    [[ $(column summary.tsv a0) == "2|2.03|null" && $(column summary.tsv step) == "9|null|null" ]]
    run -2 fd-diag summary out <<<$'base\tlaser.z=1\ndt\tlaser.a0=1'
}

@test "a folder whose record has no run id goes on, unless it is of another run" {
    write_launcher
    workflow run DECK=lwfa.ini OUT=out
    workflow step DECK=lwfa.ini OUT=a N=0
    workflow step FROM=out/state.h5 OUT=b N=0 SET=solver.substeps=2
    sed -i '/^state.run_id/d' out/settings.tsv a/step-settings.tsv
    sed -i 's/^state.run_id.*/state.checksum\t1 2/' b/step-settings.tsv
    cp -a a c
    workflow run DECK=lwfa.ini OUT=out LAUNCH=./note
    workflow step DECK=lwfa.ini OUT=a N=0 LAUNCH=./note
    workflow step FROM=out/state.h5 OUT=b N=0 SET=solver.substeps=2 LAUNCH=./note
    [[ ! -s launched ]]
    workflow step DECK=lwfa.ini OUT=c N=0 SET=laser.a0=2
    run -1 fd-diag compare c c/old/1
    [[ $output == *"first differ at step 0, after fd-init"* ]]
}
