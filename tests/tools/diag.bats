#!/usr/bin/env bats
# fd-diag as a user runs it. Its figures are checked against theory in tests/readers.

bats_require_minimum_version 1.5.0
load decks

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    cat >small.ini <<'DECK'
[grid]
z_min = 0 um
z_max = 8 um
nz = 80
r_max = 6 um
nr = 12
[run]
steps = 4
[laser]
a0 = 0.5
waist = 2 um
length = 1.2 um
z = 4 um
[species.electrons]
density = 1e19 cm^-3
ppc_z = 1
ppc_r = 1
DECK
    sed '/^\[species/,$d' small.ini >vacuum.ini
    sed '/^\[laser/,/^z = /d' small.ini >dark.ini
    fd-init small.ini -o start.h5
}

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    cp "$BATS_FILE_TMPDIR"/{*.ini,start.h5} .
}

is_png() {
    [ "$(head -c 4 "$1" | tail -c 3)" = PNG ] && [ "$(tail -c 8 "$1" | head -c 4)" = IEND ]
}

# Expects exit 2, no table, and the words in the message.
refuses() {
    run -2 --separate-stderr fd-diag "${@:2}"
    [ -z "$output" ]
    # shellcheck disable=SC2154
    [[ $stderr == *"$1"* ]]
}

@test "every verb has help with an example" {
    for verb in info scalars lineout spectrum compare openpmd plot; do
        fd-diag --help | grep -q "$verb"
        [ "$(fd-diag "$verb" --help | grep -c "fd-diag $verb")" -ge 2 ]
    done
    run -2 fd-diag scalar start.h5
    [[ $output == *"unknown verb 'scalar'"* ]]
}

@test "the verbs work after every stage, from a path or a pipe" {
    cp start.h5 state.h5
    for stage in push deposit correct envelope fields; do
        "fd-$stage" state.h5
        fd-diag info <state.h5 | grep -qx "last stage  $stage"
        [ "$(fd-diag scalars state.h5)" = "$(fd-diag scalars - <state.h5)" ]
        [ "$(fd-diag lineout -f Ez,Jz,density,a <state.h5 | wc -l)" -eq 81 ]
        [ "$(fd-diag spectrum --bins 7 state.h5 | wc -l)" -eq 8 ]
        fd-diag compare state.h5 < <(cat state.h5)
        fd-diag openpmd -d "$stage" <state.h5
        [ -n "$(find "$stage" -name 'data0000000[01].h5')" ]
    done
    fd-push <start.h5 | fd-deposit | fd-diag plot -f Jz -o mid.png
    is_png mid.png
}

@test "every verb refuses a file that is not a state, and writes nothing" {
    head -c 5000 start.h5 >cut.h5
    for words in info scalars lineout spectrum "compare start.h5" "openpmd -d out" "plot -o out.png"; do
        # shellcheck disable=SC2086
        run -2 fd-diag $words cut.h5
        [[ $output == *cut.h5* ]]
    done
    [ ! -e out ]
    [ ! -e out.png ]
}

@test "--pass sends the report to standard error and the state on, byte for byte" {
    fd-push <start.h5 | fd-deposit >mid.h5
    for words in info "scalars --json" "lineout -f Jz_raw" "spectrum --laser" "compare mid.h5 -" "openpmd -d out"; do
        read -ra verb <<<"$words"
        fd-diag "${verb[@]}" --pass < <(cat mid.h5) 2>report >passed.h5
        cmp passed.h5 mid.h5
        fd-diag "${verb[@]}" <mid.h5 | cmp - report
    done
    fd-diag scalars mid.h5 --pass 2>report | fd-correct >next.h5
    fd-correct <mid.h5 | cmp - next.h5
}

@test "compare --pass passes on the piped state, also when it differs" {
    fd-push <start.h5 >pushed.h5
    run -1 bash -c 'fd-diag compare - start.h5 --pass <pushed.h5 >passed.h5'
    [[ $output == *"last stage: push against fields"* ]]
    cmp passed.h5 pushed.h5
    run -2 fd-diag compare start.h5 pushed.h5 --pass
}

@test "--pass sends nothing after a failure, and never to a terminal" {
    head -c 5000 start.h5 >cut.h5
    run -2 bash -c 'fd-diag info cut.h5 --pass >>passed'
    [[ $output == *cut.h5* ]]
    run -2 bash -c 'fd-diag lineout start.h5 --r 1m --pass >>passed'
    [ ! -s passed ]
    run -3 bash -c 'fd-diag info start.h5 --pass >/dev/full'
    run -2 on_terminal 'fd-diag info start.h5 --pass'
    [[ $output == *terminal* ]]
}

@test "lineout, spectrum and scalars refuse what they cannot measure, by name" {
    fd-init dark.ini -o dark.h5
    refuses "'Ew'" lineout start.h5 -f Ez,Ew
    refuses "--r" lineout start.h5 --r 3
    refuses "0 to 6 um" lineout start.h5 --r 6.1um
    refuses "0 to 8 um" lineout start.h5 --z -1um
    refuses "not both" lineout start.h5 --z 1um --r 1um
    refuses "no mode 2" lineout start.h5 --mode 2
    refuses "no modes" lineout start.h5 -f Ez,a --mode 1
    refuses "fd-deposit" lineout start.h5 -f Jz_raw
    refuses "--species" lineout start.h5 -f Ez --species electrons
    refuses "no laser" lineout dark.h5 -f a
    refuses "no laser" spectrum dark.h5 --laser
    refuses "--laser" spectrum start.h5 --laser --select 'uz > 1'
    refuses "--bins" spectrum start.h5 --bins 0
    for range in 1MeV 2MeV:1MeV 1:2 1um:2um -1MeV:; do
        refuses "--range" spectrum start.h5 --range "$range"
    done
    refuses "'ions'" spectrum start.h5 --species ions
    refuses "--select" scalars start.h5 --select 'uz >'
    refuses "--select" scalars start.h5 --select 'z > 3'
}

@test "info gives the grid, the next tool and the history" {
    fd-push start.h5
    run -0 fd-diag info start.h5
    [[ $output == *"0 to 8 um, 80 cells of 0.1 um"* ]]
    [[ $output == *"next tool   fd-deposit"* ]]
    [[ $output == *"history "*fd-init*"history "*fd-push* ]]
}

@test "scalars start with the step, and are null where there is nothing to measure" {
    run -0 fd-diag scalars < <(fd-init dark.ini)
    [ "${lines[0]}" = $'step\t0' ]
    [[ $output == *$'\na0\tnull\n'* ]]
}

@test "a report or picture that cannot be written exits 3" {
    run -3 bash -c 'fd-diag scalars start.h5 >/dev/full'
    run -3 bash -c 'fd-diag plot start.h5 -o - >/dev/full'
}

@test "compare ignores history and output settings" {
    fd-init small.ini -s output.every=2 -s output.particles=none -o other.h5
    run -0 fd-diag compare start.h5 other.h5
    [[ $output == *"every bit"* ]]
}

@test "compare says what differs, where and by how much" {
    fd-init small.ini -s laser.a0=0.5000005 -o other.h5
    run -1 fd-diag compare start.h5 other.h5
    [[ $output == *"fields/Er: "*"mode 1 cos, r = "*"V/m"* ]]
    run -1 fd-diag compare start.h5 other.h5 --tolerance 5e-7
    run -0 fd-diag compare start.h5 other.h5 --tolerance 2e-6
    [[ $output == *"largest error 1e-06"* ]]
}

@test "a background in which ions and electrons cancel is judged by their charge" {
    local ions=(species.electrons.density=3e18cm^-3 species.electrons.profile=1 species.ions.particle=proton)
    for key in ppc_z ppc_r ppc_theta; do
        ions+=("species.ions.$key=$(fd-init small.ini --values | awk -v key="species.electrons.$key" '$1 == key { print $2 }')")
    done
    fd-init small.ini "${ions[@]/#/--set=}" -s species.ions.density=3.000000003e18cm^-3 -o one.h5
    fd-init small.ini "${ions[@]/#/--set=}" -s species.ions.density=3.000000006e18cm^-3 -o other.h5
    fd-diag compare one.h5 other.h5 --tolerance 2e-9
    run -1 fd-diag compare one.h5 other.h5 --tolerance 5e-10
    [[ $output == *background* ]]
}

@test "no tolerance excuses another grid, stage or set of species" {
    run -1 fd-diag compare start.h5 --tolerance 10 < <(fd-init small.ini -s grid.nz=96)
    [[ $output == *"grid nz: 80 against 96"* ]]
    run -1 fd-diag compare start.h5 --tolerance 10 < <(fd-push <start.h5)
    [[ $output == *"last stage: fields against push"* ]]
    run -1 fd-diag compare start.h5 --tolerance 10 < <(fd-init vacuum.ini)
    [[ $output == *"number of species: 1 against 0"* ]]
}

@test "compare names the envelope's own datasets in the middle of a step" {
    fd-init small.ini -s laser.model=envelope | fd-push >one.h5
    run -1 fd-diag compare one.h5 < <(fd-init small.ini -s laser.model=envelope -s laser.a0=0.6 | fd-push)
    [[ $output == *"species/electrons/inverse_gamma: "*"at id "*" (r = "*"z = "* ]]
    run -1 fd-diag compare one.h5 < <(fd-push <start.h5)
    [[ $output == *"envelope/a_real: only the first state has it"* ]]
}

@test "compare refuses bad usage" {
    run -2 fd-diag compare start.h5 start.h5 --tolerance -1
    run -2 fd-diag compare start.h5 start.h5 --tolerance nan
    run -2 fd-diag compare - - <start.h5
}

@test "openpmd makes its folder, and exits 3 if it cannot" {
    fd-diag openpmd start.h5 -d 'a b/c'
    [ "$(ls -A 'a b/c')" = data00000000.h5 ]
    run -3 fd-diag openpmd start.h5 -d small.ini/dump
    [[ $output == *small.ini* ]]
}

@test "plot draws the density by default, and the laser's field in vacuum" {
    fd-diag plot start.h5
    is_png density.png
    fd-init vacuum.ini -s 'laser.polarization=90 deg' | fd-diag plot
    is_png Ey.png
}

@test "the laser's amplitude can be drawn for every model, and on a stretched grid" {
    for model in field envelope potential; do
        fd-init small.ini -s laser.model=$model -s grid.nr=48 -s grid.stretch=2 -o $model.h5
        run -0 fd-diag plot $model.h5 -f a -o $model.png
        [ -z "$output" ]
        is_png $model.png
        fd-diag plot $model.h5 --laser -o over.png
        is_png over.png
    done
    fd-init vacuum.ini -s laser.model=envelope -s grid.modes=1 | fd-diag plot
    is_png a.png
    run -2 fd-diag plot -f a < <(fd-init dark.ini)
    [[ $output == *"no laser"* ]]
}

@test "info and compare know the envelope and the stretch" {
    local settings=(-s laser.model=envelope -s grid.nr=48 -s grid.stretch=2)
    fd-init vacuum.ini "${settings[@]}" | fd-run -q -d one >one.h5
    run -0 fd-diag info one.h5
    [[ $output == *"cells of 0.125 um, stretched to 0.2"*"model envelope"*"dataset     envelope/"*" [1, "* ]]
    fd-init vacuum.ini "${settings[@]}" -s laser.a0=0.5000005 | fd-run -q -d other >other.h5
    run -1 fd-diag compare one.h5 other.h5 --tolerance 5e-7
    [[ $output == *"envelope/"*"mode 0, r = "* ]]
    fd-diag compare one.h5 other.h5 --tolerance 2e-6
}

@test "plot follows its options, without a word from gnuplot" {
    local count=0
    for options in "-f Ez" "-f Ez --theta 60deg" "-f by" "-f Jt" "-f rho" "--laser" "--species electrons"; do
        count=$((count + 1))
        # shellcheck disable=SC2086
        run -0 fd-diag plot start.h5 $options -o "$count.png"
        [ -z "$output" ]
        is_png "$count.png"
    done
    [ "$(cksum ./*.png | cut -d ' ' -f 1 | sort -u | wc -l)" -eq "$count" ]
    fd-diag plot start.h5 -f Ez -o - | cmp - 1.png
}

@test "a picture's name stays text" {
    # shellcheck disable=SC2016
    name='|it'\''s "a" `b` $(c); d.png'
    fd-diag plot start.h5 -o "$name"
    is_png "$name"
}

@test "plot refuses bad options and keeps the old picture" {
    echo old >old.png
    run -2 fd-diag plot start.h5 -o old.png -f Ew
    [[ $output == *"'Ew'"* ]]
    run -2 fd-diag plot start.h5 -o old.png --species ions
    [[ $output == *"'ions'"*electrons* ]]
    run -2 fd-diag plot start.h5 -o old.png --species electrons -f Ez
    run -2 fd-diag plot start.h5 -o old.png --theta 90
    [[ $output == *90deg* ]]
    run -2 fd-diag plot -o old.png --laser < <(fd-init dark.ini)
    [ "$(cat old.png)" = old ]
    run -2 fd-diag plot start.h5 -o start.h5
    cmp start.h5 "$BATS_FILE_TMPDIR/start.h5"
}

@test "a missing or failing gnuplot exits 3 and keeps the old picture" {
    mkdir bin pictures
    echo old >pictures/old.png
    run -3 env PATH="$PWD/bin" "$(command -v fd-diag)" plot start.h5 -o pictures/old.png
    [[ $output == *"apt-get install gnuplot-nox"* ]]
    printf '#!/bin/sh\necho half a picture\nexit 1\n' >bin/gnuplot
    chmod +x bin/gnuplot
    run -3 env PATH="$PWD/bin" "$(command -v fd-diag)" plot start.h5 -o pictures/old.png
    [[ $output == *"gnuplot failed"* ]]
    [ "$(cat pictures/old.png)" = old ]
    [ "$(ls -A pictures)" = old.png ]
}
