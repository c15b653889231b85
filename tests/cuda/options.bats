#!/usr/bin/env bats
# The GPU matches the CPU with each option of the solver, and at the limits of its kernels.

load gpu

SHORT=run.steps=6

@test "the default orders, on several tiles of the field kernels" {
    stages_match run.steps=3 solver.order_z=30 solver.order_r=24 grid.nr=37 grid.r_max=12um grid.nz=170 grid.z_max=17um
}

@test "the highest orders, with an envelope" {
    stages_match run.steps=3 solver.order_z=32 solver.order_r=32 grid.nr=70 grid.r_max=24um laser.model=envelope grid.modes=1
}

@test "a periodic box with a reflecting wall and a short last tile" {
    stages_match run.steps=12 grid.window=0 grid.z_boundary=periodic grid.r_boundary=reflecting species.electrons.uz=2
}

@test "a periodic box that is shorter than a patch and a halo, with an envelope" {
    stages_match "$SHORT" grid.window=0 grid.z_boundary=periodic grid.nz=5 laser.model=envelope solver.cfl=0.2
}

@test "linear shapes, Higuera and Cary's pusher, substeps and a smoothed axis" {
    stages_match "$SHORT" solver.shape=1 solver.pusher=higuera-cary solver.substeps=3 solver.axis_smoothing=yes grid.modes=3
}

@test "supersampled fields, which do not all fit shared memory at once" {
    stages_match "$SHORT" solver.supersample=both laser.model=envelope
}

@test "a stretched grid, with particles that leave through the wall" {
    stages_match "$SHORT" grid.stretch=2 grid.stretch_from=1um grid.stretch_width=1um species.electrons.ux=3
}

@test "light crosses several rows in a step" {
    stages_match run.steps=2 grid.r_max=0.6um grid.nr=30 species.protons.r_max=0.2um species.electrons.ux=1 laser.a0=0.01
}

@test "particles leap over tiles, and far beyond the wall" {
    local thin=(run.steps=2 grid.r_max=0.15um grid.nr=30 species.protons.r_max=0.05um species.electrons.ux=3 laser.a0=0.01)
    stages_match "${thin[@]}" species.electrons.uz=3
    stages_match "${thin[@]}" laser.model=envelope grid.modes=1
}

@test "a window that moves backwards, and plasma that comes in from both ends" {
    stages_match run.steps=24 grid.window=-0.5 species.protons.uz=-2 grid.modes=1 laser.model=envelope
}

@test "a sheared flow, which comes in from both ends" {
    stages_match run.steps=12 grid.window=0.2 "species.electrons.uz=(x + r - 2um) / 1um"
}

@test "a tile of several pieces" {
    stages_match run.steps=2 species.protons.ppc_theta=120 "species.protons.profile=abs(z - 1um) < 1um"
}

@test "nine modes" {
    stages_match run.steps=2 grid.modes=9 solver.cfl=0.3
}

@test "a species that is empty, one that begins later, and no species" {
    stages_match "$SHORT" species.protons.density=0 "species.electrons.profile=z > 5.7um"
    sed '/^\[species/,$d' "$DECK" >vacuum.ini
    DECK=vacuum.ini stages_match "$SHORT"
}

@test "formulas of every kind in the plasma that enters" {
    stages_match "$SHORT" "species.electrons.profile=(z > 0 && r < 3um ? 1 + erf(x / 1um)^2 : 0.5) * max(0.1, cos(theta), y / r)" \
        "species.electrons.ux=-0.1 * mod(z, 0.33um) / hypot(r, 1um)"
}

@test "the scalars of a box that is too long for the device's own spectrum" {
    stages_match run.steps=0 grid.nz=16400 grid.z_max=1640um grid.nr=4 grid.r_boundary=reflecting \
        species.electrons.density=0 species.protons.density=0
}
