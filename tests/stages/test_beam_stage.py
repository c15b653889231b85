"""The witness of examples/beam-stage.ini, against Wake-T's: see cases/README.md."""

import pytest
from scipy.constants import c, e, m_e

from boosted import bunch
from simulation import ROOT, Simulation, tool

REST_ENERGY = m_e * c**2


def test_witness_has_wake_ts_energy_spread_and_emittance(tmp_path):
    deck = (ROOT / "examples/beam-stage.ini").read_text()
    run = Simulation(tmp_path / "stage", deck, ["output.every=0"], None)
    witness = bunch(run, "witness", "--select", "r < 20 um")
    start = 500e6 * e  # The gain is the stricter test: it is a third of the energy.
    assert witness["bunch_energy"] - start == pytest.approx((1539 - 1) * REST_ENERGY - start, rel=0.02, abs=0)
    assert witness["bunch_energy_spread"] / REST_ENERGY == pytest.approx(57.5, rel=0.05)
    assert witness["bunch_emittance_x"] == pytest.approx(2.2e-6, rel=0.05)
    assert witness["bunch_charge"] == pytest.approx(-50e-12, rel=0.01, abs=0)
    assert "\nwarning " not in tool("fd-diag", "info", run.state)
