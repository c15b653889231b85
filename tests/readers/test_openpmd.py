"""Dumps, as openPMD-validator and openPMD-viewer see them."""

import os

import h5py
import numpy as np
import pytest
from openpmd_viewer import OpenPMDTimeSeries
from openpmd_viewer.addons import LpaDiagnostics
from scipy.constants import c, e, m_e
from scipy.signal import hilbert

import small_runs as runs
from small_runs import PLASMA, PULSE, UM, dump, make_state, tool, view

ALL_FIELDS = "output.fields=E B J rho"
STAGES = ("push", "deposit", "correct", "envelope", "fields")


def particles(path, *names):
    series = view(path)
    return series.get_particle(list(names), species="electrons", iteration=series.iterations[0])


@pytest.mark.parametrize(
    "override",
    [
        "output.particles=none",
        "species.electrons.profile=0",
        "output.select=uz > 1",
        "grid.modes=1",
        "grid.modes=3",
        "grid.z_boundary=periodic",
        "grid.r_boundary=reflecting",
        "solver.compensate=no",
    ],
)
def test_both_readers_accept(tmp_path, override):
    series = view(dump(tmp_path, PLASMA, ALL_FIELDS, override))
    assert sorted(series.avail_fields) == ["B", "E", "J", "rho"]
    assert (series.avail_species or []) == ([] if override.endswith("none") else ["electrons"])


def test_viewer_reads_back_a0_waist_and_duration(tmp_path):
    angle = np.radians(30)
    series = view(dump(tmp_path, PULSE, "laser.polarization=30 deg", "grid.nr=72"), LpaDiagnostics)
    assert series.get_a0(iteration=0, pol="x") == pytest.approx(runs.A0 * np.cos(angle), rel=0.02)
    assert series.get_a0(iteration=0, pol="y") == pytest.approx(runs.A0 * np.sin(angle), rel=0.02)
    assert series.get_laser_waist(iteration=0, pol="x", method="rms") == pytest.approx(runs.WAIST, rel=0.02)
    assert series.get_ctau(iteration=0, pol="x") == pytest.approx(runs.LENGTH, rel=0.02)


@pytest.mark.parametrize("theta", [0, 1.1])
def test_fields_lie_where_the_attributes_say(tmp_path, theta):
    series = view(dump(tmp_path, PULSE, "laser.polarization=30 deg"))
    (ex, axes), (ey, _), (by, _) = (
        series.get_field(name, axis, iteration=0, theta=theta) for name, axis in ("Ex", "Ey", "By")
    )
    assert ex.shape == (72, 350)
    assert axes.z[[0, -1]] / UM == pytest.approx([-10.96, 16.96])
    envelope = np.exp(-((axes.r[:, None] / runs.WAIST) ** 2) - ((axes.z - runs.CENTRE) / runs.LENGTH) ** 2)
    peak_x = runs.PEAK_FIELD * np.cos(np.radians(30))
    assert abs(abs(hilbert(ex)) / peak_x - envelope).max() < 0.01
    assert np.average(axes.z, weights=(ex**2).sum(axis=0)) == pytest.approx(runs.CENTRE, abs=0.002 * UM)
    # A wrong sign of the sine slot would turn the polarization to -30 degrees.
    assert abs(ey - ex * np.tan(np.radians(30))).max() < 0.005 * peak_x
    # Half a cell between E and B would leave 30%.
    assert abs(c * by - ex).max() < 0.005 * peak_x


def test_dump_moves_with_the_window(tmp_path):
    path = dump(tmp_path, PULSE, steps=51)
    assert path.name == "data00000051.h5"
    series = view(path)
    ex, axes = series.get_field("E", "x", iteration=51)
    assert series.t[0] * c / UM == pytest.approx(2.04)
    centre = np.average(axes.z, weights=(ex**2).sum(axis=0))
    assert centre == pytest.approx(runs.CENTRE + 2.04 * UM, abs=0.004 * UM)


def test_particles_of_a_known_plasma(tmp_path):
    path = dump(tmp_path, PLASMA, "species.electrons.ux=0.1", "species.electrons.uz=-0.3")
    x, y, z, ux, uy, uz, w, ids, charge, mass = particles(
        path, "x", "y", "z", "ux", "uy", "uz", "w", "id", "charge", "mass"
    )
    assert len(set(ids)) == len(z) == runs.MACRO_PARTICLES
    assert (w * charge).sum() / (-e * runs.ELECTRONS) == pytest.approx(1, rel=2e-3)
    assert mass / m_e == pytest.approx(1)
    assert [z.min() / UM, z.max() / UM] == pytest.approx([2.0625, 11.9375])
    assert np.average(x**2 + y**2, weights=w) / UM**2 == pytest.approx(6**2 / 2, rel=5e-3)
    assert np.allclose(np.c_[ux, uy, uz], [0.1, 0, -0.3], rtol=0, atol=1e-8)


def test_rho_of_a_tilted_plasma(tmp_path):
    profile = "1 + (x - 2 * y) / (20 um) + z / (50 um)"
    series = view(dump(tmp_path, PLASMA, f"species.electrons.profile={profile}"))
    for theta in (0, 2):
        rho, axes = series.get_field("rho", iteration=0, theta=theta)
        expected = 1 + axes.r[:, None] * (np.cos(theta) - 2 * np.sin(theta)) / (20 * UM) + axes.z / (50 * UM)
        # The shapes round off the plasma's edge, and the tilt beside the axis.
        inside = (abs(axes.r) > 1 * UM) & (abs(axes.r) < 5 * UM)
        assert (rho / (-e * runs.DENSITY))[inside] == pytest.approx(expected[inside], rel=0.02)


def test_current_of_a_drifting_plasma(tmp_path):
    drift = ("grid.z_boundary=periodic", "species.electrons.uz=0.75")
    jz, axes = view(dump(tmp_path, PLASMA, ALL_FIELDS, *drift, steps=1)).get_field("J", "z", iteration=1)
    assert jz[abs(axes.r) < 4 * UM] == pytest.approx(-e * runs.DENSITY * 0.6 * c, rel=0.02)


def test_select_keeps_just_the_particles_that_meet_it(tmp_path):
    warm = "species.electrons.temperature=5 keV"
    y, z, uz, ids = particles(dump(tmp_path, PLASMA, warm), "y", "z", "uz", "id")
    wanted = (uz > 0.05) & (z < 7 * UM) & (y > 1 * UM)
    select = "output.select=uz > 0.05 && z < 7 um && r * sin(theta) > 1 um"
    chosen_ids, chosen_z = particles(dump(tmp_path, PLASMA, warm, select), "id", "z")
    assert 0 < wanted.sum() < len(ids)
    assert np.array_equal(chosen_ids, ids[wanted])
    assert np.array_equal(chosen_z, z[wanted])


@pytest.mark.parametrize(
    ("stages", "position", "current"), [(0, 0, -0.5), (1, 1, -0.5), (3, 1, 0.5), (5, 1, 0.5)]
)
def test_time_offsets_after_each_stage(tmp_path, stages, position, current):
    """`position` and `current` are the times of those records, in steps."""
    drift = (ALL_FIELDS, "grid.z_boundary=periodic", "species.electrons.uz=0.75")
    path = dump(tmp_path, PLASMA, *drift, stages=STAGES[:stages])
    with h5py.File(path) as file:
        (step,) = file["data"].values()
        records = ("particles/electrons/position", "particles/electrons/momentum", "fields/rho", "fields/J")
        times = [(step.attrs["time"] + step[name].attrs["timeOffset"]) / runs.STEP for name in records]
    assert times == pytest.approx([position, position - 0.5, position, current])
    (z,) = particles(path, "z")
    assert len(z) == runs.MACRO_PARTICLES
    # The slices are 0.125 um apart, and the last one comes round the periodic end.
    assert z.min() / UM == pytest.approx(2 + (0.0625 + position * 0.6 * 0.125) % 0.125)


def test_bytes_do_not_depend_on_the_threads(tmp_path):
    hot = (ALL_FIELDS, "species.electrons.temperature=5 keV", "output.select=uz > 0")
    state = make_state(tmp_path, PLASMA, *hot, steps=2)
    for threads in "15":
        environment = os.environ | {"OMP_NUM_THREADS": threads}
        tool("fd-diag", "openpmd", "-d", tmp_path / threads, stdin=state, env=environment)
    assert (tmp_path / "1/data00000002.h5").read_bytes() == (tmp_path / "5/data00000002.h5").read_bytes()


def test_a_species_is_listed_before_it_comes_and_after_it_goes(tmp_path):
    slab = "species.electrons.profile=z > 12.6 um && z < 13.6 um"
    sparse = ("species.electrons.ppc_z=1", "species.electrons.ppc_r=1", "grid.modes=1", "solver.cfl=1")
    make_state(tmp_path, PLASMA, slab, *sparse, "grid.window=1", "output.every=25", steps=50)
    series = OpenPMDTimeSeries(str(tmp_path / "run/diags"), backend="h5py", check_all_files=True)
    assert series.avail_species == ["electrons"]
    counts = [len(series.get_particle(["z"], iteration=step)[0]) for step in series.iterations]
    assert counts == [0, 4 * 12 * 8, 0]


def test_particles_picked_by_id_are_followed_across_a_restart_and_a_rerun(tmp_path):
    # So thin a plasma has no field to speak of: each particle keeps its momentum, and flies straight.
    warm = ("species.electrons.density=1e8 cm^-3", "species.electrons.temperature=20 keV", "grid.window=1")
    settings = (*warm, "species.electrons.ppc_r=1", "run.steps=24")
    make_state(tmp_path, PLASMA, *settings, "output.every=12", steps=7)
    tool("fd-run", "-q", tmp_path / "run/state.h5", "-d", tmp_path / "run")
    (tmp_path / "again").mkdir()
    make_state(tmp_path / "again", PLASMA, *settings, "output.every=8", steps=24)

    def read(folder, step):
        series = OpenPMDTimeSeries(str(folder / "run/diags"), backend="h5py")
        ids, *values = series.get_particle(["id", "x", "y", "z", "ux", "uy", "uz"], iteration=step)
        assert len(set(ids)) == len(ids)
        return ids, np.array(values).T

    last_ids, last = read(tmp_path, 24)
    for folder, step in ((tmp_path, 0), (tmp_path, 12), (tmp_path / "again", 16)):
        ids, earlier = read(folder, step)
        both, now, then = np.intersect1d(last_ids, ids, return_indices=True)
        assert len(last_ids) / 2 < len(both) < len(last_ids)
        u = earlier[then, 3:]
        flight = u / np.sqrt(1 + (u**2).sum(axis=1, keepdims=True)) * c * (24 - step) * runs.STEP
        assert abs(last[now, :3] - earlier[then, :3] - flight).max() < 1e-4 * UM
