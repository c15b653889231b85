#!/usr/bin/env bash
# What every workflow's script uses. The make variable NAME arrives as FDETD_NAME: see common.mk.
# shellcheck disable=SC2034  # the scripts that source this file use its variables
set -euo pipefail
shopt -s nullglob extglob

lib=$(realpath -- "${BASH_SOURCE[0]%/*}")
workflow=${FDETD_WORKFLOW:=${0##*/}}
export FDETD_WORKFLOW FDETD_LIB=$lib FDETD_HOME=$PWD
# For the makefiles in this folder. They run where their files are, as make cannot take every path as a target.
make=("${FDETD_MAKE:-make}" --no-print-directory --no-builtin-rules)

say() { printf '%s.mk: %s\n' "${workflow/compare/step}" "$*" >&2; }
refuse() { say "$@"; exit 2; }

# ask TOOL ARGUMENT...: runs a tool that speaks in the workflow's name.
ask() { (exec -a "${workflow/compare/step}.mk" "$tools$1" "${@:2}"); }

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
    [[ ${!1} != -* ]] || printf -v "$1" ./%s "${!1}"
    [[ ${!1} != \~/* ]] || printf -v "$1" %s "$HOME/${!1#*/}"
}

# Sets `tools` to what goes before a tool's name.
find_tools() {
    local folder
    read_path tools BIN
    [[ ! $tools || -x $tools/fd-run ]] || refuse "BIN: there is no fd-run in $tools"
    [[ ! $tools ]] || { tools+=/ && return; }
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

declare out tools
read_path out OUT "out/${workflow/compare/step}"
out=${out%%+(/)}
: "${out:=/}"
find_tools
# LAUNCH is a command, so it is split into words as a shell would.
launch=()
eval "launch=(env ${FDETD_LAUNCH:-})" || refuse "LAUNCH must be a plain command, such as 'srun -c 8'"
