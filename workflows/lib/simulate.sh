#!/usr/bin/env bash
# Brings one folder to the end of its run. Beside fd-run's files it keeps settings.tsv, which is written before
# the run, and figures.tsv, which is written after it.
# shellcheck disable=SC2154  # it shares variables with common.sh and settings.sh

readonly STOPPED=75

milliseconds() { echo $((${EPOCHREALTIME//[^0-9]/} / 1000)); }

# Turns WALLTIME into FDETD_DEADLINE, which all the runs of this make share.
start_clock() {
    local walltime length
    read_variable walltime WALLTIME
    export FDETD_DEADLINE=""
    [[ $walltime ]] || return 0
    length=$(awk -f "$lib/walltime.awk" <<<"$walltime") ||
        refuse "WALLTIME=$walltime: give a time such as 90s, 30min, 3.5h, 3:50:00 or 1-12:00:00"
    FDETD_DEADLINE=$(($(milliseconds) + length))
}

# A batch script learns from this file that there is work left, as make hides the exit status.
note_stop() { : >"$out/stopped"; }

# is_finished FOLDER, with the present `settings`
is_finished() {
    [[ -f $1/state.h5 && -f $1/figures.tsv && ! $1/state.h5 -nt $1/figures.tsv &&
        -f $1/settings.tsv && $(<"$1/settings.tsv") == "$settings" ]]
}

# The state and the records go last, so that a death half-way leaves a folder that is still known for another's.
readonly RUN_FILES=(figures.tsv diags scalars.tsv orbits.tsv checkpoints log state.h5 .fdetd-run settings.tsv)

record_settings() {
    rm -f -- "$1/figures.tsv"
    write_file "$1/settings.tsv" "$settings"
}

# prepare FOLDER: moves aside what is of another run. fd-run decides that, without taking a step.
prepare() {
    local message
    mkdir -p -- "$1"
    if [[ -e $1/state.h5 || -e $1/scalars.tsv || -e $1/diags || -e $1/checkpoints ]] &&
        ! message=$("${tools}fd-run" "$input" "${options[@]}" -d "$1" --continue -n 0 -q 2>&1 </dev/null); then
        # With any other objection the folder stays as it is, and the run itself reports it.
        [[ $message == *"holds a different run"* || $message == *"past its new end"* ]] || return 0
        move_aside "$1" "${RUN_FILES[@]}"
    fi
    record_settings "$1"
}

# simulate FOLDER: runs to the end, and sets `status` to fd-run's.
simulate() {
    local more=() left select figures
    if [[ $FDETD_DEADLINE ]]; then
        left=$((FDETD_DEADLINE - $(milliseconds)))
        printf -v left %04d $((left > 0 ? left : 1))
        more=("--walltime=${left%???}.${left: -3}s")
    fi
    supervise "${launch[@]}" "${tools}fd-run" "$input" "${options[@]}" "${more[@]}" -d "$1" --continue
    if ((status == STOPPED || (signalled && status != 0))); then
        status=$STOPPED
        note_stop
    elif ((status == 0)); then
        record_settings "$1"
        select=$(setting output.select)
        figures=$("${tools}fd-diag" scalars "$1/state.h5" ${select:+"--select=$select"}) &&
            write_file "$1/figures.tsv" "$figures" || status=$?
    fi
}

# refuse_input_in FOLDER
refuse_input_in() {
    [[ ! $input -ef $1/state.h5 && ! $(dirname -- "$input") -ef $1/checkpoints ]] ||
        refuse "$input would be replaced by the run that starts from it: choose another OUT"
}
