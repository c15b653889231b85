#!/usr/bin/env bats
# fd-init --check against hand formulas, each warning on both sides of its limit, and runs too large to fit.

bats_require_minimum_version 1.5.0

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    # dz = 0.1 um, dr = 0.5 um, and the window travels 40 um.
    cat >deck.ini <<'DECK'
[grid]
z_min = 0 um
z_max = 20 um
nz = 200
r_max = 12 um
nr = 24
window = 1
[run]
steps = 800
[laser]
a0 = 2
waist = 4 um
length = 2 um
z = 10 um
[species.electrons]
density = 1e18 cm^-3
ppc_z = 1
ppc_r = 1
ppc_theta = 4
DECK
    sed '/^\[species/,$d' deck.ini >vacuum.ini
    deck=deck.ini
}

# Each argument is an override.
check() {
    run -0 --separate-stderr fd-init "$deck" --check "${@/#/--set=}"
    # shellcheck disable=SC2154
    messages=$stderr
}

silent() {
    check "$@"
    echo "$messages"
    [ -z "$messages" ]
}

# There is one warning, and it matches the regular expression that comes first.
warns() {
    check "${@:2}"
    echo "$messages"
    [[ $messages == "fd-init: warning: "* && $messages != *$'\n'* && $messages =~ $1 ]]
}

figure() {
    sed -n "s/^  $1  *\([0-9][0-9.e+-]*\).*/\1/p" <<<"$output"
}

# near VALUE FORMULA [TOLERANCE]
near() {
    awk -v value="$1" -v tolerance="${3:-1e-3}" "BEGIN { pi = atan2(0, -1); expected = $2
        print value, expected; exit !((value / expected - 1)^2 < tolerance^2) }"
}

timing() {
    awk -v name="$1" '$1 == name { print $2 }' timing.tsv
}

@test "the figures follow the textbook formulas" {
    silent
    near "$(figure 'plasma wavelength')" 33.39
    near "$(figure 'skin depth')" 5.314
    near "$(figure 'Rayleigh length')" 'pi * 4^2 / 0.8'
    near "$(figure 'cells per wavelength')" 8
    near "$(figure steps)" 800
    # P = 21.49 GW (a0 w / lambda)^2, and P / Pc = (a0 k_p w)^2 / 32.
    near "$(figure 'peak power')" '21.49e-3 * (2 * 4 / 0.8)^2'
    near "$(figure energy)" '21.49e9 * (2 * 4 / 0.8)^2 * sqrt(pi / 2) * 2e-6 / 2.99792e8'
    near "$(figure 'power over critical power')" '(2 * 4 / 5.314)^2 / 32'
    [[ $output == *"run time "*estimate* ]]
    silent laser.polarization=circular
    near "$(figure 'power over critical power')" '(2 * 4 / 5.314)^2 / 16'
}

@test "the peak density is the highest that the window meets" {
    local profile='species.electrons.profile=interp(z, 30um, 1, 40um, 4, 45um, 4, 50um, 1, 70um, 1, 80um, 9)'
    silent "$profile"
    near "$(figure 'plasma wavelength')" '33.39 / 2'
    silent "$profile" grid.window=0
    near "$(figure 'plasma wavelength')" 33.39
    silent species.more.density=3e18cm^-3
    near "$(figure 'plasma wavelength')" '33.39 / 2'
    silent 'species.electrons.profile=1 + (r / 11.75um)^2 * 3'
    near "$(figure 'plasma wavelength')" '33.39 / 2'
    near "$(figure 'power over critical power')" '(2 * 4 / 5.314)^2 / 32' 2e-3
}

@test "the report gives the rows after a stretch, and each Taylor series" {
    silent grid.nr=96 grid.stretch=2 laser.model=envelope solver.taylor=12
    near "$(figure rows)" "$(fd-init deck.ini -s grid.nr=96 -s grid.stretch=2 | fd-diag info |
        sed -n 's/^r  .* um, \([0-9]*\) cells.*/\1/p')"
    [ "$(figure rows)" -lt 80 ]
    for series in 'mode 0' 'mode 1' envelope; do
        [ "$(figure "Taylor order, $series")" = 12 ]
    done
}

@test "the particle counts are those of the run" {
    local settings=('species.electrons.profile=interp(z, 25um, 0, 26um, 1)' species.electrons.r_max=3um
        laser.a0=0.01 solver.cfl=1 run.steps=300)
    silent "${settings[@]}"
    fd-run -q deck.ini "${settings[@]/#/--set=}" --timing timing.tsv
    near "$(figure particles)" "$(fd-diag info state.h5 | sed -n 's/.* \([0-9]*\) in all/\1/p')" 0.01
    near "$(sed -n 's/.* \([0-9]*\) on average/\1/p' <<<"$output")" "$(timing particles)" 0.01
}

@test "the particle count is a bound, or says what adds to it" {
    check
    [[ $output == *"trapping adds to it"* && $output != *"at most"* ]]
    for profile in 'abs(r - 3.3 um) < 0.3 um' 'z > 3.03 um && r < 2.1 um' 'x > 0'; do
        check grid.window=0 "species.electrons.profile=$profile"
        [[ $output == *"at most"* ]]
        local loaded
        loaded=$(fd-init deck.ini -s "species.electrons.profile=$profile" | fd-diag info | sed -n 's/.* \([0-9]*\) in all/\1/p')
        ((loaded <= $(figure particles) && $(figure particles) <= 2 * loaded))
    done
}

@test "a beam that the modes cannot hold" {
    local beam=(laser.model=envelope beam.b.charge=1pC beam.b.gamma=100 beam.b.z=10um beam.b.sigma_z=2um beam.b.sigma_r=2um)
    warns 'beam.b.y.*offset.*grid.modes = 2' "${beam[@]}" grid.modes=1 beam.b.y=1um
    silent "${beam[@]}" grid.modes=2 beam.b.y=1um
    silent "${beam[@]}" grid.modes=1
    warns 'beam.b.sigma_y.*flat.*grid.modes = 3' "${beam[@]}" beam.b.sigma_y=1um
    silent "${beam[@]}" beam.b.sigma_y=1um grid.modes=3 species.electrons.ppc_theta=5
}

@test "a gas that can never ionize" {
    local gas=(species.gas.particle=N species.gas.density=1e16cm^-3) into=species.gas.ionize_into=electrons
    warns 'species.gas.particle.*never ionize.*ionize_into' "${gas[@]}"
    silent "${gas[@]}" species.gas.charge_state=5
    warns 'species.gas.charge_state.*never ionize' "${gas[@]}" $into species.gas.charge_state=7
    # Over the barrier, N5+ needs a0 = 2.2 and N needs 0.009. Tunnelling begins at about half of that.
    silent "${gas[@]}" $into species.gas.charge_state=5
    warns 'species.gas.ionize_into.*never ionize' "${gas[@]}" $into species.gas.charge_state=5 laser.a0=0.7
    silent "${gas[@]}" $into laser.a0=0.01
    warns 'never ionize' "${gas[@]}" $into laser.a0=0.002
    silent "${gas[@]}" $into laser.a0=0 external.Ez=100GV/m
    local beam=(laser.a0=0 beam.b.gamma=100 beam.b.z=10um beam.b.sigma_z=2um beam.b.sigma_r=2um)
    silent "${gas[@]}" $into "${beam[@]}" beam.b.charge=200pC
    warns 'never ionize' "${gas[@]}" $into "${beam[@]}" beam.b.charge=0.1pC
}

@test "too few particles in angle" {
    warns 'species.electrons.ppc_theta.*3 modes.*use 5 or more' grid.modes=3
    silent grid.modes=3 species.electrons.ppc_theta=5
    silent grid.modes=3 species.electrons.density=0
    warns 'ppc_theta.*use 3 or more' laser.model=envelope species.electrons.ppc_theta=2
    silent laser.model=envelope species.electrons.ppc_theta=1 grid.modes=1
}

@test "too long a step for a beam" {
    # c dt / dr is cfl / 0.625.
    local beam=(grid.nz=25 laser.a0=0.1 laser.model=envelope laser.length=3um beam.b.charge=1pC beam.b.gamma=100
        beam.b.z=10um beam.b.sigma_z=2um beam.b.sigma_r=2um)
    warns 'solver.current.*for a beam.*1.6 rows.*cfl = 0.155' "${beam[@]}" solver.cfl=1 solver.current=midpoint
    silent "${beam[@]}" solver.cfl=0.155 solver.current=midpoint
    silent "${beam[@]}" solver.cfl=1
}

@test "too long a step for plasma that keeps its light" {
    deck=$BATS_TEST_DIRNAME/../faults/long-step-closed.ini
    warns 'solver.cfl.*for this plasma.*3.33 rows.*cfl = 0.298' species.e.temperature=0
    silent species.e.temperature=0 solver.cfl=0.298
    silent species.e.temperature=0 grid.r_boundary=absorbing
    deck=$BATS_TEST_DIRNAME/../faults/long-step.ini
    warns 'solver.cfl.*for this plasma' solver.current=midpoint
    silent
}

@test "a warm plasma that the grid will heat" {
    deck=$BATS_TEST_DIRNAME/../faults/linear-heating.ini
    # 7430 m times the root of 100 eV over 5e24 m^-3
    warns 'temperature.*Debye length .0.0332 um.*shape = 3'
    silent solver.shape=3 species.electrons.ppc_theta=4
    silent species.electrons.temperature=5keV
    silent grid.z_boundary=open grid.window=1
}

@test "one slice in a cell with linear shapes" {
    warns 'ppc_z.*10% too strong' solver.shape=1 species.electrons.ppc_r=2
    silent solver.shape=1 species.electrons.ppc_z=2 species.electrons.ppc_r=2
    warns 'ppc_r.*odd count' solver.shape=1 species.electrons.ppc_z=2
}

@test "too long a step for a0" {
    # The limit is a0 = 1.6 / (2 pi / 0.8 * 0.05) = 4.074.
    warns 'solver.cfl.*a0 = 4.1 .*cfl = 0.49.*substeps = 2' laser.a0=4.1
    silent laser.a0=4.05
    silent laser.a0=4.1 solver.substeps=2
    silent laser.a0=4.1 laser.model=envelope
    deck=vacuum.ini silent laser.a0=4.1
}

@test "a pulse that is cut by the box, or outside it" {
    # 1e-3 of the energy lies beyond 3.09 standard deviations, which are 1 um each.
    warns 'laser.z.*cut by.* 0.135% .*grid.z_max' laser.z=17um
    warns 'laser.z.*cut by.* 50% ' laser.z=0um
    warns 'laser.z.*wholly outside.* 100% ' laser.z=-30um
    silent laser.z=16.8um
    silent laser.z=3.2um
    silent laser.z=0um grid.z_boundary=periodic grid.window=0
    # exp(-2 (12 / w)^2) is 1e-3 at w = 6.457 um, which this pulse has 79.6 um from its focus.
    warns 'grid.r_max.* 0.11% ' laser.waist=6.5um
    silent laser.waist=6.4um
    warns 'grid.r_max' laser.focus=91um
    silent laser.focus=88um
}

@test "an unresolved skin depth" {
    # It is 0.5 um at 1.13e20 cm^-3.
    warns 'grid.nr.*skin depth.*use 25 or more' species.electrons.density=1.15e20cm^-3
    silent species.electrons.density=1.11e20cm^-3
    local coarse=(laser.model=envelope grid.nz=40 grid.nr=48)
    warns 'grid.nz.*skin depth.*use 41 or more' "${coarse[@]}" species.electrons.density=1.15e20cm^-3
    silent "${coarse[@]}" species.electrons.density=1.11e20cm^-3
}

@test "an unresolved carrier, length or waist" {
    for model in field potential; do
        warns 'grid.nz.*wavelength.*use 150 or more' laser.model=$model grid.nz=149
        silent laser.model=$model grid.nz=150
    done
    warns 'grid.nz.*length.*use 30 or more' laser.model=envelope grid.nz=29
    silent laser.model=envelope grid.nz=30
    warns 'grid.nr.*waist.*use 9 or more' laser.model=envelope grid.nr=8
    silent laser.model=envelope grid.nr=9
}

@test "an envelope in dense plasma" {
    # The critical density is 1.742e21 cm^-3.
    warns 'laser.model.*0.253 of the critical.*model = field' laser.model=envelope grid.nr=96 \
        species.electrons.density=4.4e20cm^-3
    silent laser.model=envelope grid.nr=96 species.electrons.density=4.3e20cm^-3
    silent grid.nr=96 species.electrons.density=4.4e20cm^-3
}

@test "an abrupt stretch" {
    warns 'grid.stretch_width.*use 4.02 um' grid.stretch=2 grid.stretch_width=3.9um
    silent grid.stretch=2 grid.stretch_width=4.1um
    silent grid.stretch_width=1um
}

@test "fd-init and fd-run warn too, and a resume only with overrides" {
    fd-init deck.ini -s laser.a0=5 -o start.h5 2>init
    fd-run -q deck.ini -s laser.a0=5 -n 1 -d out 2>start
    fd-run -q out/state.h5 -n 1 -d out 2>resumed
    fd-run -q out/state.h5 -n 1 -d out -s run.steps=900 2>changed
    for messages in init start changed; do
        [ "$(grep -c 'warning: .*solver.cfl' $messages)" = 1 ]
    done
    [ ! -s resumed ]
}

@test "no deck in cases/ draws a warning" {
    for deck in "$BATS_TEST_DIRNAME"/../../cases/*.ini; do
        silent
    done
}

@test "a state that cannot fit is refused with its size, but can be checked" {
    # 5e5 x 24 cells of 65536 particles, each of 64 bytes and an eighth to spare.
    local huge=(grid.nz=499952 grid.z_max=5cm species.electrons.ppc_{z=16,r=16,theta=256})
    warns 'needs about 51.5 TiB of memory' "${huge[@]}"
    run -3 fd-init deck.ini "${huge[@]/#/--set=}" -o huge.h5
    [[ $output == *"51.5 TiB"* && ! -e huge.h5 ]]
    run -3 fd-run deck.ini "${huge[@]/#/--set=}" -d out
    [[ $output == *"51.5 TiB"* && ! -e out ]]
}

@test "ulimit counts, and so does plasma that is yet to enter" {
    (ulimit -v 1000000 && fd-run --version) || skip "a sanitized build needs more address space"
    local late=(-s 'species.electrons.profile=interp(z, 25um, 0, 26um, 1)' --set=species.electrons.ppc_{z=8,r=8,theta=64})
    limited() (ulimit -v 1000000 && OMP_NUM_THREADS=1 "$@")
    run -3 limited fd-run deck.ini "${late[@]}" -d out
    [[ $output == *"GiB of memory"*"ulimit -v allows 977 MiB"* ]]
    limited fd-run deck.ini "${late[@]}" -d out -n 1
    run -3 limited fd-run out/state.h5 -d out
}

@test "a species too narrow for a ring is warned of" {
    silent species.electrons.r_max=0.26um
    warns 'species.electrons.r_max.*first ring is at 0.25 um' species.electrons.r_max=0.24um
}

@test "a pulse shorter or narrower than its wavelength is warned of" {
    deck=vacuum.ini
    silent laser.length=0.8um laser.waist=0.8um grid.nr=48
    warns 'laser.length.*under one wavelength' laser.length=0.7um
    warns 'laser.waist.*under one wavelength' laser.waist=0.7um grid.nr=60
}

@test "a drift whose square could overflow is refused" {
    run -2 fd-init deck.ini --check -s species.electrons.uz=1e200
    [[ $output == *"species.electrons.uz"*"past the limit"* ]]
}
