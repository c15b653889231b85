#!/usr/bin/env bash
# The names of step.mk's files: step00000003-2-deposit.h5 is the state after the second stage of the third step.

readonly STAGES=(push deposit correct envelope fields)
readonly SERIES='step+([0-9])-[1-5]-+([a-z]).h5'

# name_file COUNT: sets `file` to the name of the state after that many stages since step 0.
name_file() {
    # shellcheck disable=SC2034  # for the caller
    printf -v file 'step%08d-%d-%s.h5' $((($1 + 4) / 5)) $((($1 + 4) % 5 + 1)) "${STAGES[($1 + 4) % 5]}"
}

# list_series FOLDER: sets `series` to the names of its files, in order.
list_series() {
    local LC_ALL=C
    # shellcheck disable=SC2206  # a pattern
    series=("$1"/$SERIES)
    series=("${series[@]##*/}")
}
