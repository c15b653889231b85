"""The laser's figures and spectrum, against Gaussian optics."""

import numpy as np
import pytest
from scipy.constants import c, epsilon_0

import small_runs as runs
from small_runs import PLASMA, PULSE, UM, close_to, make_state, scalars, table

VOLUME = np.pi * runs.WAIST**2 / 2 * runs.LENGTH * np.sqrt(np.pi / 2)
ENERGY = epsilon_0 * runs.PEAK_FIELD**2 / 2 * VOLUME
FWHM = runs.LENGTH * np.sqrt(2 * np.log(2)) / c
FIGURES = ("laser_waist", "laser_duration", "laser_energy", "laser_wavelength")


@pytest.mark.parametrize(
    ("model", "polarization", "grid"),
    [
        ("field", "55 deg", "stretch=2"),
        ("field", "circular", "z_boundary=periodic"),
        ("envelope", "0 deg", "nz=70"),
        ("envelope", "circular", "z_boundary=periodic"),
        ("potential", "90 deg", "modes=1"),
    ],
)
def test_a_known_pulse(tmp_path, model, polarization, grid):
    settings = (f"laser.model={model}", f"laser.polarization={polarization}", f"grid.{grid}", "grid.window=0")
    state = make_state(tmp_path, PULSE, *settings)
    energy = ENERGY * (2 if polarization == "circular" else 1)
    found = scalars(state)
    assert [found[name] for name in FIGURES] == close_to([runs.WAIST, FWHM, energy, 0.8 * UM], 5e-3)

    spectrum = table(state, "spectrum", "--laser")
    wavelength, density = spectrum["wavelength[m]"], spectrum["dW/dlambda[J/m]"]
    assert density.sum() * (wavelength[1] - wavelength[0]) == close_to(energy, 5e-3)
    k, k0 = 2 * np.pi / wavelength, 2 * np.pi / (0.8 * UM)
    per_k = energy * runs.LENGTH / np.sqrt(2 * np.pi) * np.exp(-(((k - k0) * runs.LENGTH) ** 2) / 2)
    # The deck's Gaussian is that of E for the field model, and that of a = E / k for the others.
    expected = per_k * k / wavelength * (1 if model == "field" else (k / k0) ** 2)
    # A periodic box has only its own few wavenumbers, with straight lines between them.
    assert abs(density - expected).max() < (0.12 if "periodic" in grid else 0.02) * expected.max()
    assert spectrum["wavelength[nm]"] == close_to(wavelength * 1e9, 1e-12)
    assert spectrum["dW/dlambda[J/nm]"] == close_to(density * 1e-9, 1e-12)


@pytest.mark.parametrize("model", ["field", "envelope"])
def test_the_figures_read_back_the_deck_away_from_the_focus(tmp_path, model):
    deck = PULSE.replace("a0 = 1.5", "energy = 20 mJ").replace("length = 3.5 um", "fwhm = 15 fs")
    rayleigh = np.pi * 5**2 / 1.03
    settings = (f"laser.model={model}", "laser.wavelength=1030 nm", f"laser.focus={3.03 + rayleigh} um")
    found = scalars(make_state(tmp_path, deck, *settings))
    expected = [runs.WAIST * np.sqrt(2), 15e-15, 0.02, 1.03 * UM]
    assert [found[name] for name in FIGURES] == close_to(expected, 0.01)


def test_two_colours_of_two_models_share_one_spectrum(tmp_path):
    red = PULSE[PULSE.index("[laser]") :].replace("[laser]", "[laser.red]").replace("a0 = 1.5", "a0 = 3")
    state = make_state(tmp_path, PULSE + red, "laser.red.model=envelope", "laser.red.wavelength=1.6 um")
    halves = table(state, "spectrum", "--laser", "--range", "0:2.2um", "--bins", "2")
    assert halves["dW/dlambda[J/m]"] * 1.1 * UM == close_to([ENERGY, ENERGY], 0.01)
    assert scalars(state)["laser_wavelength"] == close_to(2 / (1 / 0.8 + 1 / 1.6) * UM, 0.01)


def test_the_duration_of_a_pulse_on_an_end_of_the_box(tmp_path):
    on_the_end = ("laser.model=envelope", "grid.window=0", "laser.z=16 um")
    assert scalars(make_state(tmp_path, PULSE, *on_the_end))["laser_duration"] is None
    periodic = scalars(make_state(tmp_path, PULSE, *on_the_end, "grid.z_boundary=periodic"))
    assert periodic["laser_duration"] == close_to(FWHM, 5e-3)


def test_no_laser_has_no_figures(tmp_path):
    found = scalars(make_state(tmp_path, PLASMA))
    assert [found[name] for name in FIGURES] == [None] * 4
