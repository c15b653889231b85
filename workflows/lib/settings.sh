#!/usr/bin/env bash
# From DECK, FROM and SET to the settings of one run.
# shellcheck disable=SC2034,SC2154  # it shares variables with common.sh and the scripts
source "${0%/*}/common.sh"

# Sets `input`, the file that runs start from, and `common`, the overrides in SET.
read_input() {
    local line
    read_path deck DECK
    read_path from FROM
    input=${from:-$deck}
    [[ $input ]] || refuse "name a deck with DECK=, as in: make -f $workflow.mk DECK=lwfa.ini OUT=out"
    [[ ! $deck || (-f $deck && -r $deck) ]] || refuse "DECK: $deck is not a file that can be read"
    [[ ! $from || (-f $from && -r $from) ]] || refuse "FROM: $from is not a file that can be read"
    [[ ! $from ]] || is_checkpoint || refuse "FROM: $from is not a checkpoint; a deck goes in DECK="
    line=$(ask fd-init --points ${FDETD_SET:+"--set=$FDETD_SET"}) || exit 2
    IFS=$'\t' read -r -a common <<<"${line#.}"
}

is_checkpoint() { [[ $(head -c 4 -- "$input" | tr -d '\0') == $'\x89HDF' ]]; }

# resolve OVERRIDE...: sets `options` to what fd-run needs beside `input`, and `settings` to the evaluated values and
# the run's id, as name<TAB>value lines. Fails with the deck reader's message. What cannot resume FROM is handed over.
resolve() {
    input=${from:-$deck}
    [[ ! $from || $(resolve_input "$@" 2>&1) != *"once a run has begun"* ]] ||
        input=$("${tools}fd-init" "${deck:-$from}" "${@/#/--set=}" --from="$from" --keep-in="$out/hand-over") || return
    resolve_input "$@"
}

resolve_input() {
    local changes
    options=("${@/#/--set=}")
    if [[ $deck && $from ]]; then # the checkpoint has its own deck, so what DECK says otherwise becomes an override
        changes=$("${tools}fd-init" "$deck" "${options[@]}" --changes-from="$input") || return
        mapfile -t options < <(printf %s "$changes" | sed 's/^/--set=/')
    fi
    settings=$("${tools}fd-init" --values --run-id "$input" "${options[@]}")
}

# setting NAME [SETTINGS]: prints its value, or nothing.
setting() {
    local text=$'\n'${2-$settings}
    [[ $text == *$'\n'"$1"$'\t'* ]] || return 0
    text=${text#*$'\n'"$1"$'\t'}
    printf '%s\n' "${text%%$'\n'*}"
}
