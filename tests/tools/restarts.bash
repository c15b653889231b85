# What the tests of restarts share.
load decks

# A run of a few milliseconds, whose end is off the cadence of its dumps.
write_tiny_deck() {
    cat >"$1" <<'DECK'
[const]
ramp = 1 um
[grid]
z_min = 0 um
z_max = 2 um
nz = 16
r_max = 2 um
nr = 6
modes = 1
window = 1
[solver]
cfl = 0.7
order_z = 4
order_r = 4
[run]
steps = 10
checkpoint_every = 3
[species.electrons]
density = 2e19 cm^-3
profile = interp(z, 0, 0, ramp, 1)
temperature = 20 keV
ppc_z = 1
ppc_r = 1
[output]
every = 4
DECK
}

# Leaves deck.ini, and its unbroken run in whole/, for each test to copy.
prepare_whole_run() {
    cd "$BATS_FILE_TMPDIR" || return
    export OMP_NUM_THREADS=1 OMP_WAIT_POLICY=passive
    write_tiny_deck deck.ini
    fd-run -q deck.ini -d whole
}

copy_whole_run() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
    cp -r "$BATS_FILE_TMPDIR"/{deck.ini,whole} .
}

same_run() {
    fd-diag compare "$1/state.h5" "$2/state.h5"
    same_series "$1" "$2"
}

checkpoints_of() {
    find "$1/checkpoints" -type f -printf '%f\n' | sort | sed -E 's/^state0*([0-9]+)\.h5$/\1/' | xargs
}

# Changes when a file is written again, even with the same bytes.
stamps_of() {
    find "$@" -type f -printf '%p %i %T@\n' | sort
}

# Runs a command until it succeeds, for a minute at most.
wait_until() {
    for _ in $(seq 6000); do
        "$@" && return
        sleep 0.01
    done
    return 1
}
