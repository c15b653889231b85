"""fd-diag scalars against theory."""

import os

import numpy as np
import pytest
from scipy.constants import c, e, epsilon_0, m_e

import small_runs as runs
from small_runs import PLASMA, PULSE, UM, close_to, make_state, scalars, tool


@pytest.mark.parametrize(("polarization", "waves"), [("0 deg", 1), ("55 deg", 1), ("circular", 2)])
def test_gaussian_pulse(tmp_path, polarization, waves):
    found = scalars(make_state(tmp_path, PULSE, f"laser.polarization={polarization}"))
    volume = np.pi * runs.WAIST**2 / 2 * runs.LENGTH * np.sqrt(np.pi / 2)
    assert found["field_energy"] == close_to(waves * epsilon_0 * runs.PEAK_FIELD**2 / 2 * volume, 5e-3)
    assert found["a0"] == close_to(runs.A0, 3e-3)
    assert found["centroid"] == pytest.approx(runs.CENTRE, abs=0.002 * UM)
    assert (found["particles"], found["kinetic_energy"], found["gauss_residual"]) == (0, 0, None)


def test_a0_is_found_on_the_axis_of_a_coarse_grid(tmp_path):
    # The first row, at r = 0.75 um, sees 2.2% less.
    assert scalars(make_state(tmp_path, PULSE, "grid.nr=12"))["a0"] == close_to(runs.A0, 5e-3)


def test_centroid_follows_the_pulse_in_a_moving_window(tmp_path):
    found = scalars(make_state(tmp_path, PULSE, steps=51))
    travel = 51 * 0.5 * 0.08 * UM
    assert found["step"] == 51
    assert found["time"] == close_to(travel / c, 1e-12)
    assert found["centroid"] == pytest.approx(runs.CENTRE + travel, abs=0.004 * UM)


def test_charge_and_count_cover_the_box_alone(tmp_path):
    found = scalars(make_state(tmp_path, PLASMA))
    assert found["particles"] == found["species.electrons.count"] == runs.MACRO_PARTICLES
    assert found["species.electrons.charge"] == close_to(-e * runs.ELECTRONS, 2e-3)
    assert found["species.electrons.lost_charge"] == 0
    assert (found["a0"], found["centroid"]) == (None, None)


@pytest.mark.parametrize(("uz", "gamma_less_one"), [(1e-9, 5e-19), (0.75, 0.25)])
def test_kinetic_energy_of_a_drift(tmp_path, uz, gamma_less_one):
    found = scalars(make_state(tmp_path, PLASMA, f"species.electrons.uz={uz}"))
    electrons = found["species.electrons.charge"] / -e
    assert found["kinetic_energy"] == close_to(electrons * m_e * c**2 * gamma_less_one, 1e-8)


def test_kinetic_energy_of_a_warm_plasma(tmp_path):
    found = scalars(make_state(tmp_path, PLASMA, "species.electrons.temperature=100 eV"))
    assert found["kinetic_energy"] == close_to(1.5 * runs.ELECTRONS * 100 * e, 0.02)


def test_remaining_and_lost_charge_add_up(tmp_path):
    outflow = ("grid.z_boundary=periodic", "species.electrons.ux=5", "species.electrons.density=1e12 cm^-3")
    before, after = (scalars(make_state(tmp_path, PLASMA, *outflow, steps=steps)) for steps in (0, 100))
    charge, lost = "species.electrons.charge", "species.electrons.lost_charge"
    assert after[lost] / before[charge] > 0.1
    assert after[charge] + after[lost] == close_to(before[charge], 1e-12)


def test_lines_and_json_agree_on_any_number_of_threads(tmp_path):
    deck = PULSE + PLASMA[PLASMA.index("[species") :]
    state = make_state(tmp_path, deck, "species.electrons.ppc_r=1", "output.select=uz > 0", steps=3)
    expected = scalars(state)
    assert min(expected[name] for name in ("kinetic_energy", "bunch_emittance_x", "laser_wavelength")) > 0
    for threads in "135":
        text = tool("fd-diag", "scalars", stdin=state, env=os.environ | {"OMP_NUM_THREADS": threads})
        lines = [line.split("\t") for line in text.decode().splitlines()]
        assert [(name, float(value)) for name, value in lines] == list(expected.items())
