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

# Edits the clean deck, which both tools must then refuse with this message, before they write anything.
refused() {
    sed "$1" clean.ini >bad.ini
    run -2 fd-init bad.ini -o state.h5
    [[ $output == *$2* && ! -e state.h5 ]]
    run -2 fd-run bad.ini -d out
    [[ $output == *$2* && ! -e out ]]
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
    # Indents, other letter case, CRLF, blank rows, and long lines of a value and of a comment.
    sed -e 's/ um/ µm/g; s/^/ \t/; s/grid/GRID/; s/a0/A0/; s/interp(z/Interp(Z/' \
        -e "s/nz = 80/nz = 8$(printf '%3000s' '') * 10/; s/steps = 2/& # $(printf '%20000s' '')./" \
        -e 's/$/ ; a note\r\n\r/' clean.ini >untidy.ini
    for encoding in UTF-8 UTF-16 UTF-16BE LATIN1; do
        iconv -f UTF-8 -t "$encoding" untidy.ini >"$encoding.ini"
    done
    printf '\357\273\277' | cat - untidy.ini >BOM.ini
    for form in UTF-8 UTF-16 UTF-16BE LATIN1 BOM; do
        fd-init "$form.ini" -o "$form.h5"
        fd-diag compare clean.h5 "$form.h5"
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

@test "a decimal comma or an empty value is refused, naming the key" {
    refused 's/0.5/0,5/' 'bad.ini:10: laser.a0 = 0,5: *comma'
    refused 's/4e18/4,5e18/' 'species.electrons.density = 4,5e18 cm^-3: *comma'
    refused 's/-6 um/-6,5 um/' 'species.electrons.profile = *interp needs'
    refused 's/0.5/ # to do/' 'laser.a0 has an empty value'
}

@test "a key, species or field that is misspelt, missing or has too many values is quoted" {
    refused '/^nr/d' 'grid.nr is missing'
    refused 's/nz = 80/nz = 80 12/' 'grid.nz = 80 12: '
    refused 's/species/specie/' 'unknown section ?specie?; the nearest known is ?species.NAME'
    refused '$ a [output]\nparticles = electron' 'output.particles*"electron"; the nearest known is electrons'
    refused '$ a [output]\nfields = E roh' 'output.fields*"roh"; the nearest known is rho'
}

@test "a profile that turns negative or non-finite, even far downstream, is refused with its position" {
    local moving='s/^nr.*/&\nwindow = 1/; s/steps = 2/distance = 5 mm/; s/profile.*/profile = '
    refused "$moving 1 - z \/ 4 mm/" 'species.electrons.profile: is negative*z = 4000.* um'
    refused "$moving sqrt(1 - z \/ 3 mm)/" 'species.electrons.profile: is not finite*z = 3000.* um'
    refused "$moving 1 - r \/ 5 um/" 'species.electrons.profile: is negative*x = * um, y = '
    refused "$moving -1/" 'species.electrons.profile: is negative'
    refused "$moving 1 \/ 0/" 'species.electrons.profile*not finite'
}

@test "a bad profile that the first check's samples miss makes no particle" {
    # The sampled radii are multiples of 0.184 um, and one ring is at 0.125 um.
    run -2 fd-init clean.ini -s 'species.electrons.profile=r < 0.15 um ? -1 : 1' -o state.h5
    [[ $output == *"species.electrons.profile: is negative (-1) at x = "* && ! -e state.h5 ]]
}

@test "an unstable step is refused with its limit, which is stable, as the automatic step is" {
    local fine=(clean.ini -s grid.nr=48 -s grid.nz=32 -s species.electrons.density=0 -s run.steps=30 -s solver.cfl=1)
    run -2 fd-run "${fine[@]}" -s solver.taylor=4 -d out
    [[ $output =~ solver.taylor:\ order\ 4\ is\ unstable.*limit\ is\ cfl\ =\ (0.[0-9]+) && ! -e out ]]
    fd-run -q "${fine[@]}" -s solver.taylor=4 -s solver.cfl="${BASH_REMATCH[1]}" -d limit
    fd-run -q "${fine[@]}" -d auto
    for folder in limit auto; do
        awk -F '\t' 'NR == 1 { while ($++c != "field_energy") if (c > NF) exit }
                     NR == 2 { first = $c } END { exit !(first > 0 && $c < 1.001 * first) }' $folder/scalars.tsv
    done
}

# One second of processor time, 200 MB of memory and a small stack.
limited() (
    ulimit -t 1 -v 200000 -s 512
    OMP_NUM_THREADS=1 "$@"
)

@test "what is past a stated limit is refused at once, and what is at it is read" {
    limited fd-init --version || skip "a sanitized build needs more address space"
    nested() { printf 'laser.a0=%s1%s' "$(printf '%*s' "$1" '' | tr ' ' '(')" "$(printf '%*s' "$1" '' | tr ' ' ')')"; }
    limited fd-init clean.ini -s "$(nested 64)" -o deep.h5
    run -2 limited fd-init clean.ini -s "$(nested 65)"
    [[ $output == *"laser.a0"*"limit of 64"* ]]
    run -2 limited fd-init clean.ini -s "$(nested 2000)"

    yes '#' | cat clean.ini - | head -c 1048576 >largest.ini
    limited fd-init largest.ini -o large.h5
    limited fd-push large.h5
    echo >>largest.ini
    run -2 limited fd-init largest.ini
    [[ $output == *"largest.ini is larger than the limit of 1048576 bytes"* ]]
    run -2 limited fd-init < <(yes '# endless')

    run -2 limited fd-init clean.ini -s grid.nz=1e9
    [[ $output == *"grid.nz"*"4 to 1048576"* ]]
    run -2 limited fd-init clean.ini -s grid.nz=1048576 -s grid.nr=129
    [[ $output == *"grid.nz"*"limit of 134217728 cells"* ]]
    for command in "fd-init -o huge.h5" "fd-run -d out"; do
        # shellcheck disable=SC2086
        run -3 limited $command clean.ini -s grid.nz=1048576 -s grid.nr=128
        [[ $output == *"needs about"*"ulimit -v allows 195 MiB"* && ! -e huge.h5 && ! -e out ]]
    done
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
