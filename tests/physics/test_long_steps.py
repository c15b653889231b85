"""Steps in which particles cross many rows, and beams that turn through much of a betatron period in one."""

import h5py
import numpy as np
import pytest
from scipy.constants import c, e, m_e

from boosted import BEAM_WAKE, bunch, rms_distance, table, wake_distance
from simulation import by_precision

# Light crosses 20 rows in a step.
THIN_ROWS = """
[grid]
z_min = -8 um
z_max = 8 um
nz = 16
r_max = 3 um
nr = 60
modes = 2
z_boundary = periodic
[solver]
cfl = 1
[run]
steps = 6
[species.electrons]
density = 1e14 cm^-3
profile = max(0, 1 - ((x - 0.8 um)^2 + y^2) / (0.5 um)^2 - z^2 / (3 um)^2)
temperature = 10 keV
ux = -1.2
uz = 1.5
ppc_z = 1
ppc_r = 1
ppc_theta = 16
[output]
every = 1
fields = E J rho
"""


def by_id(dump, species, *names):
    order = np.argsort(dump.particle(f"{species}/id"))
    return [dump.particle(f"{species}/{name}")[order].astype(float) for name in names]


def assert_all_is_accounted_for(run, species):
    start, end = run.scalars(), run.resume().scalars()
    charge, lost = start[f"species.{species}.charge"], end[f"species.{species}.lost_charge"]
    assert 0.05 < lost / charge < 0.99
    assert (end[f"species.{species}.charge"] + lost) / charge == pytest.approx(
        1, abs=by_precision(1e-12, 1e-6)
    )
    assert end["gauss_residual"] < by_precision(1e-11, 1e-3)


@pytest.mark.parametrize(
    "changes",
    [
        (),
        ("solver.shape=1", "grid.r_boundary=reflecting", "grid.modes=1"),
        ("grid.stretch=2", "grid.stretch_from=0.5um", "grid.stretch_width=1um"),
        ("grid.z_boundary=open", "grid.window=1", "solver.order_z=6"),
        ("grid.nr=5", "grid.r_max=1um", "species.electrons.ux=0"),  # a step is as long as the box is wide
    ],
)
def test_particles_that_leap_over_tiles_and_the_wall_keep_gauss_law(simulate, changes):
    assert_all_is_accounted_for(simulate(THIN_ROWS, *changes, steps=0), "electrons")


def test_a_path_over_many_rows_carries_its_whole_current(simulate):
    dump = simulate(THIN_ROWS, "run.steps=2", "solver.filter=none").series()[-1]
    weight, *momentum = by_id(dump, "electrons", "weighting", "momentum/x", "momentum/y", "momentum/z")
    u = np.array(momentum) / (m_e * c)
    vx, _, vz = c * u / np.sqrt(1 + (u**2).sum(axis=0))
    jx = (dump.mesh("J/r")[1] - dump.mesh("J/t")[2]) / 2
    assert (dump.ring_area @ dump.mesh("J/z")[0]).sum() * dump.dz == pytest.approx(
        -e * weight @ vz, rel=2e-3, abs=0
    )
    assert (dump.ring_area @ jx).sum() * dump.dz == pytest.approx(-e * weight @ vx, rel=0.01, abs=0)


# A step is 64 um long, and light crosses 8 rows in it.
CHANNEL = """
[grid]
z_min = -18 um
z_max = 0 um
nz = 36
r_max = 24 um
nr = 48
modes = 1
window = 1
[solver]
cfl = 1
boost = 8
[run]
distance = 0.5 mm
[beam.bunch]
charge = 0.001 pC
count = 1000
gamma = 400
z = -9 um
focus = -9 um
sigma_z = 0.5 um
sigma_r = 1.5 um
emittance = 27 um
[output]
every = 333
select = 1
"""
WAVENUMBER = 0.03e6  # so the bunch is matched, and turns by 1.9 in a step
LENS = f"[external]\nBt = -{400 * m_e * c / e * WAVENUMBER**2} T/m * r\n"


def test_a_boosted_beam_that_sprays_through_the_wall_keeps_gauss_law(simulate):
    run = simulate(CHANNEL, "beam.bunch.emittance=45um", "run.distance=0.3mm", "beam.bunch.charge=1pC")
    first, *_, last = run.series()
    rows = table(run.state.parent / "scalars.tsv")
    x, y, px, py, pz = by_id(
        first, "bunch", "position/x", "position/y", "momentum/x", "momentum/y", "momentum/z"
    )
    way = c * last.t / np.sqrt(px**2 + py**2 + pz**2)
    within = np.hypot(x + px * way, y + py * way) < 24e-6
    assert 0.1 < within.mean() < 0.9
    assert len(last.particle("bunch/id")) == pytest.approx(within.sum(), abs=2)
    assert np.nanmax(rows["gauss_residual"]) < by_precision(1e-10, 1e-3)
    charge = rows["species.bunch.charge"]
    assert (charge[-1] + rows["species.bunch.lost_charge"][-1]) / charge[0] == pytest.approx(1, abs=1e-6)


def test_a_beam_with_substeps_follows_its_betatron_orbits_in_every_row_and_dump(simulate):
    run = simulate(CHANNEL + LENS)
    with h5py.File(run.state) as state:
        assert state["species/bunch"].attrs["substeps"] == 8
    rows = table(run.state.parent / "scalars.tsv")
    assert rows["bunch_emittance_x"] == pytest.approx(rows["bunch_emittance_x"][0], rel=5e-3, abs=0)
    first, *later = run.series()
    x, px, pz = by_id(first, "bunch", "position/x", "momentum/x", "momentum/z")
    for dump in later:
        phase = WAVENUMBER * c * dump.t
        expected = x * np.cos(phase) + px / (pz * WAVENUMBER) * np.sin(phase)
        assert rms_distance(*by_id(dump, "bunch", "position/x"), expected) < 0.01 + 3e-3 * phase


def test_a_witness_with_substeps_is_the_unboosted_one(simulate):
    """It turns by 0.7 in its first steps."""
    slow = ["beam.witness.energy=15MeV", "run.distance=1mm", "output.every=0"]
    lab, boosted = (simulate(BEAM_WAKE, *slow, f"solver.boost={gamma}") for gamma in (1, 4))
    expected, found = bunch(lab, "witness"), bunch(boosted, "witness")
    for name, tolerance in {"charge": 0.01, "energy": 0.02, "emittance_x": 0.05}.items():
        assert found[f"bunch_{name}"] == pytest.approx(expected[f"bunch_{name}"], rel=tolerance, abs=0), name
    assert found["gauss_residual"] < by_precision(1e-11, 1e-3)


def test_thinner_end_layers_keep_the_wake_and_gauss_law_in_warm_plasma(simulate):
    box = [
        "grid.nz=96",
        "grid.z_min=-240um",
        "run.distance=0.8mm",
        "output.every=0",
        "beam.witness.count=100",
    ]
    lab, boosted = (simulate(BEAM_WAKE, *box, f"solver.boost={gamma}") for gamma in (1, 2))
    for run, layer in ((lab, 48), (boosted, 32)):
        with h5py.File(run.state) as state:
            assert state["grid"].attrs["z_layer"] == layer
    assert wake_distance(boosted.dump(), lab.dump()) < 0.005
    warm = simulate(BEAM_WAKE, *box, "solver.boost=2", "species.plasma.temperature=1")
    assert warm.scalars()["gauss_residual"] < by_precision(1e-9, 1e-3)
