#!/usr/bin/env bash
# What every workflow's script uses. The make variable NAME arrives as FDETD_NAME: see common.mk.
# shellcheck disable=SC2034  # the scripts that source this file use its variables
set -euo pipefail
shopt -s nullglob extglob

lib=${BASH_SOURCE[0]%/*}
workflow=${FDETD_WORKFLOW:=${0##*/}}
export FDETD_WORKFLOW

say() { printf '%s.mk: %s\n' "${workflow/compare/step}" "$*" >&2; }

refuse() {
    say "$@"
    exit 2
}

# Bytes and decimal points, whatever the user's locale.
awk() { LC_ALL=C command awk "$@"; }

# read_variable VARIABLE NAME [DEFAULT]: a make variable, without the spaces that a makefile leaves at its end.
read_variable() {
    local name=FDETD_$2
    local text=${!name:-${3:-}}
    [[ $text != *[[:cntrl:]]* ]] || refuse "$2 holds a tab, a line break or another control character"
    printf -v "$1" %s "${text%%+( )}"
}

# The same for a path, which must not look like an option.
read_path() {
    read_variable "$@"
    case ${!1} in
    -*) printf -v "$1" ./%s "${!1}" ;;
    \~/*) printf -v "$1" %s "$HOME/${!1#*/}" ;;
    esac
}

# Sets `tools` to what goes before a tool's name.
find_tools() {
    local folder
    read_path tools BIN
    if [[ $tools ]]; then
        [[ -x $tools/fd-run ]] || refuse "BIN: there is no fd-run in $tools"
        tools+=/
        return
    fi
    for folder in "$lib/../../build/bin" "$lib/../../../../bin" ""; do
        [[ $folder == *build/bin || $lib -ef $folder/../share/fdetd/workflows/lib ]] || continue
        [[ ! -x $folder/fd-run ]] || { tools=$(realpath -- "$folder")/ && return; }
    done
    command -v fd-run >/dev/null || refuse "fd-run is not on PATH: build it, or name its folder with BIN="
}

# share_cores JOBS: sets OMP_NUM_THREADS for at most that many jobs, and `slots` to how many may run at once.
# Threads beyond the free cores slow a run down many times over.
share_cores() {
    local cores threads flags=" ${MAKEFLAGS:-} "
    cores=$(env -u OMP_NUM_THREADS nproc)
    slots=1
    [[ ! ${flags%% -- *} =~ \ -j([0-9]*)(\ |$) ]] || slots=${BASH_REMATCH[1]:-$cores}
    [[ ! ${FDETD_ALONE:-} ]] || slots=$((slots < $1 ? slots : $1))
    read_variable threads THREADS
    [[ $threads =~ ^([1-9][0-9]{0,3})?$ ]] || refuse "THREADS=$threads: give a whole number from 1 to 9999"
    export OMP_NUM_THREADS=${threads:-${OMP_NUM_THREADS:-$((cores > slots ? cores / slots : 1))}}
}

# Makes `out`, and holds it until this script and all that it started have ended.
claim_out() {
    local status=0
    mkdir -p -- "$out" || exit 3
    command -v flock >/dev/null || return 0
    exec 9>>"$out/.fdetd-$workflow.lock"
    # Any other failure means a file system without locks, which is no reason to stop.
    flock --wait 1 --conflict-exit-code 9 9 2>/dev/null || status=$?
    ((status != 9)) || refuse "$out is in use by another make"
}

# write_file PATH TEXT: whole or not at all, and only if that changes it.
write_file() {
    [[ ! -f $1 || $(<"$1") != "$2" ]] || return 0
    printf '%s\n' "$2" >"$1.part" && mv -f -- "$1.part" "$1"
}

# move_aside FOLDER NAME...: to FOLDER/old/1, or the next number that is free.
move_aside() {
    local folder=$1 number=1 name paths=()
    for name in "${@:2}"; do
        [[ ! -e $folder/$name ]] || paths+=("$folder/$name")
    done
    ((${#paths[@]})) || return 0
    while [[ -e $folder/old/$number ]]; do ((number += 1)); done
    mkdir -p -- "$folder/old/$number"
    printf '%s\0' "${paths[@]}" | xargs -0 mv -t "$folder/old/$number" --
    say "the settings have changed, so the earlier results are now in $folder/old/$number"
}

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

declare out tools
read_path out OUT "out/${workflow/compare/step}"
out=${out%%+(/)}
: "${out:=/}"
find_tools
# LAUNCH is a command, so it is split into words as a shell would.
launch=()
eval "launch=(env ${FDETD_LAUNCH:-})" || refuse "LAUNCH must be a plain command, such as 'srun -c 8'"
