#!/usr/bin/env bats
# The warnings of a run: each where its cause is known, silence where it is not there, and their way through
# restarts, the chain of tools and ranks.

bats_require_minimum_version 1.5.0
load decks
load ranks

FAULTS=$BATS_TEST_DIRNAME/../faults

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
    cat >box.ini <<'DECK'
[grid]
z_min = -32 um
z_max = 0 um
nz = 32
r_max = 24 um
nr = 12
modes = 1
window = 1
[solver]
cfl = 1
[run]
steps = 0
DECK
    printf '[laser]\nmodel = envelope\na0 = 0.01\nwaist = 8 um\nlength = 4 um\nz = -16 um\n' | cat box.ini - >pulse.ini
    printf '[beam.b]\ncharge = 1 pC\ncount = 1000\ngamma = 2000\nz = -6 um\nsigma_z = 2 um\nsigma_r = 2 um\n' |
        cat box.ini - >beam.ini
}

# watch DECK OVERRIDE...: leaves what the run said in `messages`, and the warnings of its state in `found`.
watch() {
    local overrides=("${@:2}")
    messages=$(fd-run -q "$1" -d out --overwrite "${overrides[@]/#/--set=}" 2>&1)
    found=$(warnings_of out/state.h5)
    echo "$messages"
}

warnings_of() {
    fd-diag info "$1" | sed -n 's/^warning  *//p'
}

# There is one warning. It matches the regular expression that comes first, and ends the run's output.
warns() {
    watch "${@:2}"
    [[ $found =~ $1 && $found != *$'\n'* && $messages == *"warning: $found" ]]
}

silent() {
    watch "$@"
    [[ -z $found && $messages != *"warning: step"* ]]
}

@test "a spectrum at the grid's limit, for every laser model" {
    local fine=(grid.nz=320 grid.modes=2)
    for model in field potential; do
        silent pulse.ini "${fine[@]}" laser.model=$model
        warns 'spectrum.*along z.*grid.nz' pulse.ini "${fine[@]}" laser.model=$model laser.wavelength=0.35um
    done
    # A Gaussian has erfc(k length / sqrt 2) of its energy beyond k = pi / 2 dz: 12% and 2e-6.
    warns 'spectrum.*along z' pulse.ini laser.length=1um
    silent pulse.ini laser.length=3um
    # And exp(-(k waist)^2 / 2) beyond k = pi / 2 dr: 18% and 2e-5.
    warns 'spectrum.*along r.*grid.nr' pulse.ini laser.waist=2.4um
    silent pulse.ini laser.waist=6um
    warns 'spectrum.*along r' pulse.ini "${fine[@]}" laser.model=field laser.waist=2.4um
}

@test "a pulse that diffracts to the wall" {
    # The fluence exp(-2 r^2 / w^2) in the last two rows reaches 2% at w = 15.6 um, after 420 um.
    silent pulse.ini run.steps=384
    warns '^step 448: the pulse is cut by the wall.*grid.r_max' pulse.ini run.steps=460
    warns 'pulse is cut by the wall' pulse.ini grid.nz=320 grid.modes=2 laser.model=field laser.waist=17um
}

@test "a pulse at either end of a moving window, but not one that is meant to leave" {
    warns '^step 64: .*front of the window.*grid.z_max' pulse.ini grid.window=0.8 run.steps=70
    warns '^step 64: .*back of the window.*grid.z_min' pulse.ini grid.window=1.2 run.steps=70
    silent pulse.ini run.steps=70
    silent pulse.ini grid.window=0 run.steps=16
    local field=(grid.nz=320 grid.modes=2 laser.model=field laser.z=-24um)
    warns 'back of the window' pulse.ini "${field[@]}" grid.window=2 run.steps=50
    silent pulse.ini "${field[@]}" laser.direction=-z run.steps=25
}

@test "energy from nothing" {
    warns '^step 64: energy grows from nothing.*solver.cfl' "$FAULTS/long-step-closed.ini" solver.current=midpoint \
        run.steps=70
    # The mid-step kick is stable while light crosses under a row in a step.
    silent "$FAULTS/long-step-closed.ini" solver.current=midpoint solver.cfl=0.25 species.e.temperature=1keV run.steps=130
    # In a window, beside a laser that holds most of the energy.
    watch "$FAULTS/long-step.ini" solver.current=midpoint grid.r_max=14um grid.nr=56 laser.waist=6um run.steps=288
    [[ $found == *"energy grows from nothing"* ]]
}

@test "energy that has a source is no fault" {
    local plasma=(species.e.density=1e18cm^-3 run.steps=200) late='species.e.profile=z > 40 um'
    silent box.ini "${plasma[@]}"
    silent box.ini "${plasma[@]}" "$late" species.e.temperature=1keV
    silent box.ini "${plasma[@]}" "$late" species.e.uz=-0.5
    silent box.ini "${plasma[@]}" "$late" 'species.e.ux=0.1 * x / 24 um'
    silent box.ini "${plasma[@]}" external.Ez=1GV/m
    silent beam.ini run.steps=200 beam.b.gamma=20 external.Ez=-100GV/m
    # With half a radian in a step, the sum of the staggered energies swings by a half.
    silent box.ini species.e.density=7e18cm^-3 'species.e.uz=0.01 * sin(2 * pi * z / 32 um) * exp(-(r / 8 um)^2)' \
        grid.window=0 grid.z_boundary=periodic grid.r_boundary=reflecting grid.nr=36 run.steps=320
}

@test "a wake that reaches the wall" {
    # The skin depth is 3.8 um. A weak beam's force falls as K1(k_p r), and a bubble's radius is
    # 2 sqrt(2 I / 17 kA) skin depths, or 9 um.
    local plasma=(species.e.density=2e18cm^-3 run.steps=70) narrow=(grid.r_max=6um grid.nr=6) wide=(grid.nr=24)
    warns 'wake is cut by the wall.*grid.r_max' beam.ini "${plasma[@]}" "${narrow[@]}"
    silent beam.ini "${plasma[@]}" "${wide[@]}"
    warns 'wake is cut by the wall' beam.ini "${plasma[@]}" beam.b.charge=200pC grid.r_max=8um grid.nr=8
    silent beam.ini "${plasma[@]}" beam.b.charge=200pC "${wide[@]}"
    silent beam.ini run.steps=70 "${narrow[@]}"
}

@test "a bunch of a few hundred macro-particles" {
    warns '^step 0: a beam has only 300 macro-particles' beam.ini beam.b.count=300 run.steps=2
    silent beam.ini run.steps=2
    # 10 cells by 3 rows, with four particles in each.
    local fast=(species.e.density=1e10cm^-3 'species.e.profile=abs(z + 15 um) < 5 um' species.e.r_max=6um)
    warns '^step 0: the bunch.* 120 macro-particles' box.ini "${fast[@]}" species.e.uz=100
    silent box.ini "${fast[@]}" species.e.uz=100 species.e.ppc_z=20
    silent box.ini "${fast[@]}" species.e.uz=2
    warns 'output.select.* 120 macro-particles' box.ini "${fast[@]}" species.e.uz=2 'output.select=uz > 1'
    # It may yet grow.
    fd-init box.ini "${fast[@]/#/--set=}" -s species.e.uz=100 -s run.steps=5 -o early.h5
    [ -z "$(warnings_of early.h5)" ]
}

@test "a warning comes once, again at the end, and lasts through a restart" {
    watch pulse.ini grid.window=0.8 run.steps=200
    [ "$(grep -cF "$found" <<<"$messages")" = 2 ]
    fd-run -q pulse.ini -d cut -s grid.window=0.8 -s run.steps=200 -s output.every=7 -n 64
    [ "$(warnings_of cut/state.h5)" = "$found" ]
    fd-run -q cut/state.h5 -d cut -n 100
    run -0 fd-run -q cut/state.h5 -d cut # the pulse is long gone
    [ "$output" = "fd-run: warning: $found" ]
    [ "$(warnings_of cut/state.h5)" = "$found" ]
}

watch_record() {
    h5dump -m %.17g -g /watch "$1" | tail -n +2
}

# A warm plasma in a window, and a pulse that leaves it.
write_record_deck() {
    printf '[species.e]\ndensity = 1e17 cm^-3\ntemperature = 100 eV\n' | cat pulse.ini - |
        sed -e 's/^window = 1/window = 0.8/' -e 's/^steps = 0/steps = 66/' >record.ini
    fd-run -q record.ini -d whole
    watch_record whole/state.h5 >whole.txt
    grep -q pulse_at_front whole.txt
}

@test "the chain of tools and threads keep the same record" {
    write_record_deck
    OMP_NUM_THREADS=3 OMP_WAIT_POLICY=passive fd-run -q record.ini -d part -n 64
    one_step <part/state.h5 2>said.txt | one_step >chain.h5
    grep -q '^fd-push: warning: step 64: the pulse' said.txt
    watch_record chain.h5 | diff - whole.txt
}

@test "ranks keep the same record" {
    skip_without_mpi "$(command -v fd-run)"
    write_record_deck
    on_ranks 3 fd-run -q record.ini -d ranks 2>said.txt
    [ "$(grep -c 'warning: step 64' said.txt)" = 2 ]
    watch_record ranks/state.h5 | diff - whole.txt
}
