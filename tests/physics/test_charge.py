"""Charge is conserved to rounding, in the hardest place: across the axis."""

import numpy as np
import pytest

from simulation import by_precision

BLOB = """
[grid]
z_min = -8 um
z_max = 8 um
nz = 64
r_max = 10 um
nr = 40

[run]
steps = 50

[species.electrons]
density = 1e18 cm^-3
profile = max(0, 1 - ((x - 1.5 um)^2 + (y - 0.4 um)^2 + z^2) / (1.5 um)^2)
temperature = 20 keV
ux = -0.8
uz = 0.2
"""
CLOSED = ("grid.z_boundary=periodic", "grid.r_boundary=reflecting")


def assert_gauss_law_holds(run):
    assert run.scalars()["gauss_residual"] < by_precision(1e-12, 5e-4)


def mean_x(dump):
    return np.average(dump.particle("electrons/position/x"), weights=dump.particle("electrons/weighting"))


def test_blob_crosses_the_axis(simulate):
    first, last = simulate(BLOB, "output.every=50").series()
    assert mean_x(first) > 1e-6
    assert mean_x(last) < -1e-6


@pytest.mark.parametrize("current_filter", ["lowpass", "binomial", "none"])
@pytest.mark.parametrize("shape", [1, 3])
@pytest.mark.parametrize("modes", [1, 2, 3, 4])
def test_gauss_law(simulate, modes, shape, current_filter):
    settings = (f"grid.modes={modes}", f"solver.shape={shape}", f"solver.filter={current_filter}")
    assert_gauss_law_holds(simulate(BLOB, *settings))


def test_gauss_law_without_compensation_at_low_order(simulate):
    settings = ("solver.compensate=no", "solver.order_z=4", "solver.order_r=2", "grid.modes=3")
    assert_gauss_law_holds(simulate(BLOB, *settings))


@pytest.mark.parametrize("shape", [1, 3])
@pytest.mark.parametrize("modes", [1, 4])
def test_gauss_law_across_periodic_ends(simulate, modes, shape):
    end_beside_blob = ("grid.z_min=-14um", "grid.z_max=2um")
    run = simulate(BLOB, *CLOSED, *end_beside_blob, f"grid.modes={modes}", f"solver.shape={shape}")
    assert run.dump().particle("electrons/position/z").min() < -12e-6
    assert_gauss_law_holds(run)


@pytest.mark.parametrize("wall", ["reflecting", "absorbing"])
@pytest.mark.parametrize("shape", [1, 3])
def test_charge_that_leaves_through_the_wall_is_accounted_for(simulate, shape, wall):
    settings = (f"grid.r_boundary={wall}", f"solver.shape={shape}", "grid.modes=3", "run.steps=140")
    run = simulate(BLOB, "grid.z_boundary=periodic", "species.electrons.ux=-1.2", *settings, steps=1)
    start, end = run.scalars(), run.resume().scalars()
    charge = start["species.electrons.charge"]
    remaining, lost = end["species.electrons.charge"], end["species.electrons.lost_charge"]
    assert 0.1 < lost / charge < 0.99
    assert (remaining + lost) / charge == pytest.approx(1, abs=by_precision(1e-12, 1e-6))
    assert_gauss_law_holds(run)


@pytest.mark.parametrize(
    "settings",
    [
        ("grid.stretch=2", "grid.stretch_from=1um", "grid.stretch_width=3um"),
        ("grid.stretch=3", "grid.stretch_from=0um", "solver.shape=1", "grid.r_boundary=reflecting"),
        ("solver.axis_smoothing=yes",),
        ("solver.supersample=both", "solver.substeps=3", "solver.pusher=higuera-cary"),
        ("solver.cfl=1", "grid.nr=130", "run.steps=25"),  # light crosses more than three rows in a step
    ],
)
def test_gauss_law_with_each_option(simulate, settings):
    assert_gauss_law_holds(simulate(BLOB, "grid.modes=3", *settings))


@pytest.mark.parametrize("nr", [17, 18, 24])
def test_particles_that_jump_a_thin_last_tile_are_lost_and_the_run_resumes(simulate, nr):
    long_step = ("grid.nz=16", f"grid.nr={nr}", f"grid.r_max={0.2 * nr:.1f}um", "grid.z_boundary=periodic")
    run = simulate(BLOB, *long_step, "species.electrons.profile=0.01", "species.electrons.ux=3", steps=3)
    assert run.resume(3).scalars()["species.electrons.lost_charge"] < 0
    assert_gauss_law_holds(run)


@pytest.mark.parametrize(("window", "limit"), [(1, 1e-9), (0.999, 1e-6), (-0.999, 1e-6)])
def test_gauss_law_in_warm_plasma_that_enters_with_the_window(simulate, window, limit):
    warm = ("species.electrons.profile=1", "species.electrons.temperature=100", "species.electrons.ux=0")
    run = simulate(BLOB, *warm, f"grid.window={window}", "grid.nr=8", "solver.cfl=1", "run.steps=120")
    assert run.scalars()["gauss_residual"] < by_precision(limit, 5e-4)
