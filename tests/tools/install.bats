#!/usr/bin/env bats
# make install of the present build: its files, man pages, completion and HDF5 plugin.
# tests/install has the slow tests, which build from a clone.

bats_require_minimum_version 1.5.0
load decks
load h5dump

# --old-file: take the build as it is, whatever flags it was made with.
make_here() {
    env -u MAKEFLAGS -u MAKELEVEL make -C "$BATS_TEST_DIRNAME/../.." --old-file=all BUILD="$BUILD_FOLDER" "$@"
}

setup_file() {
    BUILD_FOLDER=$(dirname "$(command -v fd-run)")/..
    export BUILD_FOLDER ROOT=$BATS_FILE_TMPDIR/stage/opt/fd
    (umask 077 && make_here install DESTDIR="$BATS_FILE_TMPDIR/stage" PREFIX=/opt/fd)
}

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
    write_open_deck deck.ini
}

# Prints what Tab offers after these words, split as readline splits them, or else what it leaves to readline.
# shellcheck disable=SC2016  # the inner shell expands them
complete_words() {
    bash -c 'source "$0/$1"
             compopt() { fallback=$2; }
             COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
             read -r _ _ function _ < <(complete -p "$1")
             "$function" "$1"
             printf "%s\n" "${COMPREPLY[@]:-<$fallback>}"' "$ROOT/share/bash-completion/completions" "$@" |
        LC_ALL=C sort | paste -sd ' '
}

@test "everything is installed under DESTDIR, for every user to read" {
    for file in bin/fd-run share/fdetd/workflows/{step,run,scan,converge}.mk share/fdetd/examples/bubble.ini \
        share/doc/fdetd/{README.md,docs/deck.md,docs/images/bubble.png}; do
        [[ -s $ROOT/$file ]]
    done
    [[ ! -e $ROOT/share/fdetd/workflows/bench.mk ]]
    [[ -z $(find "$BATS_FILE_TMPDIR/stage" ! -perm -444 -o -perm -100 ! -perm -111) ]]
    "$ROOT/bin/fd-init" "$ROOT/share/fdetd/examples/plasma.ini" --check
}

@test "a path stays text, and uninstall removes our files alone" {
    # shellcheck disable=SC2016  # nothing may expand it
    prefix=$PWD/'a b"c'\''d;$HOME $(error expanded)`false`%#'
    mkdir "$prefix" programs && ln -s ../programs "$prefix/bin"
    make_here install PREFIX="$prefix"
    "$prefix/bin/fd-run" --version
    touch "$prefix/share/fdetd/examples/mine.ini" "$prefix/bin/other"

    touch "$prefix/bin/fd-retired"
    sort -o "$prefix/share/fdetd/installed-files" - "$prefix/share/fdetd/installed-files" <<<bin/fd-retired
    make_here install PREFIX="$prefix"
    [[ ! -e $prefix/bin/fd-retired ]]

    make_here uninstall PREFIX="$prefix"
    [[ $(find -L "$prefix" ! -type d -printf '%f\n' | sort | xargs) == "mine.ini other" ]]
    [[ ! -e $prefix/lib/fdetd && ! -e $prefix/share/doc/fdetd && ! -e $prefix/share/fdetd/workflows ]]
    run -2 make_here uninstall PREFIX="$prefix"
    [[ $output == *"not installed in $prefix"* ]]
}

@test "a relative PREFIX is refused" {
    run -2 make_here install PREFIX=here
    [[ $output == *"PREFIX must be an absolute path, but is 'here'"* ]]
}

@test "each tool and verb has a man page and completion, with the options of its help" {
    commands=("$ROOT"/bin/*)
    commands=("${commands[@]##*/}")
    for verb in $(fd-diag --help | sed -n '/^Verbs/,/^$/s/^  \([a-z-]*\) .*/\1/p'); do
        commands+=("fd-diag $verb")
    done
    [[ ${commands[*]} == *"fd-diag compare"* ]]
    for command in "${commands[@]}"; do
        read -ra words <<<"$command"
        options=$("${words[@]}" --help | sed -nE '/^Options/,/^$/s/^  (   |-.,) (--[^ ]+).*/\2/p' | LC_ALL=C sort | xargs)
        [[ $options == *--help* ]]
        [[ $(complete_words "${words[@]}" --) == "$options" ]]
        groff -k -man -ww -Tutf8 -P-cbou "$ROOT/share/man/man1/${command/ /-}.1" >page 2>warnings
        diff warnings /dev/null
        [[ $(sed -nE '/^OPTIONS/,/^[A-Z]/s/^ {5,7}(-., )?(--[^ ]+).*/\2/p' page | LC_ALL=C sort | xargs) == "$options" ]]
    done
}

@test "Tab offers verbs, choices, files and deck keys" {
    [[ $(complete_words fd-diag sc) == scalars ]]
    [[ $(complete_words fd-run --device c) == "cpu cuda" ]]
    [[ $(complete_words fd-run --device = a) == auto ]]
    [[ $(complete_words fd-run -d '') == "<dirnames>" ]]
    [[ $(complete_words fd-run -q de) == "<default>" ]]
    [[ $(complete_words fd-init -s laser.a0) == laser.a0= ]]
    [[ $(complete_words fd-init -s grid.z_boundary =) == "open periodic" ]]
    [[ $(complete_words fd-init --set = solver.pusher = h) == higuera-cary ]]
    [[ $(complete_words fd-run deck.ini -s species.protons.dens) == species.protons.density= ]]
    [[ $(complete_words fd-run -s laser.a0 = 3 --qu) == --quiet ]]
}

@test "with the plugin, h5dump reads a state and h5repack writes its filter" {
    fd-init deck.ini -o state.h5
    HDF5_PLUGIN_PATH=$PWD run ! h5dump -d grid/z state.h5
    [[ $output == *"unable to print data"* ]]
    export HDF5_PLUGIN_PATH=$ROOT/lib/fdetd/hdf5-plugin
    h5dump_reads_open_deck state.h5

    h5repack -f NONE state.h5 plain.h5
    h5repack -f fields/Er:UD=32015,0,1,5 plain.h5 packed.h5
    [[ $(h5dump -pH -d fields/Er packed.h5) == *"FILTER_ID 32015"* ]]
    h5diff state.h5 packed.h5 fields/Er
}
