"""Plasma that reaches the absorbing wall has no edge there for light to reflect from."""

import numpy as np
import pytest
from pytest import approx

from simulation import ROOT, by_precision

DECK = (ROOT / "tests/faults/plasma-edge.ini").read_text()

# Gaussian optics, which a thin uniform plasma does not change.
RAYLEIGH_LENGTH = np.pi * 8e-6**2 / 0.8e-6
FREE_A0 = 0.01 / np.hypot(1, 1100e-6 / RAYLEIGH_LENGTH)

# The same number of Rayleigh lengths at four times the wavelength, which a coarse grid resolves.
LONG_WAVES = (
    *("laser.wavelength=3.2um", "laser.length=7um", "laser.z=-18um", "run.distance=275um"),
    *("grid.z_min=-44um", "grid.nz=110", "species.electrons.density=1e18cm^-3"),
)


def a0(run):
    return run.scalars()["a0"]


@pytest.mark.parametrize(
    "settings",
    [
        (),
        (*LONG_WAVES, "laser.model=potential"),
        (*LONG_WAVES, "laser.model=field", "grid.modes=2", "species.electrons.ppc_theta=3"),
    ],
)
def test_a_pulse_diffracts_as_in_open_plasma(simulate, settings):
    scalars = simulate(DECK, *settings).scalars()
    assert scalars["a0"] == approx(FREE_A0, rel=0.02)
    assert scalars["gauss_residual"] < by_precision(1e-12, 5e-4)


def test_a_shallow_channel_leaks_as_in_a_wide_box(simulate):
    channel = "species.electrons.profile=1 + 0.1 * min(r / 20 um, 1)^2"
    wide = simulate(DECK, channel, "grid.r_max=72um", "grid.nr=48")
    assert a0(simulate(DECK, channel)) == approx(a0(wide), rel=0.01)


@pytest.mark.parametrize("column", ["r_max=22.5um", "profile=r < 22.5 um"])
def test_plasma_that_stops_short_of_the_wall_keeps_its_edge(simulate, column):
    narrow = simulate(DECK, f"species.electrons.{column}")
    assert abs(a0(narrow) / FREE_A0 - 1) > 0.05


def test_the_fluid_in_the_wall_is_stable(simulate):
    box = ("grid.window=0", "grid.z_boundary=periodic", "grid.z_min=-6.4um", "grid.nz=16", "grid.nr=8")
    pulse = ("laser.model=field", "laser.wavelength=3.2um", "laser.length=1.5um", "laser.z=-3um")
    plasma = ("grid.modes=2", "species.electrons.ppc_theta=3", "species.electrons.density=1e18cm^-3")
    run = simulate(DECK, *box, *pulse, *plasma, "grid.r_max=12um", "solver.cfl=0.5", steps=1)
    start = run.scalars()["field_energy"]
    assert run.resume(4000).scalars()["field_energy"] < start
