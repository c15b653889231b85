#!/usr/bin/env bash
# Many runs side by side, each in a folder of OUT. Job N is described by files in a temporary folder:
# N.job has the name of its folder and its overrides, N.settings what they evaluate to, N.refusal the deck
# reader's objection if it has one, and N.status the outcome.
# shellcheck disable=SC2154  # it shares variables with common.sh, settings.sh and simulate.sh

work=$(mktemp -d)
trap 'rm -rf -- "$work"' EXIT
export FDETD_WORK=$work
folders=() pending=() refused=()

# add_job FOLDER OVERRIDE...: checks it, and sets `settings` if it passes.
add_job() {
    local job=${#folders[@]}
    folders+=("$1")
    refuse_input_in "$out/$1"
    printf '%s\n' "$1" "${common[@]}" "${@:2}" >"$work/$job.job"
    if ! resolve "${common[@]}" "${@:2}" 2>"$work/$job.refusal"; then
        refused+=("$job")
        return
    fi
    ((job != ${#refused[@]})) || sample_options=("${options[@]}")
    if is_finished "$out/$1"; then
        echo "done" >"$work/$job.status"
    else
        printf '%s\n' "$settings" >"$work/$job.settings"
        pending+=("$job")
    fi
}

# Sets `figures` to the names in FIGURES, which must be among the scalars of a job's first state.
read_figures() {
    local names known name
    read_variable names FIGURES
    read -r -a figures <<<"${names//,/ }"
    ((${#figures[@]})) || return 0
    if [[ $origin ]]; then
        known=$("${tools}fd-diag" scalars "$input")
    else
        # A deck that cannot even start is reported by its job.
        known=$("${tools}fd-init" "$input" "${sample_options[@]}" 2>/dev/null | "${tools}fd-diag" scalars 2>&1) ||
            return 0
    fi
    for name in "${figures[@]}"; do
        [[ $(setting "$name" "$known") ]] ||
            refuse "FIGURES: there is no figure '$name'; choose from: $(cut -f 1 <<<"$known" | paste -s -d ' ')"
    done
}

run_jobs() {
    local job reader flags=${MAKEFLAGS:-}
    share_cores $((${#pending[@]} ? ${#pending[@]} : 1))
    claim_out
    rm -f -- "$out/stopped"
    for job in "${refused[@]}"; do
        mkdir -p -- "$out/${folders[job]}"
        printf '%s\n' "$(<"$work/$job.refusal")" >>"$out/${folders[job]}/log"
        echo failed >"$work/$job.status"
        say "${folders[job]}: failed: $(<"$work/$job.refusal")"
    done
    say "of ${#folders[@]} runs, ${#pending[@]} to do"
    ((${#pending[@]})) || return 0
    # The user's variables stay behind, as make would expand them. A bare -j would start every job at once.
    flags=" $flags "
    flags="${flags%% -- *} "
    flags=${flags/ -j / -j$slots }
    flags=${flags%%+( )}
    # A second signal ends make at once, while its jobs are still saving their work. They hold this pipe open.
    exec 8> >(trap '' TERM INT USR1 HUP && exec cat)
    reader=$!
    supervise env MAKEFLAGS="${flags# }" MAKEFILES= "${FDETD_MAKE:-make}" --no-print-directory --keep-going \
        -f "$lib/jobs.mk" JOBS="${pending[*]}"
    exec 8>&-
    ((!signalled)) || { wait "$reader" && note_stop; }
}

# Prints, for each job, a line of "job", its folder and its outcome, and then its figures if it is done.
print_results() {
    local job outcome
    for job in "${!folders[@]}"; do
        outcome=unfinished
        [[ ! -s $work/$job.status ]] || read -r outcome <"$work/$job.status"
        printf 'job\t%s\t%s\n' "${folders[job]}" "$outcome"
        [[ $outcome != "done" ]] || printf '%s\n' "$(<"$out/${folders[job]}/figures.tsv")"
    done
}

exit_with_outcome() {
    local job outcome failed=0 unfinished=0
    while IFS=$'\t' read -r job folder outcome; do
        [[ $job == job ]] || continue
        [[ $outcome != unfinished ]] || ((unfinished += 1))
        [[ $outcome != failed ]] || { ((failed += 1)) && say "failed: see $out/$folder/log"; }
    done < <(print_results)
    ((unfinished == 0)) || say "$unfinished of ${#folders[@]} runs are unfinished: the same command goes on"
    ((failed == 0)) || say "$failed of ${#folders[@]} runs failed"
    exit $((unfinished ? STOPPED : failed ? 3 : 0))
}
