"""A dump's envelope, read by the rules of openPMD's LaserEnvelope extension."""

from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy.constants import c, e, epsilon_0, m_e

from pictures import draw
from small_runs import close_to, dump, dump_of, make_state

DECK = (Path(__file__).parents[1] / "faults/circular-dump.ini").read_text()


@pytest.mark.parametrize("polarization", ["circular", "30deg"])
def test_the_dump_holds_the_energy_of_the_deck(tmp_path, polarization):
    with h5py.File(dump(tmp_path, DECK, f"laser.polarization={polarization}")) as file:
        mesh = file["data/0/fields/laserEnvelope"]
        dr, dz = mesh.attrs["gridSpacing"]
        unit = m_e * c * mesh.attrs["angularFrequency"] / e
        field = unit * mesh.attrs["polarization"][:, None, None] * mesh[0]
    ring = 2 * np.pi * (np.arange(field.shape[1]) + 0.5) * dr**2 * dz
    assert epsilon_0 / 2 * (abs(field) ** 2 * ring[:, None]).sum() == close_to(1, 0.003)


def test_its_plot_shows_a0_as_that_of_the_state_does(tmp_path):
    state = make_state(tmp_path, DECK)
    direct = draw(tmp_path, "-f", "a", stdin=state)
    dumped = draw(tmp_path, dump_of(tmp_path, state), "-f", "a")
    assert direct.rasters[0].rgb.std() > 10
    assert np.abs(direct.rasters[0].rgb - dumped.rasters[0].rgb).max() <= 1
    assert set(direct.texts) <= set(dumped.texts)
