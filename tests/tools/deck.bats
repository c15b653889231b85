#!/usr/bin/env bats
# The deck, as fd-init and fd-run read it. Each key's checks are in tests/unit/test_deck.c.

bats_require_minimum_version 1.5.0

setup() {
    manual="$BATS_TEST_DIRNAME/../../docs/deck.md"
    cd "$BATS_TEST_TMPDIR" || return
    cat >clean.ini <<'DECK'
[grid]
z_min = -8 um
z_max = 0 um
nz = 80
r_max = 6 um
nr = 12
[run]
steps = 2
[laser]
a0 = 0.5
waist = 2 um
length = 1 um
z = -4 um
[species.electrons]
density = 4e18 cm^-3
profile = interp(z, -6 um, 0, 0, 1)
DECK
}

@test "the manual's page is what the table of keys prints" {
    fd-init --keys | diff "$manual" - # to update it: fd-init --keys > docs/deck.md
}

@test "the deck in the manual is accepted" {
    sed -n '/^...ini$/,/^...$/p' "$manual" | sed '1d;$d' >manual.ini
    fd-init --check manual.ini
}

@test "a deck gives the same state however it was saved" {
    fd-init clean.ini -o clean.h5
    sed 's/ um/ µm/g; s/^/  /; s/$/ ; a note\r/; s/grid/GRID/; s/a0/A0/' clean.ini >untidy.ini
    for encoding in UTF-8 UTF-16 UTF-16BE LATIN1; do
        iconv -f UTF-8 -t "$encoding" untidy.ini >"$encoding.ini"
        fd-init "$encoding.ini" -o "$encoding.h5"
        fd-diag compare clean.h5 "$encoding.h5"
    done
}

@test "an override is the same as editing the deck" {
    sed 's/a0 = 0.5/a0 = 2/' clean.ini | fd-init - -o edited.h5
    fd-init clean.ini -s laser.a0=2 -o overridden.h5
    fd-diag compare edited.h5 overridden.h5
    fd-init clean.ini -o clean.h5
    run -1 fd-diag compare clean.h5 overridden.h5
}

@test "a mistake exits 2 with its place, and leaves the old state alone" {
    echo old >state.h5
    sed 's/waist/wiast/' clean.ini >bad.ini
    run -2 fd-init bad.ini -o state.h5
    [[ $output == *"bad.ini:11: unknown key laser.wiast; the nearest known is waist"* ]]
    sed 's/ cm^-3//' clean.ini >bad.ini
    run -2 fd-init bad.ini -o state.h5
    [[ $output == *"bad.ini:15: species.electrons.density = 4e18: a density needs a unit"* ]]
    [ "$(cat state.h5)" = old ]
}

@test "a deck that is absent, a folder or endless is refused" {
    run -2 fd-init absent.ini -o state.h5
    [[ $output == *"absent.ini: No such file"* ]]
    mkdir folder
    run -2 fd-init folder -o state.h5
    [[ $output == *"folder"* ]]
    run -2 fd-init /dev/zero -o state.h5
    [[ $output == *"larger than the limit"* ]]
    [ ! -e state.h5 ]
}

@test "a resume refuses a fixed value by name" {
    fd-init clean.ini -o start.h5
    run -2 fd-run start.h5 -d out -s laser.a0=3
    [[ $output == *"laser.a0 = 3: this value cannot change"* ]]
    fd-run start.h5 -d out -s laser.a0=0.5 -s run.steps=3
    fd-diag scalars out/state.h5 | grep -x $'step\t3'
}
