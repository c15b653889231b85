#!/usr/bin/env bash
# From DECK, FROM and SET to the settings of one run.
# shellcheck disable=SC2034,SC2154  # it shares variables with common.sh and the scripts

declare deck from

# Sets `input`, the file that runs start from, and `origin`, which identifies it if it is a checkpoint.
read_input() {
    read_path deck DECK
    read_path from FROM
    input=${from:-$deck} origin=""
    [[ $input ]] || refuse "name a deck with DECK=, as in: make -f $workflow.mk DECK=lwfa.ini OUT=out"
    [[ ! $deck || (-f $deck && -r $deck) ]] || refuse "DECK: $deck is not a file that can be read"
    [[ ! $from || (-f $from && -r $from) ]] || refuse "FROM: $from is not a file that can be read"
    if is_checkpoint "$input"; then
        origin=${FDETD_ORIGIN:=$(cksum <"$input")}
        export FDETD_ORIGIN
    elif [[ $from ]]; then
        refuse "FROM: $from is not a checkpoint; a deck goes in DECK="
    fi
}

is_checkpoint() {
    local start LC_ALL=C
    read -r -n 4 start <"$1" && [[ $start == $'\x89HDF' ]]
}

# Sets `common` to the overrides in SET.
read_set() {
    local lines
    common=()
    [[ ${FDETD_SET:-} ]] || return 0
    lines=$(awk -f "$lib/lists.awk" -f "$lib/set.awk") || exit 2
    [[ ! $lines ]] || mapfile -t common <<<"$lines"
}

# Adds a line to `settings` for each file that they name, so that an edited file counts as a change.
add_file_checksums() {
    local name path
    while IFS=$'\t' read -r name path; do
        if [[ $name =~ ^(species\..*\.profile_file|(laser|beam)(\..*)?\.file|output\.track)$ && -f $path && -r $path ]]; then
            settings+=$'\n'$name$'.checksum\t'$(cksum <"$path")
        fi
    done <<<"$settings"
}

# resolve OVERRIDE...: sets `options` to what fd-run needs beside the input, and `settings` to the evaluated
# values, as name<TAB>value lines. Fails with the deck reader's message.
resolve() {
    local changes
    options=("${@/#/--set=}")
    if [[ $deck && $from ]]; then
        # The checkpoint has its own deck. Whatever DECK says otherwise becomes an override.
        settings=$("${tools}fd-init" --values "$deck" "${options[@]}") || return
        : "${checkpoint_settings:=$("${tools}fd-init" --values "$from")}"
        changes=$(printf '%s\n\n%s\n' "$checkpoint_settings" "$settings" | awk -f "$lib/changes.awk") || return
        options=()
        [[ ! $changes ]] || mapfile -t options <<<"$changes"
    fi
    settings=$("${tools}fd-init" --values "$input" "${options[@]}") || return
    add_file_checksums
    [[ ! $origin ]] || settings+=$'\nstate.checksum\t'$origin
}

# setting NAME [SETTINGS]: prints its value, or nothing.
setting() {
    local text=$'\n'${2-$settings}
    [[ $text == *$'\n'"$1"$'\t'* ]] || return 0
    text=${text#*$'\n'"$1"$'\t'}
    printf '%s\n' "${text%%$'\n'*}"
}

# Of the settings on standard input, those that shape the state at a given step.
physical_settings() {
    awk '!/^(const\.|output\.|run\.(steps|distance|checkpoint))/' | LC_ALL=C sort
}
