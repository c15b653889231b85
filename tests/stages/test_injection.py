"""Ionization injection, boosted against not."""

from boosted import assert_same_bunch, bunch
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
    assert_same_bunch(bunch(boosted, "injected"), bunch(lab, "injected"))
