"""What the ends and the wall do to light."""

import numpy as np
import pytest
from pytest import approx
from scipy.constants import c, e

from simulation import by_precision

BOX_LENGTH, LENGTH, WAVENUMBER = 24e-6, 3e-6, 2 * np.pi / 0.8e-6

PULSE = f"""
[grid]
z_min = 0 um
z_max = {BOX_LENGTH} m
nz = 240
r_max = 16 um
nr = 32

[solver]
cfl = 1

[run]
distance = 48 um

[laser]
a0 = 1
waist = 4 um
length = {LENGTH} m
z = 12 um
"""

# A pulse that spreads to over twice the radius of its box.
NARROW_WAIST, NARROW_RADIUS, NARROW_TRAVEL = 2e-6, 6e-6, 120e-6
NARROW = (
    "grid.z_boundary=periodic",
    f"grid.r_max={NARROW_RADIUS}m",
    "grid.nr=24",
    f"laser.waist={NARROW_WAIST}m",
    f"run.distance={NARROW_TRAVEL}m",
)


def energy_kept(run):
    start = run.scalars()["field_energy"]
    return run.resume().scalars()["field_energy"] / start


def test_pulse_wraps_round_periodic_ends(simulate):
    run = simulate(PULSE, "grid.z_boundary=periodic", steps=1)
    first = run.dump()
    assert energy_kept(run) == approx(1, abs=1e-3)
    last = run.dump()
    travel = c * (last.t - first.t) * (1 - (WAVENUMBER * 4e-6) ** -2)
    assert last.centroid() == approx((first.centroid() + travel) % BOX_LENGTH, abs=0.01e-6)


@pytest.mark.parametrize("window", [0, 0.37])
def test_pulse_leaves_through_an_open_end(simulate, window):
    assert energy_kept(simulate(PULSE, f"grid.window={window}", steps=1)) < 1e-4


def test_reflecting_wall_keeps_the_energy(simulate):
    assert energy_kept(simulate(PULSE, *NARROW, "grid.r_boundary=reflecting", steps=1)) == approx(1, abs=1e-3)


def test_absorbing_wall_lets_the_energy_out_as_free_space_does(simulate):
    rayleigh_length = WAVENUMBER * NARROW_WAIST**2 / 2
    spot = NARROW_WAIST * np.hypot(1, NARROW_TRAVEL / rayleigh_length)
    inside = 1 - np.exp(-2 * (NARROW_RADIUS / spot) ** 2)
    # Paraxial theory at one wavelength is good to a few percent for so tight a focus.
    assert energy_kept(simulate(PULSE, *NARROW, steps=1)) == approx(inside, rel=0.05)


# The charge that they leave behind pulls the electrons back, but too weakly to keep them from the wall.
FOUNTAIN = """
[grid]
z_min = 0 um
z_max = 8 um
nz = 8
r_max = 8 um
nr = 8
modes = 1
z_boundary = periodic
[run]
steps = 120
[species.electrons]
density = 1e18 cm^-3
r_max = 3 um
ux = cos(theta)
uy = sin(theta)
[output]
every = 40
fields = E J rho
"""


@pytest.mark.parametrize("wall", ["absorbing", "reflecting"])
def test_particles_that_leave_sideways_stop_depositing_and_never_return(simulate, wall):
    first, *later = simulate(FOUNTAIN, f"grid.r_boundary={wall}").series()
    assert first.particle("electrons/weighting").size > 0 and len(later) == 3
    for dump in later:
        assert dump.particle("electrons/weighting").size == 0
        assert not dump.mesh("rho").any()
        assert abs(dump.mesh("J/r")).max() < by_precision(1e-10, 1e-4) * e * 1e24 * c
