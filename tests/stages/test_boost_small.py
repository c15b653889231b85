"""cases/boost-small.ini, boosted against not."""

import h5py
import pytest

from boosted import wake_distance
from simulation import ROOT, Simulation

DECK = (ROOT / "cases/boost-small.ini").read_text()

# At 8 cells per wavelength and cfl = 1 the laboratory's push overrates a pulse's self-focusing, which
# the frame's does not. So the pulse is compared on a narrower grid, with a refined run.
NARROW = ["grid.r_max=36um", "grid.nr=16", "species.electrons.r_max=30um", "species.electrons.ppc_r=1"]
NARROW += ["run.distance=400um", "grid.z_min=-24um"]


@pytest.fixture(scope="module")
def unboosted(tmp_path_factory):
    return Simulation(tmp_path_factory.mktemp("small") / "lab", DECK, [], None)


@pytest.fixture(scope="module")
def refined(tmp_path_factory):
    return Simulation(
        tmp_path_factory.mktemp("narrow") / "lab", DECK, [*NARROW, "grid.nz=480"], None
    ).scalars()


# Gamma = 10 is at the limit of half of k0 / kp, where the deck's step leaves 2.2% in Ez: docs/validation.md.
@pytest.mark.parametrize(("gamma", "cfl", "most_steps"), [(1.5, 1, 1800), (5, 1, 600), (10, 0.5, 1000)])
def test_wake_and_pulse_are_the_laboratorys(tmp_path, unboosted, refined, gamma, cfl, most_steps):
    frame = [f"solver.boost={gamma}", f"solver.cfl={cfl}"]
    run = Simulation(tmp_path / "whole", DECK, frame, None)
    assert wake_distance(run.series()[-1], unboosted.series()[-1]) < 0.015
    assert run.scalars()["laser_energy"] == pytest.approx(unboosted.scalars()["laser_energy"], rel=0.01)
    with h5py.File(run.state) as state:
        assert state.attrs["step"] < most_steps
    narrow = Simulation(tmp_path / "narrow", DECK, [*NARROW, "grid.nz=240", *frame], None)
    assert narrow.scalars()["a0"] == pytest.approx(refined["a0"], rel=0.01)
