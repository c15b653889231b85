"""What shows only over a long way. The grids are coarse; `make validate` has such cases at full size."""

import numpy as np
import pytest
from pytest import approx
from scipy.constants import c, e, epsilon_0, m_e

K0, WAIST, DENSITY = 2 * np.pi / 0.8e-6, 40e-6, 1e24
KP = np.sqrt(DENSITY * e**2 / (epsilon_0 * m_e)) / c

THIN = f"""
[grid]
z_min = -16 um
z_max = 16 um
nz = 32
r_max = 120 um
nr = 12
modes = 1
window = 1
[solver]
cfl = 1
order_r = 8
[run]
distance = 200 um
[laser]
model = envelope
a0 = 0.001
waist = {WAIST} m
length = 4 um
z = 0 um
[species.electrons]
density = {DENSITY} m^-3
ppc_z = 1
ppc_r = 1
"""
FIELD = (
    "laser.model=field",
    "grid.modes=2",
    "grid.nz=480",
    "run.distance=16um",
    "species.electrons.ppc_theta=3",
)


@pytest.mark.parametrize("settings", [(), FIELD], ids=["envelope", "field"])
def test_thin_plasma_slows_a_pulse_to_its_group_velocity(simulate, settings):
    run = simulate(THIN, *settings, steps=0)
    start, end = run.scalars(), run.resume().scalars()
    lag = 1 - (end["centroid"] - start["centroid"]) / (c * end["time"])
    assert lag - (K0 * WAIST) ** -2 == approx(KP**2 / (2 * K0**2), rel=0.03)


TO_THE_WALL = (
    *("grid.z_min=-40um", "grid.nz=56", "run.distance=300um"),
    *("laser.a0=1", "laser.waist=14um", "laser.length=5um", "laser.focus=150um"),
    "species.electrons.profile=interp(z, 16 um, 0, 40 um, 1)",
)


def test_plasma_at_the_wall_leaves_the_wake_of_a_box_twice_as_wide(simulate):
    narrow, wide = (
        simulate(THIN, *TO_THE_WALL, f"grid.r_max={2 * nr}um", f"grid.nr={nr}").dump() for nr in (16, 32)
    )
    for name in "E/r", "E/z":
        expected = wide.mesh(name)[0, :16]
        assert abs(narrow.mesh(name)[0] - expected).max() < 0.02 * abs(expected).max()
    np.testing.assert_allclose(narrow.mesh("rho")[0, -3:], -e * DENSITY, rtol=0.02)
