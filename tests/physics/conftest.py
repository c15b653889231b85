import itertools

import pytest

from simulation import Simulation


@pytest.fixture
def simulate(tmp_path):
    """Runs the text of a deck, with overrides, in a new folder: to its end, or for `steps`."""
    numbers = itertools.count()

    def start(deck, *overrides, steps=None):
        return Simulation(tmp_path / f"run{next(numbers)}", deck, overrides, steps)

    return start
