"""Particles leave behind no field that physics does not: no false charge, and no flux that grows."""

import numpy as np
import pytest
from pytest import approx

from simulation import ROOT, by_precision

SLOW_BUNCH, PIPE = ((ROOT / f"tests/faults/{name}.ini").read_text() for name in ("slow-bunch", "pipe-flux"))


@pytest.mark.parametrize(
    "settings",
    [
        (),
        ("grid.modes=2", "beam.b.x=2um", "solver.cfl=0.7"),
        ("grid.r_boundary=reflecting", "beam.b.gamma=1.01", "beam.b.z=-4um", "grid.window=1.1"),
        ("grid.window=-1", "beam.b.gamma=1.001", "beam.b.z=-16um"),
    ],
)
def test_a_slow_bunch_leaves_no_false_charge_ahead_of_the_window(simulate, settings):
    # By then the box holds both the bunch and the cells that were at the front of the grid.
    steps = 100 if "solver.cfl=0.7" in settings else 70
    run = simulate(SLOW_BUNCH, *settings, "output.every=0", steps=steps)
    assert 0 < run.scalars()["gauss_residual"] < by_precision(1e-12, 5e-4)


def energies(run, count, steps):
    return np.array([run.resume(steps).scalars()["field_energy"] for _ in range(count)])


# The lopsided profile stirs every mode.
@pytest.mark.parametrize(
    "settings",
    [
        (),
        ("grid.modes=4", "species.e.profile=exp(x / 0.1 um + y / 0.2 um)", "species.e.uz=z / 1 um"),
        ("solver.order_r=4", "grid.stretch=2", "grid.stretch_from=0.5um", "grid.stretch_width=2um"),
    ],
)
def test_energy_in_an_empty_pipe_stays_constant(simulate, settings):
    run = simulate(PIPE, *settings, steps=200)
    first, last = energies(run, 2, 700)
    assert run.dump().particle("e/weighting").size == 0
    assert last == approx(first, rel=0.01, abs=0)


def test_no_vortex_is_left_behind_an_absorbing_wall(simulate):
    run = simulate(PIPE, "grid.r_boundary=absorbing", steps=2)
    early = abs(run.dump().mesh("E/t")).max()
    assert abs(run.resume(1500).dump().mesh("E/t")).max() < 0.01 * early
