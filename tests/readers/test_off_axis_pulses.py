"""The figures of pulses whose peak is off the axis, against optics."""

import math
from pathlib import Path

import numpy as np
import pytest
from scipy.constants import c, epsilon_0

import small_runs as runs
from small_runs import PULSE, UM, close_to, make_state, scalars, table

FILES = Path(__file__).parents[1] / "files"
ENERGY = epsilon_0 * runs.PEAK_FIELD**2 / 2 * (np.pi / 2) ** 1.5 * runs.WAIST**2 * runs.LENGTH
FWHM = runs.LENGTH * np.sqrt(2 * np.log(2)) / c
FIGURES = ("a0", "laser_duration", "laser_energy", "laser_wavelength", "centroid")


def donut(m, r):
    """Its amplitude at the focus."""
    rho = r / runs.WAIST
    return runs.A0 * (np.sqrt(2) * rho) ** m * np.exp(-(rho**2)) / math.sqrt(math.factorial(m))


def pulse(folder, profile, m, *settings, deck=PULSE, **progress):
    shape = f"laser.profile={profile}", f"laser.m={m}", f"grid.modes={abs(m) + 2}"
    return make_state(folder, deck, *shape, *settings, **progress)


@pytest.mark.parametrize(
    ("profile", "m", "polarization"),
    [("laguerre-gauss", 1, "20deg"), ("donut", 1, "circular"), ("donut", -1, "circular"), ("donut", 2, "0")],
)
def test_a_ring_or_a_pair_of_lobes(tmp_path, profile, m, polarization):
    state = pulse(tmp_path, profile, m, f"laser.polarization={polarization}", "laser.orientation=37deg")
    peak = donut(abs(m), runs.WAIST * np.sqrt(abs(m) / 2)) * (1 if profile == "donut" else np.sqrt(2))
    energy = ENERGY * (2 if polarization == "circular" else 1)
    found = scalars(state)
    assert [found[name] for name in FIGURES] == close_to([peak, FWHM, energy, 0.8 * UM, runs.CENTRE], 5e-3)


def test_the_lineout_of_a_ring(tmp_path):
    a = table(pulse(tmp_path, "donut", 1), "lineout", "-f", "a", "--r", "3.25um")["a"]
    assert a.max() == close_to(donut(1, 3.25 * UM), 5e-3)


def test_a_wake_is_not_light(tmp_path):
    beam = "[beam.b]\ncharge = 1 nC\ngamma = 1000\nsigma_r = 2 um\nsigma_z = 2 um\nz = 0 um\ncount = 20000\n"
    found = scalars(pulse(tmp_path, "donut", 1, deck=PULSE + beam))
    assert found["field_energy"] > 1.1 * ENERGY
    assert [found["a0"], found["laser_energy"]] == close_to([runs.A0 * np.exp(-0.5), ENERGY], 0.01)


@pytest.mark.parametrize("name", ["rt-offset", "xyt-offset"])
def test_an_offset_file_gives_back_the_a0_that_it_is_scaled_to(tmp_path, name):
    deck = PULSE.replace("waist = 5 um\nlength = 3.5 um", f"file = {FILES}/lasy-{name}.h5")
    assert scalars(make_state(tmp_path, deck, "grid.modes=6"))["a0"] == close_to(runs.A0, 0.01)


@pytest.mark.parametrize("model", ["field", "envelope"])
def test_a_round_ring(tmp_path, model):
    """Less a Gaussian of half the waist, nothing is left on the axis."""
    hole = (
        PULSE[PULSE.index("[laser]") :].replace("[laser]", "[laser.hole]").replace("waist = 5", "waist = 2.5")
    )
    settings = f"laser.model={model}", f"laser.hole.model={model}", "laser.hole.phase=180deg"
    peak = runs.A0 * (4 ** (-1 / 3) - 4 ** (-4 / 3))
    assert scalars(make_state(tmp_path, PULSE + hole, *settings))["a0"] == close_to(peak, 0.01)
