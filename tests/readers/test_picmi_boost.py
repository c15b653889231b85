"""Boosted scripts in the manner of FBPIC and WarpX, against the Lorentz transform and unboosted runs."""

import configparser
import math

import numpy as np
import pytest
from openpmd_validator.check_h5 import check_file
from openpmd_viewer import OpenPMDTimeSeries
from scipy.constants import c

from fdetd import picmi
from small_runs import UM, close_to

GAMMA = 3
BETA = math.sqrt(1 - GAMMA**-2)
DOPPLER = GAMMA * (1 + BETA)
DZ, BOX = 0.125 * UM, 12 * UM
BETWEEN = 20.03 * UM / c  # no whole number of steps


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def make_simulation(method="PSATD", cfl=1, window=c, gamma_boost=GAMMA, **keywords):
    grid = picmi.CylindricalGrid(
        number_of_cells=[12, 96],
        lower_bound=[0, -BOX],
        upper_bound=[18 * UM, 0],
        lower_boundary_conditions=[None, "open"],
        upper_boundary_conditions=["reflective", "open"],
        n_azimuthal_modes=2,
        moving_window_velocity=[0, window],
    )
    solver = picmi.ElectromagneticSolver(grid, method, cfl=cfl)
    return picmi.Simulation(solver, verbose=0, gamma_boost=gamma_boost, **keywords)


def add_pulse(sim, z=-4 * UM, antenna=0, sign=1):
    pulse = picmi.GaussianLaser(
        a0=0.5,
        wavelength=UM,
        waist=6 * UM,
        duration=1.5 * UM / c,
        centroid_position=[0, 0, z],
        focal_position=[0, 0, 0],
        propagation_direction=[0, 0, sign],
        polarization_direction=[1, 0, 0],
    )
    sim.add_laser(pulse, picmi.LaserAntenna([0, 0, antenna]))
    return pulse


def add_plasma(sim, distribution, kind="electron"):
    species = picmi.Species(kind, kind, initial_distribution=distribution)
    sim.add_species(species, picmi.GriddedLayout([1, 4, 2]))


def add_bunch(sim, plane):
    bunch = picmi.GaussianBunchDistribution(
        n_physical_particles=1e3,
        rms_bunch_size=[UM, UM, 0.5 * UM],
        rms_velocity=[4 * c, 4 * c, 0],
        centroid_position=[0, 0, -6 * UM],
        centroid_velocity=[0, 0, 100 * c],
    )
    species = picmi.Species("electron", "bunch", initial_distribution=bunch)
    layout = picmi.PseudoRandomLayout(n_macroparticles=4000)
    sim.add_species_through_plane(species, layout, plane, [0, 0, 1], initialize_self_field=True)


def add_snapshots(sim, count=3, between=BETWEEN, **keywords):
    sim.add_diagnostic(picmi.LabFrameFieldDiagnostic(sim.solver.grid, count, between, ["E"], **keywords))


def wake_script(name, **keywords):
    sim = make_simulation(fdetd_directory=f"{name}-run", particle_shape="cubic", **keywords)
    add_pulse(sim)
    ramp = "1e25 * where(z < 20e-6, z / 20e-6, 1)"
    add_plasma(sim, picmi.AnalyticDistribution(ramp, lower_bound=[None, None, 0], fill_in=True))
    add_snapshots(sim, write_dir=name)
    return sim


def read(folder):
    return OpenPMDTimeSeries(folder, backend="h5py")


def deck_of(sim):
    sim.write_input_file("deck.ini")
    deck = configparser.ConfigParser()
    deck.read("deck.ini")
    return deck


def frame_steps(distance, step=DOPPLER * DZ):
    """Until the back of the box has gone this far."""
    return math.ceil(GAMMA * (distance - BETA * (distance - BOX)) / step)


def test_a_script_in_the_manner_of_fbpic_gives_the_unboosted_wake_in_one_call_or_several():
    steps = frame_steps(2 * c * BETWEEN)
    wake_script("lab", gamma_boost=None).step(321)
    wake_script("whole", cfl=None, time_step_size=DZ / c).step(steps)
    parts = wake_script("parts", cfl=None, time_step_size=DZ / c, max_steps=steps)
    for count in (0, 10, 30, None):
        parts.step(count)
    fields = {}
    for name in ("lab", "whole", "parts"):
        series = read(f"{name}/hdf5")
        assert list(series.iterations) == [0, 1, 2]
        assert series.t / BETWEEN == pytest.approx([0, 1, 2], abs=1e-9)
        fields[name] = series.get_field("E", "z", iteration=2, m=0)[0][12]
    assert np.linalg.norm(fields["whole"] - fields["lab"]) < 0.015 * np.linalg.norm(fields["lab"])
    assert np.array_equal(fields["parts"], fields["whole"])
    assert check_file("whole/hdf5/data00000002.h5", force_extension_pic=True)[0] == 0
    parts.species[0].density_scale = 2
    with pytest.raises(picmi.Unsupported, match="gamma_boost"):
        parts.step(1)


def test_a_script_in_the_manner_of_warpx_brings_its_bunch_to_the_plane():
    sim = make_simulation("Yee", max_steps=1, warpx_compute_max_step_from_btd=True)
    add_bunch(sim, 2 * c * BETWEEN - 6 * UM)
    sim.add_diagnostic(picmi.ParticleDiagnostic(period=6, name="diag"))
    keywords = {"name": "lab", "warpx_intervals": "0:2:2", "warpx_buffer_size": 32}
    sim.add_diagnostic(picmi.LabFrameParticleDiagnostic(sim.solver.grid, 1, BETWEEN, **keywords))
    sim.step()
    snapshots = read("diags/lab")
    assert list(snapshots.iterations) == [0, 2]
    x, z = snapshots.get_particle(["x", "z"], iteration=2)
    assert (x.std(), z.mean()) == close_to((UM, 2 * c * BETWEEN - 6 * UM), 0.03)
    assert read("diags/diag").t[:3] / BETWEEN == pytest.approx([0, 1, 2], abs=1e-9)


@pytest.mark.parametrize(
    ("keywords", "frame_step"),
    [
        ({"cfl": None, "time_step_size": DZ / 2 / c}, DOPPLER * DZ / 2),
        ({"cfl": 0.9}, 0.9 * DOPPLER * DZ),
        ({"gamma_boost": 10}, 1.5 * UM),
        ({"gamma_boost": 1.2}, (1.2 + math.sqrt(0.44)) * DZ),
        ({"method": "Yee"}, (2 / (1.5 * UM) ** 2 + (DOPPLER * DZ) ** -2) ** -0.5),
        ({"window": 0.99 * c}, DZ / GAMMA / (1 - 0.99 * BETA)),
    ],
)
def test_steps_and_time_are_the_frames(keywords, frame_step):
    gamma, speed = keywords.get("gamma_boost", GAMMA), keywords.get("window", c) / c
    for limit in ({"max_steps": 500}, {"max_time": 500 * frame_step / c}):
        deck = deck_of(make_simulation(**keywords, **limit))
        step = deck.getfloat("solver", "cfl") * DZ
        t = deck.getint("run", "steps") * step
        reached = gamma * t - math.sqrt(gamma**2 - 1) * (speed * t - BOX)
        assert reached == pytest.approx(500 * frame_step, abs=step)
        assert deck.getfloat("solver", "boost", fallback=1.2) == gamma


def test_a_run_ends_when_the_box_has_left_the_plasma():
    deck = deck_of(make_simulation(max_steps=1, warpx_zmax_plasma_to_compute_max_step=100 * UM))
    assert 0 <= deck.getint("run", "steps") * DZ - (100 * UM + BOX) <= DOPPLER**2 * DZ


def test_a_snapshot_that_has_begun_is_finished_and_a_later_one_is_noted(capsys):
    sim = make_simulation(max_steps=math.ceil(1.5 * c * BETWEEN / DOPPLER**2 / DZ))
    add_snapshots(sim)
    deck = deck_of(sim)
    assert deck.getint("run", "steps") * deck.getfloat("solver", "cfl") * DZ == close_to(c * BETWEEN, 1e-9)
    assert "need more steps" in capsys.readouterr().err


def test_series_with_other_times_do_not_overwrite_each_other():
    sim = make_simulation()
    add_snapshots(sim, 2, name="first")
    add_snapshots(sim, 2, name="second", time_start=BETWEEN / 2)
    sim.step(20)
    assert read("diags/first").t / BETWEEN == pytest.approx([0, 1], abs=1e-9)
    assert read("diags/second").t / BETWEEN == pytest.approx([0.5, 1.5], abs=1e-9)


def test_plasma_without_fill_in_is_that_of_the_frames_box():
    sim = make_simulation()
    sim.solver.grid.zmax = UM
    add_plasma(sim, picmi.UniformDistribution(1e20, lower_bound=[None, None, UM]))
    front = deck_of(sim)["species.electron"]["profile"].split("z < ")[1].split()[0]
    assert float(front) == close_to(GAMMA * DOPPLER * UM, 1e-9)


def test_an_antenna_emits_a_pulse_that_starts_outside_the_box():
    sim = make_simulation(gamma_boost=None, window=0, cfl=0.5)
    pulse = add_pulse(sim, z=-14 * UM, antenna=-10 * UM)
    sim.add_diagnostic(picmi.FieldDiagnostic(sim.solver.grid, 160, ["E"]))
    sim.step(160)
    field, axes = read("diags/hdf5").get_field("E", "x", iteration=160)
    assert abs(field).max() == close_to(pulse.E0, 0.08)  # the cells miss the crest and the axis
    assert np.average(axes.z, weights=field[12] ** 2) == pytest.approx(-4 * UM, abs=0.1 * UM)


@pytest.mark.parametrize(("start", "emitted"), [(-5 * UM, True), (0, False)])
def test_an_antenna_spares_the_plasma_behind_it(start, emitted):
    sim = make_simulation(gamma_boost=None)
    add_pulse(sim)
    add_plasma(sim, picmi.UniformDistribution(1e24, lower_bound=[None, None, start]))
    assert deck_of(sim).has_option("laser", "antenna") == emitted


REFUSALS = {
    "moving_window_velocity": lambda sim: setattr(sim.solver.grid, "moving_window_velocity", None),
    "propagation_direction": lambda sim: add_pulse(sim, sign=-1),
    "centroid_position": lambda sim: add_pulse(sim, z=-20 * UM),
    "WarpX's time_step_size": lambda sim: (
        setattr(sim.solver, "cfl", None),
        setattr(sim, "time_step_size", DOPPLER * DZ / c),
    ),
    "time_start": lambda sim: add_snapshots(sim, time_start=BETWEEN / math.pi),
    "warpx_intervals": lambda sim: add_snapshots(sim, warpx_intervals="2:"),
    "warpx_lower_bound": lambda sim: add_snapshots(sim, warpx_lower_bound=[0, -UM]),
    "plasma before the plane": lambda sim: (add_bunch(sim, 0), add_plasma(sim, picmi.UniformDistribution(1))),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_what_a_boost_cannot_do_is_refused_by_name(name, tmp_path):
    sim = make_simulation()
    with pytest.raises(picmi.Unsupported, match=name):
        REFUSALS[name](sim)
        sim.step(1)
    assert not list(tmp_path.iterdir())
