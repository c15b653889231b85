"""Every deck in examples/ runs as it is."""

import pytest

from simulation import ROOT


@pytest.mark.parametrize("deck", sorted(ROOT.glob("examples/**/*.ini")), ids=lambda deck: deck.stem)
def test_example_starts(simulate, deck):
    scalars = simulate(deck.read_text(), steps=3).scalars()
    assert scalars["step"] == 3
    assert scalars["field_energy"] + scalars["kinetic_energy"] > 0
