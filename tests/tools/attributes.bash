# An attribute that only one species has must stay with its particle. The charge state serves, as the ids of
# the freed electrons keep a record of it: that of level k is the ion's id plus 32 k.

# A pulse strips fast, hot nitrogen to many levels, while it crosses the tiles and the ends of the box.
write_ions_deck() {
    cat >"$1" <<DECK
[grid]
z_min = 0 um
z_max = 10 um
nz = 100
r_max = 8 um
nr = 16
modes = 1
z_boundary = periodic
window = 0
[run]
steps = 20
[laser]
model = envelope
a0 = 0.3
waist = 1.5 um
length = 1.5 um
z = 5 um
[species.ions]
particle = N
ionize_into = freed
density = 1e15 cm^-3
temperature = 1 GeV
uz = 0.6
r_max = 5 um
ppc_z = 1
ppc_r = 1
ppc_theta = 1
[species.freed]
density = 0
DECK
}

# integers STATE DATASET: one on each line.
integers() {
    h5dump --dataset "species/$2" --noindex --width 1 --output=integers "$1" >/dev/null
    grep -oE '[0-9]+' integers
}

# The id of each ion, and its tile.
ion_tiles() {
    integers "$1" ions/id >ids
    integers "$1" ions/tile_counts | awk '{ while ($1--) print NR }' | paste ids -
}

# charge_states_follow_their_ions RUN...: the command, which is an fd-run, takes half of the steps twice.
charge_states_follow_their_ions() {
    HDF5_PLUGIN_PATH=$(dirname "$(command -v fd-diag)")/../hdf5-plugin
    export HDF5_PLUGIN_PATH
    write_ions_deck ions.ini
    "$@" ions.ini -d first -n 10
    "$@" first/state.h5 -d second -n 10

    integers second/state.h5 ions/id >ids
    integers second/state.h5 ions/charge_state >states
    [ "$(sort -u states | wc -l)" -ge 5 ]
    paste ids states | awk '{ for (k = 1; k <= $2; k++) printf "%.0f\n", $1 + 32 * k }' | sort >expected
    integers second/state.h5 freed/id | sort | diff expected -
    run ! h5dump --header --dataset species/freed/charge_state second/state.h5

    # Many have changed their tile since the restart.
    ion_tiles first/state.h5 | sort >before
    ion_tiles second/state.h5 | sort >after
    [ "$(comm -13 before after | wc -l)" -ge 100 ]
}
