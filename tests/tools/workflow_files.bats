#!/usr/bin/env bats
# A file that a deck names may change while the deck stays as it is.

bats_require_minimum_version 1.5.0
load workflows

# write_table DENSITY
write_table() { printf 'z [um],n [cm^-3]\n0,1e18\n4,%s\n' "$1" >decks/gas.csv; }

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    mkdir decks
    write_table 3e18
    cp "$BATS_TEST_DIRNAME/../files/fbpic.h5" decks/bunch.h5
    echo 30 >decks/ids.txt
    cat >decks/deck.ini <<'DECK'
[grid]
z_min = -32 um
z_max = 0 um
nz = 8
r_max = 12 um
nr = 6
modes = 1
window = 1
[solver]
order_z = 2
order_r = 2
[run]
steps = 8
[species.electrons]
profile_file = gas.csv
[beam.bunch]
file = bunch.h5
self_field = no
[output]
track = ids.txt
DECK
}

@test "an edited table starts a run anew and keeps the old one, but another spelling of it does not" {
    workflow run DECK=decks/deck.ini OUT=out
    write_table 3.0E+18
    workflow run DECK=decks/deck.ini OUT=out
    [[ ! -e out/old ]]
    cp out/orbits.tsv earlier.tsv
    write_table 4e18
    workflow run DECK=decks/deck.ini OUT=out
    fd-run -q decks/deck.ini -d direct
    fd-diag compare direct/state.h5 out/state.h5
    run -1 fd-diag compare direct/state.h5 out/old/1/state.h5
    cmp earlier.tsv out/old/1/orbits.tsv
}

@test "an edited beam file starts a series of steps anew" {
    workflow step DECK=decks/deck.ini OUT=out N=0
    cp "$BATS_TEST_DIRNAME/../files/wake-t.h5" decks/bunch.h5
    workflow step DECK=decks/deck.ini OUT=out N=0
    run -1 fd-diag compare out/step*.h5 out/old/1/step*.h5
}

@test "a branch takes an edited table, hands over if it is gone, and refuses an edited beam" {
    fd-run -q decks/deck.ini -d trunk -n 2
    write_table 4e18
    workflow run DECK=decks/deck.ini FROM=trunk/state.h5 OUT=out
    fd-run -q trunk/state.h5 -d direct -s species.electrons.profile_file=decks/gas.csv
    fd-diag compare direct/state.h5 out/state.h5
    fd-run -q trunk/state.h5 -d trunk-on
    run -1 fd-diag compare trunk-on/state.h5 out/state.h5

    sed 's/^profile_file.*/density = 1e18 cm^-3/' decks/deck.ini >decks/plain.ini
    workflow run DECK=decks/plain.ini FROM=trunk/state.h5 OUT=plain
    fd-init decks/plain.ini --from trunk/state.h5 | fd-run -q -d handed >/dev/null
    fd-diag compare handed/state.h5 plain/state.h5
    cp "$BATS_TEST_DIRNAME/../files/wake-t.h5" decks/bunch.h5
    refused "beam.bunch.file*cannot change" run DECK=decks/deck.ini FROM=trunk/state.h5
}
