"""The witnesses of whole stages, against the peers' figures in cases/README.md."""

import pytest
from scipy.constants import c, m_e

from boosted import bunch
from simulation import ROOT, Simulation

REST_ENERGY = m_e * c**2


def witness_of(case, folder):
    deck = (ROOT / f"cases/{case}.ini").read_text()
    run = Simulation(folder / case, deck, ["solver.boost=auto", "output.every=0"], None)
    return bunch(run, "witness", "--select", "r < 20 um")


@pytest.mark.parametrize("case", ["stage", "stage-envelope"])
def test_witness_has_the_peers_energy_spread_and_emittance(tmp_path, case):
    witness = witness_of(case, tmp_path)
    assert 1 + witness["bunch_energy"] / REST_ENERGY == pytest.approx(616, rel=0.01)
    assert witness["bunch_energy_spread"] / REST_ENERGY == pytest.approx(21.7, rel=0.1)
    # Wake-T's, which is the only one of the peers' that has converged.
    assert witness["bunch_emittance_x"] == pytest.approx(1.37e-6, rel=0.1)


def test_a_long_stages_witness_has_the_energy_that_wake_t_gives(tmp_path):
    witness = witness_of("stage-long", tmp_path)
    assert 1 + witness["bunch_energy"] / REST_ENERGY == pytest.approx(9012, rel=0.03)
