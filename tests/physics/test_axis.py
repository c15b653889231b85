"""Plasma and bunches on and near the axis."""

import numpy as np
import pytest
from pytest import approx
from scipy.constants import c, e

from simulation import by_precision

DENSITY = 1e18

PLASMA = f"""
[grid]
z_min = 0 um
z_max = 8 um
nz = 32
r_max = 12 um
nr = 48
modes = 3
window = 1

[solver]
cfl = 1

[run]
steps = 70

[species.electrons]
density = {DENSITY} m^-3
ppc_z = 1
ppc_theta = 5
"""
BUNCH = ("species.electrons.uz=100", "species.electrons.ppc_z=2", "run.steps=200")


@pytest.mark.parametrize("stretch", [1, 2])
@pytest.mark.parametrize("ppc_r", [1, 2, 3, 4])
@pytest.mark.parametrize("shape", [1, 3])
def test_uniform_plasma_is_uniform_in_every_cell(simulate, shape, ppc_r, stretch):
    settings = (f"solver.shape={shape}", f"species.electrons.ppc_r={ppc_r}", f"grid.stretch={stretch}")
    # As loaded at the start, and once the window has replaced all of it.
    for dump in simulate(PLASMA, *settings, "output.every=70").series():
        density = dump.mesh("rho") / (-e * DENSITY)
        np.testing.assert_allclose(density[0], 1, rtol=by_precision(1e-10, 1e-5))
        assert abs(density[1:]).max() < by_precision(1e-12, 1e-5)


def test_bunch_drifts_along_the_axis_unchanged(simulate):
    profile = (
        "species.electrons.profile=exp(-(r / 1.5 um)^2 - ((z - 4 um) / 1.2 um)^2) * (abs(z - 4 um) < 3.5 um)"
    )
    run = simulate(PLASMA, *BUNCH, profile, "output.every=100")
    dumps = run.series()
    for dump in dumps:
        assert abs(dump.mesh("rho")[0]).max() == approx(e * DENSITY, rel=0.05)
        assert dump.particle("electrons/weighting").sum() == approx(
            dumps[0].particle("electrons/weighting").sum(), rel=1e-13
        )
    # Its field builds up from nothing, but never passes that of an endless beam of its peak density.
    endless = e * DENSITY * 1.5e-6 / (2 * 8.854e-12) * 0.64
    for dump in dumps:
        assert abs(dump.mesh("E/r")).max() < 1.05 * endless
        assert abs(dump.mesh("E/z")[:, 0]).max() < endless
        assert abs(c * dump.mesh("B/z")).max() < 1e-9 * endless


@pytest.mark.parametrize("modes", [1, 2, 5])
def test_charge_of_a_bunch_off_the_axis_is_that_of_its_profile(simulate, modes):
    profile = "species.electrons.profile=exp(-((x - 5 um)^2 + y^2 + (z - 4 um)^2) / (1 um)^2)"
    dump = simulate(PLASMA, profile, f"grid.modes={modes}", "species.electrons.ppc_theta=64", steps=0).dump()
    charge = (dump.ring_area @ dump.mesh("rho")[0]).sum() * dump.dz
    assert charge / (-e * DENSITY * np.pi**1.5 * 1e-18) == approx(1, abs=1e-3)


def test_axis_smoothing_gives_the_first_row_each_mode_s_asymptote(simulate):
    blob = ("species.electrons.profile=(x - 0.3 um)^2 + y^2 < (1 um)^2", "species.electrons.uz=0.5")
    run = simulate(
        PLASMA, *blob, "species.electrons.ux=0.1", "solver.axis_smoothing=yes", "output.fields=E J", steps=3
    )
    jz = run.dump().mesh("J/z")
    for slot, mode in ((1, 1), (3, 2)):
        assert abs(jz[slot, 1]).max() > 1e-3 * abs(jz[0]).max()
        np.testing.assert_allclose(
            jz[slot, 0], jz[slot, 1] / 3**mode, rtol=1e-9, atol=by_precision(1e-12, 1e-6) * abs(jz).max()
        )
