"""Ionization injection, boosted against not."""

import pytest

from boosted import bunch
from simulation import ROOT, Simulation

# examples/ionization.ini, with ramps that a boosted cell resolves. The laboratory's push needs substeps.
CHANGES = [
    "const.ramp=30um",
    "const.doped_until=70um",
    "run.distance=150um",
    "species.nitrogen.slice_spacing=0.05um",
]


def test_injected_bunch_is_the_laboratorys(tmp_path):
    deck = (ROOT / "examples/ionization.ini").read_text()
    lab = Simulation(tmp_path / "lab", deck, [*CHANGES, "solver.substeps=4"], None)
    boosted = Simulation(tmp_path / "boosted", deck, [*CHANGES, "solver.boost=3"], None)
    ours, theirs = bunch(boosted, "injected"), bunch(lab, "injected")
    assert ours["bunch_charge"] == pytest.approx(theirs["bunch_charge"], rel=0.05, abs=0)
    assert ours["bunch_energy"] == pytest.approx(theirs["bunch_energy"], rel=0.015, abs=0)

    # The 1% of the charge that is outside this core moves the whole's emittance by 10% from seed to seed.
    ours, theirs = (bunch(run, "injected", "--select", "uz > 10 && r < 3 um") for run in (boosted, lab))
    for name in ("bunch_emittance_x", "bunch_emittance_y"):
        assert ours[name] == pytest.approx(theirs[name], rel=0.1, abs=0), name
