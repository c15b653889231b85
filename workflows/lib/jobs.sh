#!/usr/bin/env bash
# Many runs side by side, each in a folder of OUT. Job N is described by files in a temporary folder:
# N.job has the name of its folder and its overrides, N.settings what they evaluate to, N.refusal the deck
# reader's objection if it has one, and N.status the outcome.
# shellcheck disable=SC2154  # it shares variables with common.sh, settings.sh and simulate.sh
source "${0%/*}/simulate.sh"

work=$(realpath -- "$(mktemp -d)")
trap 'rm -rf -- "$work"' EXIT
folders=() pending=() refused=() outcomes=()

# add_job FOLDER OVERRIDE...: checks it, and sets `settings` if it passes.
add_job() {
    local job=${#folders[@]}
    folders+=("$1") outcomes+=(unfinished)
    refuse_input_in "$out/$1"
    printf '%s\n' "$1" "${common[@]}" "${@:2}" >"$work/$job.job"
    if ! resolve "${common[@]}" "${@:2}" 2>"$work/$job.refusal"; then
        refused+=("$job") outcomes[job]=failed
    elif is_finished "$out/$1"; then
        outcomes[job]="done"
    else
        printf '%s\n' "$settings" >"$work/$job.settings"
        pending+=("$job")
    fi
    ((job != ${#refused[@]})) || sample=("$input" "${options[@]}")
}

# Sets `figures` to the names in FIGURES, which must be among the scalars of a job's first state.
read_figures() {
    local names known name
    read_variable names FIGURES
    read -r -a figures <<<"${names//,/ }"
    ((${#figures[@]})) || return 0
    # An input that cannot even start is reported by its job.
    known=$(if [[ $from ]] || is_checkpoint; then cat -- "${sample[0]}"; else "${tools}fd-init" "${sample[@]}"; fi 2>/dev/null |
        "${tools}fd-diag" scalars 2>/dev/null) || return 0
    for name in "${figures[@]}"; do
        [[ $(setting "$name" "$known") ]] ||
            refuse "FIGURES: there is no figure '$name'; choose from: $(cut -f 1 <<<"$known" | paste -s -d ' ')"
    done
}

run_jobs() {
    local job reader flags=" ${MAKEFLAGS:-} "
    share_cores $((${#pending[@]} ? ${#pending[@]} : 1))
    claim_out
    rm -f -- "$out/stopped"
    for job in "${refused[@]}"; do
        mkdir -p -- "$out/${folders[job]}"
        printf '%s\n' "$(<"$work/$job.refusal")" >>"$out/${folders[job]}/log"
        say "${folders[job]}: failed: $(<"$work/$job.refusal")"
    done
    say "of ${#folders[@]} runs, ${#pending[@]} to do"
    ((${#pending[@]})) || return 0
    # The user's variables stay behind, as make would expand them. A bare -j would start every job at once.
    flags="${flags%% -- *} "
    flags=${flags/ -j / -j$slots }
    flags=${flags%%+( )}
    # A second signal ends make at once, while its jobs are still saving their work. They hold this pipe open.
    exec 8> >(trap '' TERM INT USR1 HUP && exec cat)
    reader=$!
    supervise env MAKEFLAGS="${flags# }" MAKEFILES= "${make[@]}" --keep-going -C "$work" \
        -f "$lib/jobs.mk" JOBS="${pending[*]}"
    exec 8>&-
    ((!signalled)) || { wait "$reader" && note_stop; }
    for job in "${pending[@]}"; do
        [[ ! -s $work/$job.status ]] || outcomes[job]=$(<"$work/$job.status")
    done
}

# tabulate VERB OPTION...: fd-diag's table of the jobs, which $work/points lists.
tabulate() {
    printf 'status=%s\n' "${outcomes[@]}" | paste "$work/points" - |
        ask fd-diag "$1" "$out" "${@:2}" ${figures:+"--figures=${figures[*]}"}
}

exit_with_outcome() {
    local job failed=0 unfinished=0
    for job in "${!folders[@]}"; do
        [[ ${outcomes[job]} != unfinished ]] || ((unfinished += 1))
        [[ ${outcomes[job]} != failed ]] || { ((failed += 1)) && say "failed: see $out/${folders[job]}/log"; }
    done
    ((unfinished == 0)) || say "$unfinished of ${#folders[@]} runs are unfinished: the same command goes on"
    ((failed == 0)) || say "$failed of ${#folders[@]} runs failed"
    exit $((unfinished ? STOPPED : failed ? 3 : 0))
}
