# What the tests of the tools share.

# Odd sizes, three modes, a laser, two warm species, a sheared flow, and a window that shifts on some steps only.
write_open_deck() {
    cat >"$1" <<'DECK'
[grid]
z_min = 0 um
z_max = 7.1 um
nz = 71
r_max = 6 um
nr = 19
modes = 3
window = 1
[solver]
cfl = 0.7
[run]
steps = 30
seed = 5
[laser]
a0 = 2
waist = 2 um
length = 1 um
z = 3.5 um
polarization = 30 deg
[species.electrons]
density = 2e19 cm^-3
profile = interp(z, 1 um, 0, 4 um, 1) * (1 + 0.02 * x / 1 um)
temperature = 20 keV
ppc_z = 1
ppc_r = 1
[species.protons]
particle = proton
density = 1e19 cm^-3
r_max = 3 um
temperature = 1 keV
uz = -0.1 + 0.4 * x / 1 um
ppc_z = 1
ppc_r = 1
[output]
every = 8
select = uz > 0.3
DECK
}

write_periodic_deck() {
    write_open_deck /dev/stdout |
        sed -e 's/^window = 1/z_boundary = periodic\nr_boundary = reflecting/' -e 's/^uz = .*/uz = 1.5/' >"$1"
}

# These two also turn on every option of the grid and the pusher.
write_envelope_deck() {
    write_open_deck /dev/stdout |
        sed -e 's/^a0 = .*/&\nmodel = envelope/' -e 's/^modes = 3/modes = 2\nstretch = 2/' \
            -e 's/^cfl = .*/&\nsupersample = both\nsubsteps = 2\naxis_smoothing = yes/' >"$1"
}

write_potential_deck() {
    write_periodic_deck /dev/stdout |
        sed -e 's/^a0 = .*/&\nmodel = potential/' -e 's/^modes = 3/modes = 1/' -e '/^r_boundary/d' \
            -e 's/^cfl = .*/&\nsupersample = z\npusher = higuera-cary/' >"$1"
}

# Takes a state through one step, from standard input to standard output.
one_step() {
    fd-push | fd-deposit | fd-correct | fd-envelope | fd-fields
}

step_of() {
    fd-diag scalars "$1" | awk '$1 == "step" { print $2 }'
}

# The steps of a folder's rows, and those of its dumps, on one line.
rows_of() {
    tail -n +2 "$1/scalars.tsv" | cut -f 1 | xargs
}

dumps_of() {
    find "$1/diags" -type f -printf '%f\n' | sort | sed -E 's/^data0*([0-9]+)\.h5$/\1/' | xargs
}

# Names and contents of all the files of a folder.
fingerprint() {
    (cd "$1" && find . -type f -exec cksum {} + | sort)
}

same_series() {
    cmp "$1/scalars.tsv" "$2/scalars.tsv"
    diff -r "$1/diags" "$2/diags"
}

# Runs a command line with a terminal for its input and output, and prints what appeared there.
on_terminal() {
    TERM=xterm timeout 60 script --quiet --return --command "$1" /dev/null </dev/null
}

# The open deck, with ionization, a beam, a table, a magnet and a chirped pulse that comes the other way.
write_experiment_deck() {
    write_open_deck "$1"
    printf 'z (um),n (cm^-3)\n-50,1e17\n50,3e17\n' >"$PWD/gas.csv"
    cat >>"$1" <<DECK
[laser.back]
a0 = 2
waist = 2 um
length = 0.8 um
z = 4 um
direction = -z
gdd = 2 fs^2
[species.nitrogen]
particle = N
charge_state = 4
ionize_into = freed
profile_file = $PWD/gas.csv
r_max = 2 um
ppc_z = 1
ppc_r = 1
[species.freed]
density = 0
[beam.bunch]
charge = 0.1 pC
count = 300
gamma = 20
z = 3 um
sigma_z = 0.5 um
sigma_r = 0.6 um
emittance = 0.5 um
[external]
Bt = 1e8 T/m * r * cos(z / 1 um)
DECK
}

# Dense plasma turns this envelope red, so that its carrier moves at step 32.
write_red_shift_deck() {
    cat >"$1" <<'DECK'
[grid]
z_min = -12 um
z_max = 0 um
nz = 36
r_max = 5 um
nr = 11
modes = 1
window = 1
[solver]
cfl = 1
order_z = 6
order_r = 4
[run]
steps = 36
[laser]
model = envelope
a0 = 3
waist = 3 um
length = 1.2 um
z = -5 um
[species.electrons]
density = 1.5e20 cm^-3
ppc_z = 1
ppc_r = 1
[output]
every = 17
DECK
}

# A pulse, warm plasma up to an absorbing wall, ionization, a beam and a magnet, with gamma c dt > dr. Each of
# its snapshots is open for 103 of its 241 steps.
write_boosted_deck() {
    cat >"$1" <<'DECK'
[grid]
z_min = -3.3 um
z_max = 0 um
nz = 33
r_max = 2.25 um
nr = 9
window = 1
[solver]
boost = 3
cfl = 0.9
order_z = 6
order_r = 4
[run]
steps = 2250
[laser]
a0 = 2.5
waist = 1.5 um
length = 0.7 um
z = -1.5 um
[species.electrons]
density = 1e19 cm^-3
profile = interp(z, 0 um, 0, 4 um, 1)
temperature = 2 keV
ppc_z = 1
ppc_r = 1
ppc_theta = 3
[species.nitrogen]
particle = N
charge_state = 3
ionize_into = electrons
density = 1e17 cm^-3
profile = z > 1 um && z < 12 um
r_max = 1 um
slice_spacing = 1 um
ppc_z = 1
ppc_r = 1
ppc_theta = 3
[beam.bunch]
charge = 0.01 pC
count = 100
gamma = 200
z = -2.4 um
sigma_z = 0.2 um
sigma_r = 0.3 um
emittance = 0.1 um
[external]
Bt = 1e8 T/m * r * cos(z / 20 um)
[output]
every = 500
fields = E B J rho
select = uz > 0.05
DECK
}

# A pulse that an antenna emits into plasma, in the laboratory.
write_antenna_deck() {
    cat >"$1" <<'DECK'
[grid]
z_min = 0 um
z_max = 4.1 um
nz = 41
r_max = 4 um
nr = 9
window = 0.3
[solver]
cfl = 0.9
order_z = 6
order_r = 4
[run]
steps = 40
[laser]
a0 = 1
waist = 2 um
length = 0.6 um
z = 0 um
antenna = 2 um
[species.electrons]
density = 1e19 cm^-3
profile = z > 2.5 um
ppc_z = 1
ppc_r = 1
[output]
every = 16
DECK
}

# Boosted, and light crosses 11 rows in a step: the plasma leaps over tiles and the wall, and the beam takes substeps.
write_long_step_deck() {
    cat >"$1" <<'DECK'
[grid]
z_min = -3.3 um
z_max = 0 um
nz = 33
r_max = 0.45 um
nr = 18
window = 1
[solver]
boost = 3
cfl = 0.9
order_z = 6
order_r = 4
[run]
steps = 130
[species.electrons]
density = 1e19 cm^-3
temperature = 40 keV
ppc_z = 1
ppc_r = 1
ppc_theta = 3
[beam.bunch]
charge = 0.001 pC
count = 100
gamma = 40
z = -1.4 um
focus = -1.4 um
sigma_z = 0.2 um
sigma_r = 0.14 um
emittance = 0.4 um
[external]
Bt = -2e10 T/m * r * cos(z / 20 um)
[output]
every = 70
fields = E B J rho
select = uz > 10
DECK
}
