"""Plasma is where the deck says and as warm as it says, however it enters the box."""

import numpy as np
import pytest
from pytest import approx
from scipy.constants import c, e, m_e, m_p

from simulation import by_precision, tool

DENSITY = 1e16  # so thin that a drift makes no field to speak of
RADIUS, BOX_LENGTH, PARTICLE_SPACING = 8e-6, 12e-6, 0.125e-6

PLASMA = f"""
[grid]
z_min = 0 um
z_max = {BOX_LENGTH} m
nz = 48
r_max = 10 um
nr = 20

[solver]
cfl = 0.9

[run]
steps = 233

[species.plasma]
density = {DENSITY} m^-3
r_max = {RADIUS} m
"""


@pytest.mark.parametrize(
    ("window", "uz"), [(0.37, 0), (1, 0), (-0.5, 0), (0, 0.6), (0, -3), (1, -0.6), (0.37, 2)]
)
def test_density_stays_uniform(simulate, window, uz):
    dump = simulate(PLASMA, f"grid.window={window}", f"species.plasma.uz={uz}").dump()
    assert dump.z.mean() - BOX_LENGTH / 2 == approx(window * c * dump.t, abs=1.001 * dump.dz)

    density = dump.mesh("rho")[:, dump.r < RADIUS - 3 * dump.dr] / (-e * DENSITY)
    np.testing.assert_allclose(density[0], 1, rtol=0.01)
    # A slice that was doubled, skipped or displaced would show along z.
    assert np.ptp(density[0], axis=1).max() < by_precision(1e-6, 1e-5)
    assert abs(density[1:]).max() < by_precision(1e-6, 1e-5)


def test_plasma_ahead_of_the_box_begins_where_asked(simulate):
    dump = simulate(PLASMA, "grid.window=1", "species.plasma.profile=z > 57.3 um").dump()
    z = dump.particle("plasma/position/z") + dump.particle("plasma/positionOffset/z")
    assert 0 <= z.min() - 57.3e-6 <= PARTICLE_SPACING


@pytest.mark.parametrize(("particle", "mass"), [("electron", m_e), ("proton", m_p)])
def test_temperature_sets_the_momentum_spread(simulate, particle, mass):
    settings = (f"particle={particle}", "temperature=100eV", "ppc_z=4", "ppc_r=4", "ppc_theta=16")
    dump = simulate(PLASMA, *(f"species.plasma.{setting}" for setting in settings), steps=1).dump()
    momenta = np.array([dump.particle(f"plasma/momentum/{k}") for k in "xyz"]) / np.sqrt(mass * 100 * e)
    # With 200,000 particles, the scatter of each of these figures is about 0.002.
    np.testing.assert_allclose(momenta.mean(axis=1), 0, atol=0.01)
    np.testing.assert_allclose(momenta.std(axis=1), 1, rtol=0.01)
    np.testing.assert_allclose(np.corrcoef(momenta), np.eye(3), atol=0.01)


def test_a_window_that_is_stopped_on_a_resume_stays_where_it_is(simulate):
    run = simulate(PLASMA, "grid.window=1", steps=21)
    stopped = run.dump()
    assert stopped.z.mean() - BOX_LENGTH / 2 == approx(c * stopped.t, abs=stopped.dz)
    tool("fd-run", run.state, "-d", run.state.parent, "-n", 30, "--set=grid.window=0")
    later = run.dump()
    assert later.t / stopped.t == approx(51 / 21)
    np.testing.assert_array_equal(later.z, stopped.z)
    np.testing.assert_allclose(later.mesh("rho")[0], stopped.mesh("rho")[0], atol=1e-5 * e * DENSITY)


@pytest.mark.parametrize("modes", [1, 2, 4])
def test_plasma_at_rest_makes_no_field_at_all(simulate, modes):
    deck = "[grid]\nz_min = 0 um\nz_max = 8 um\nnz = 32\nr_max = 16 um\nnr = 16\nz_boundary = periodic\n"
    plasma = "[run]\nsteps = 3\n[species.e]\ndensity = 3e18 cm^-3\nppc_z = 3\n"
    assert simulate(deck + plasma, f"grid.modes={modes}").scalars()["field_energy"] == 0
