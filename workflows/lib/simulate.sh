#!/usr/bin/env bash
# Brings one folder to the end of its run. Beside fd-run's files it keeps settings.tsv, which is written before
# the run, and figures.tsv, which is written after it.
# shellcheck disable=SC2154  # it shares variables with common.sh and settings.sh
source "${0%/*}/settings.sh"

readonly STOPPED=75

# All the runs of one make count WALLTIME from its start. A time such as 3:50 could mean hours or minutes.
[[ $0 == */job ]] || export FDETD_START=${EPOCHREALTIME/[^0-9]/.}
read_variable walltime WALLTIME
[[ ! $walltime || ($walltime == *[1-9]* && $walltime =~ ^([0-9]+-)?[0-9]+(:[0-5][0-9]){2}$|^[0-9]*\.?[0-9]+\ *(s|min|h|d)$) ]] ||
    refuse "WALLTIME=$walltime: give a time such as 90s, 30min, 3.5h, 3:50:00 or 1-12:00:00"

# Runs a command and sets `status`. A signal to stop is passed on, and the command is given time to save its
# work. `signalled` then tells of it.
signalled=0
supervise() {
    "$@" </dev/null &
    local child=$! signal=TERM
    # On SIGTERM these launchers kill their ranks, which then have no time to save.
    [[ $2 != ?(*/)@(mpirun|mpiexec|srun) ]] || signal=USR1
    # shellcheck disable=SC2064  # the number is wanted now
    trap "signalled=1; kill -$signal $child 2>/dev/null || :" TERM INT USR1 HUP
    while :; do
        status=0
        wait "$child" || status=$?
        # A signal cuts a wait short. Bash remembers the status of a child that has ended meanwhile.
        if ((status <= 128)) || ! kill -0 "$child" 2>/dev/null; then break; fi
    done
    ((status <= 128)) || { status=0 && wait "$child"; } 2>/dev/null || status=$?
    # A signal often comes twice: to the whole group, and passed on by make.
    if ((signalled)); then trap '' TERM INT USR1 HUP; else trap - TERM INT USR1 HUP; fi
}

# A batch script learns from this file that there is work left, as make hides the exit status.
note_stop() { : >"$out/stopped"; }

# status_of FOLDER: what it is to the present run, in fd-run's word.
status_of() { "${tools}fd-run" "$input" "${options[@]}" -d "$1" --status 2>/dev/null </dev/null; }

# is_finished FOLDER, with the present `settings`. If they were recorded with no id, fd-run is asked.
is_finished() {
    [[ -f $1/state.h5 && -f $1/figures.tsv && ! $1/state.h5 -nt $1/figures.tsv && -f $1/settings.tsv ]] || return
    [[ $(<"$1/settings.tsv") == "$settings" ]] ||
        [[ $(grep -av $'\\.checksum\t' "$1/settings.tsv") == "${settings%$'\n'*}" && $(status_of "$1") == finished ]]
}

# The state and the records go last, so that a death half-way leaves a folder that is still known for another's.
readonly RUN_FILES=(figures.tsv diags scalars.tsv orbits.tsv checkpoints partial-dumps log state.h5 .fdetd-run settings.tsv)

record_settings() {
    rm -f -- "$1/figures.tsv"
    write_file "$1/settings.tsv" "$settings"
}

# prepare FOLDER: moves aside what is of another run. If fd-run objects, all stays, and the run itself says why.
prepare() {
    local found
    mkdir -p -- "$1"
    if [[ -e $1/state.h5 || -e $1/scalars.tsv || -e $1/diags || -e $1/checkpoints ]]; then
        found=$(status_of "$1") || return 0
        [[ $found != @(other|overrun) ]] || move_aside "$1" "${RUN_FILES[@]}"
    fi
    record_settings "$1"
}

# simulate FOLDER: runs to the end, and sets `status` to fd-run's.
simulate() {
    local select figures
    supervise "${launch[@]}" "${tools}fd-run" "$input" "${options[@]}" -d "$1" --continue \
        ${walltime:+"--walltime=$walltime" "--since=$FDETD_START"}
    if ((status == STOPPED || (signalled && status != 0))); then
        status=$STOPPED
        note_stop
    elif ((status == 0)); then
        record_settings "$1"
        select=$(setting output.select)
        figures=$("${tools}fd-diag" scalars --final "$1/state.h5" ${select:+"--select=$select"}) &&
            write_file "$1/figures.tsv" "$figures" || status=$?
    fi
}

refuse_input_in() {
    [[ ! ${from:-$deck} -ef $1/state.h5 && ! $(dirname -- "${from:-$deck}") -ef $1/checkpoints ]] ||
        refuse "${from:-$deck} would be replaced by the run that starts from it: choose another OUT"
}
