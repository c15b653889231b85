"""Plasma that flows along z enters the box at its density, whatever the flow's shape across it."""

import subprocess

import numpy as np
import pytest
from pytest import approx
from scipy.constants import c, e

from simulation import ROOT, tool

PATH = ROOT / "tests/faults/drift-formula.ini"
DECK, DENSITY = PATH.read_text(), 1e16


def density(dump):
    return dump.mesh("rho") / (-e * DENSITY)


@pytest.mark.parametrize(
    ("window", "uz"),
    [
        (1, "0.5 * (r < 100 um)"),
        (1, "2 * (1 - (r / 10 um)^2)"),
        (0, "(r - 5 um) / 3 um"),
        (0.4, "x / 4 um"),
        (-0.5, "sin(theta) + r / 10 um"),
    ],
)
def test_density_stays_uniform(simulate, window, uz):
    dump = simulate(
        DECK, f"grid.window={window}", f"species.electrons.uz={uz}", "grid.modes=2", "run.steps=150"
    ).dump()
    np.testing.assert_allclose(density(dump)[0], 1, rtol=1e-4)
    assert abs(density(dump)[1:]).max() < 1e-4
    ids = dump.particle("electrons/id")
    assert np.unique(ids).size == ids.size


def test_a_drift_across_slows_the_flow_along_z(simulate):
    # Bz keeps each electron on its circle: u = e B r / (m c).
    spinning = (
        "species.electrons.ux=-y / 10 um",
        "species.electrons.uy=x / 10 um",
        "species.electrons.uz=0.5",
    )
    field = ("external.Bz=170.451 T", "species.electrons.r_max=8um", "solver.cfl=0.2", "run.steps=350")
    dump = simulate(DECK, *spinning, *field, "grid.z_max=4um", "grid.nz=8").dump()
    np.testing.assert_allclose(density(dump)[0, :5], 1, rtol=0.01)


def test_each_ring_takes_the_profile_along(simulate):
    flow = ("species.electrons.uz=r / 10 um", "species.electrons.profile=z < -15 um", "grid.window=0")
    dump = simulate(DECK, *flow, "run.steps=60", "solver.cfl=1").dump()
    x, y, z = (dump.particle(f"electrons/position/{k}") for k in "xyz")
    z = z + dump.particle("electrons/positionOffset/z")
    u = np.hypot(x, y) / 10e-6
    start = z - u / np.hypot(1, u) * c * dump.t
    for ring in np.unique(u.round(4)):
        assert start[abs(u - ring) < 1e-3].max() == approx(-15e-6 - dump.dz / 4, abs=1e-9)


def test_a_flow_that_is_changed_on_a_resume_doubles_and_skips_nothing(simulate):
    run = simulate(DECK, "run.steps=520", steps=20)
    for uz in ("r / 10 um", "-0.3"):
        tool("fd-run", run.state, "-d", run.state.parent, "-n", 20, f"--set=species.electrons.uz={uz}")
        ids = run.dump().particle("electrons/id")
        assert np.unique(ids).size == ids.size
    np.testing.assert_allclose(density(run.resume().dump())[0], 1, rtol=1e-4)


@pytest.mark.parametrize(
    ("uz", "warns"), [("0.5 * (z > 40 um)", True), ("0.5 * (z < 10 um)", False), ("r / 5 um", False)]
)
def test_a_drift_that_depends_on_z_draws_a_warning_where_it_enters(uz, warns):
    command = ["fd-init", "--check", PATH, f"--set=species.electrons.uz={uz}"]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert ("1.81 times its density" in said) == ("depends on z" in said) == warns
