"""A bubble that traps, handed over after trapping, against the unbroken run."""

import json
import subprocess
from pathlib import Path

import pytest

from simulation import tool

DECK = Path(__file__).with_name("trapping-bubble.ini")
CHANGES = {
    "half the resolution": ("grid.nz=250", "grid.nr=24", "solver.substeps=2"),
    "envelope": ("laser.model=envelope", "grid.nz=250", "grid.modes=1", "species.electrons.ppc_theta=1"),
}


def bunch(state):
    figures = json.loads(tool("fd-diag", "scalars", state, "--json"))
    return figures["bunch_charge"], figures["bunch_energy"]


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    """The states at c t = 85 um and at the end."""
    trapped, end = (tmp_path_factory.mktemp(name) / "state.h5" for name in ("trapped", "end"))
    tool("fd-run", DECK, "-d", trapped.parent, "-n", 1700)
    tool("fd-run", trapped, "-d", end.parent)
    return trapped, end


@pytest.mark.parametrize("change", CHANGES)
def test_the_bunch_follows_the_unbroken_run(tmp_path, unbroken, change):
    trapped, end = unbroken
    charge, energy = bunch(end)
    assert charge < -50e-12
    assert energy > 1.4 * bunch(trapped)[1]
    start = tmp_path / "start.h5"
    tool("fd-init", DECK, "--from", trapped, "-o", start, *(f"--set={key}" for key in CHANGES[change]))
    tool("fd-run", start, "-d", tmp_path / "out")
    assert bunch(tmp_path / "out/state.h5") == pytest.approx((charge, energy), rel=0.02, abs=0)


def test_a_bunch_of_low_energy_is_warned_of_the_boosted_start(unbroken):
    command = ["fd-init", DECK, "--from", unbroken[0], "--check", "--set=solver.boost=2"]
    assert (
        "the bunch in electrons misses"
        in subprocess.run(command, capture_output=True, text=True, check=True).stderr
    )
