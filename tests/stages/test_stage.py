"""The witnesses of whole stages, against the peers' figures in cases/README.md."""

import pytest
from scipy.constants import c, m_e

from boosted import bunch
from simulation import ROOT, Simulation

REST_ENERGY = m_e * c**2


def test_witness_has_the_peers_energy_spread_and_emittance(tmp_path):
    deck = (ROOT / "cases/stage.ini").read_text()
    run = Simulation(tmp_path / "stage", deck, ["solver.boost=auto", "output.every=0"], None)
    witness = bunch(run, "witness", "--select", "r < 20 um")
    assert 1 + witness["bunch_energy"] / REST_ENERGY == pytest.approx(616, rel=0.01)
    assert witness["bunch_energy_spread"] / REST_ENERGY == pytest.approx(21.7, rel=0.1)
    assert witness["bunch_emittance_x"] == pytest.approx(1.45e-6, rel=0.1)


def test_the_envelopes_witness_has_them_too(tmp_path):
    deck = (ROOT / "cases/stage-envelope.ini").read_text()
    run = Simulation(tmp_path / "stage", deck, ["solver.boost=auto"], None)
    witness = bunch(run, "witness", "--select", "r < 20 um")
    assert 1 + witness["bunch_energy"] / REST_ENERGY == pytest.approx(616, rel=0.01)
    assert witness["bunch_energy_spread"] / REST_ENERGY == pytest.approx(21.7, rel=0.1)
    assert witness["bunch_emittance_x"] == pytest.approx(1.45e-6, rel=0.1)


def test_a_long_stages_witness_has_the_energy_that_wake_t_gives(tmp_path):
    deck = (ROOT / "cases/stage-long.ini").read_text()
    run = Simulation(tmp_path / "stage", deck, ["solver.boost=auto", "output.every=0"], None)
    witness = bunch(run, "witness", "--select", "r < 20 um")
    assert 1 + witness["bunch_energy"] / REST_ENERGY == pytest.approx(9012, rel=0.03)
