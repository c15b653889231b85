"""fdetd.picmi, against theory, decks written by hand, and the signatures of picmistandard."""

import dataclasses
import inspect
import math
import runpy
import sys
from pathlib import Path

import h5py
import numpy as np
import picmistandard
import pytest
from openpmd_validator.check_h5 import check_file
from openpmd_viewer import OpenPMDTimeSeries
from scipy.constants import c, e, epsilon_0, m_e

from fdetd import picmi
from small_runs import UM, close_to, scalars, tool

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def make_grid(ends="open", **changes):
    arguments = {
        "number_of_cells": [8, 40],
        "lower_bound": [0, 0],
        "upper_bound": [8 * UM, 10 * UM],
        "lower_boundary_conditions": [None, ends],
        "upper_boundary_conditions": ["reflective", ends],
        "n_azimuthal_modes": 2,
    }
    return picmi.CylindricalGrid(**arguments | changes)


def make_simulation(grid=None, cfl=0.5, **keywords):
    solver = picmi.ElectromagneticSolver(grid=grid or make_grid(), cfl=cfl)
    return picmi.Simulation(solver=solver, verbose=0, **keywords)


def make_laser(**changes):
    arguments = {
        "a0": 0.5,
        "wavelength": 1 * UM,
        "waist": 3 * UM,
        "duration": 1.5 * UM / c,
        "centroid_position": [0, 0, 5 * UM],
        "focal_position": [0, 0, 5 * UM],
        "propagation_direction": [0, 0, 1],
        "polarization_direction": [1, 0, 0],
    }
    return picmi.GaussianLaser(**arguments | changes)


def add_electrons(sim, distribution, name="electrons"):
    species = picmi.Species("electron", name, initial_distribution=distribution)
    sim.add_species(species, picmi.GriddedLayout(n_macroparticle_per_cell=[1, 4, 1]))
    return species


def read(folder="diags/hdf5"):
    return OpenPMDTimeSeries(str(folder), backend="h5py")


def particles_after(sim, steps, *quantities):
    sim.add_diagnostic(picmi.ParticleDiagnostic(period=1, step_min=steps))
    sim.step(steps)
    return read().get_particle(list(quantities), iteration=steps)


STANDARD_EXAMPLE = """
[grid]
z_min = -38 um
z_max = 10 um
nz = 480
r_max = 30 um
nr = 32
window = 1
r_boundary = reflecting
[solver]
cfl = 1
shape = 1
[run]
steps = 1000
[laser]
a0 = 4
waist = 5 um
length = c * 15 fs
z = 9 um - c * 30 fs
focus = 109 um
polarization = 90 deg
[beam.beam]
charge = 16.02176634 pC
count = 10000
gamma = hypot(1, 1000)
energy_spread = 1%
z = -22 um
sigma_r = 1 um
sigma_z = 1 um
""" + "".join(
    f"""
[species.{name}]
{keys}
profile = (z > 0) * (1 + tanh(z / 10 um - 2)) / 2
r_max = 20 um
ppc_z = 1
ppc_r = 1
"""
    for name, keys in {
        "helium": "particle = He\ncharge_state = 1\ndensity = 2e16 cm^-3",
        "argon": "particle = Ar\ncharge_state = 5\ndensity = 8e16 cm^-3\nionize_into = electrons",
        "electrons": "density = 4.2e17 cm^-3",
    }.items()
)


def test_the_example_runs_as_a_deck_written_by_hand(monkeypatch):
    step = picmi.Simulation.step
    monkeypatch.setattr(picmi.Simulation, "step", lambda sim, _steps: step(sim, 3))
    monkeypatch.setattr(sys, "argv", ["picmi_lwfa.py", "--light"])
    runpy.run_path(str(ROOT / "examples/picmi_lwfa.py"))
    Path("hand.ini").write_text(STANDARD_EXAMPLE)
    tool("fd-run", "hand.ini", "-d", "hand", "-n", "3", "--quiet")
    expected, found = (scalars(Path(run, "state.h5").read_bytes()) for run in ("hand", "fdetd_run"))
    for name, value in expected.items():
        if value is not None and name != "gauss_residual":
            assert found[name] == close_to(value, 1e-5), name
    assert check_file("diags/hdf5/data00000000.h5", force_extension_pic=True)[0] == 0
    assert (sorted(read().avail_fields), read().avail_species) == (["B", "E", "rho"], ["beam"])


@pytest.mark.parametrize("sign", [1, -1])
def test_a_pulse_has_the_field_of_the_standard(sign):
    grid = make_grid(number_of_cells=[32, 160], upper_bound=[32 * UM, 20 * UM])
    sim = make_simulation(grid)
    centre = [0, 0, 10 * UM]
    sim.add_laser(
        make_laser(
            a0=None,
            E0=1e11,
            waist=10 * UM,
            duration=10e-15,
            centroid_position=centre,
            focal_position=centre,
            propagation_direction=[0, 0, sign],
            polarization_direction=[0, 1, 0],
            phi0=1,
        )
    )
    sim.add_diagnostic(picmi.FieldDiagnostic(grid, period=8, data_list=["Ey"]))
    sim.step(8)
    field, axes = read().get_field("E", "y", iteration=8)
    ahead = sign * (axes.z - 10 * UM) - 8 * 0.5 * 0.125 * UM
    envelope = 1e11 * np.exp(-((ahead / (c * 10e-15)) ** 2) - (axes.r[:, None] / (10 * UM)) ** 2)
    assert abs(field - envelope * np.cos(2 * np.pi * ahead / UM - 1)).max() < 0.02 * 1e11


def test_a_drifting_plasma_swings_at_its_frequency():
    density, drift, steps = 1e25, 1e-3, 30
    sim = make_simulation(make_grid("periodic", upper_bound=[32 * UM, 10 * UM], number_of_cells=[32, 40]))
    add_electrons(sim, picmi.UniformDistribution(density, directed_velocity=[0, 0, drift * c]))
    x, y, uz = particles_after(sim, steps, "x", "y", "uz")
    phase = np.sqrt(density * e**2 / (epsilon_0 * m_e)) * 0.125 * UM / c
    # Momenta are half a step behind, as they were at the start.
    expected = drift * np.cos(phase * (steps - 0.5)) / np.cos(phase / 2)
    assert uz[np.hypot(x, y) < 16 * UM].mean() == close_to(expected, 0.01)


@pytest.mark.parametrize(
    ("expression", "shape"),
    [
        ("n0 * exp(-(z - 5e-6)**2 / w**2)", lambda x, z: np.exp(-(((z - 5) / 3) ** 2))),
        ("n0 * (2 + -(z/w)^2 / 20)", lambda x, z: 2 - (z / 3) ** 2 / 20),
        ("if(z > w && x > 0, 2*n0, n0)", lambda x, z: 1 + (z > 3) * (x > 0)),
        ("where((z < w) | (z > 2*w), n0, n0/4)", lambda x, z: np.where((z < 3) | (z > 6), 1, 0.25)),
        ("n0 if w < z < 2*w else n0/2", lambda x, z: np.where((z > 3) & (z < 6), 1, 0.5)),
        ("n0 * (2 + fmod(x, w) / w)", lambda x, z: 2 + np.fmod(x, 3) / 3),
    ],
)
def test_a_density_expression_sets_the_weights(expression, shape):
    sim = make_simulation()
    add_electrons(sim, picmi.AnalyticDistribution(expression, n0=1e23, w=3 * UM))
    x, y, z, w = particles_after(sim, 0, "x", "y", "z", "w")
    r = np.hypot(x, y)
    volume = 2 * np.pi * r * UM * 0.25 * UM / 4
    # Weights near the axis and the wall make up for the particle's shape.
    clear = (r > 2 * UM) & (r < 6 * UM)
    assert (w / volume)[clear] == close_to(1e23 * shape(x / UM, z / UM)[clear], 0.01)


@pytest.mark.parametrize(("fill_in", "front"), [(True, 12), (False, 10)])
def test_bounds_and_fill_in(fill_in, front):
    sim = make_simulation(make_grid(moving_window_velocity=[0, c]))
    bounds = {"lower_bound": [None, None, 6 * UM], "upper_bound": [4 * UM, None, None]}
    add_electrons(sim, picmi.UniformDistribution(1e20, fill_in=fill_in, **bounds))
    (w,) = particles_after(sim, 16, "w")
    assert w.sum() == close_to(1e20 * np.pi * 4**2 * (front - 6) * UM**3, 0.01)


def test_a_bunch_has_its_moments():
    sim = make_simulation()
    bunch = picmi.GaussianBunchDistribution(
        n_physical_particles=1e6,
        rms_bunch_size=[1 * UM, 0.5 * UM, 0.7 * UM],
        rms_velocity=[0.2 * c, 0.3 * c, 2 * c],
        centroid_position=[1 * UM, 0, 5 * UM],
        centroid_velocity=[0, 0, -50 * c],
    )
    species = picmi.Species("positron", initial_distribution=bunch, density_scale=3)
    sim.add_species(species, picmi.PseudoRandomLayout(n_macroparticles=20000))
    x, y, z, ux, uy, uz, w, charge = particles_after(sim, 0, "x", "y", "z", "ux", "uy", "uz", "w", "charge")
    assert np.sum(w * charge) == close_to(3e6 * e, 1e-6)
    assert np.mean([x / UM, z / UM, uz], axis=1) == close_to([1, 5, -50], 0.02)
    assert np.std([x / UM, y / UM, z / UM, ux, uy, uz], axis=1) == close_to([1, 0.5, 0.7, 0.2, 0.3, 2], 0.02)


def test_applied_fields_push_within_their_bounds():
    sim = make_simulation()
    add_electrons(sim, picmi.UniformDistribution(1e10))
    sim.add_applied_field(picmi.ConstantAppliedField(Ez=1e6, lower_bound=[None, None, 5 * UM]))
    sim.add_applied_field(picmi.AnalyticAppliedField(Ex_expression="slope * z", slope=-2e11))
    sim.add_diagnostic(picmi.ParticleDiagnostic(period=4))
    sim.step(4)
    (ux0, uz0), (ux, uz) = (read().get_particle(["ux", "uz"], iteration=step) for step in (0, 4))
    (z,) = read().get_particle(["z"], iteration=4)
    kick = -e * 0.5 * UM / (m_e * c**2)
    assert (ux - ux0) / kick == pytest.approx(-2e11 * z, abs=1e3)
    assert (uz - uz0) / kick == pytest.approx(1e6 * (z > 5 * UM), abs=1e3)


def test_steps_in_parts_give_the_same_bits():
    for folder, parts in {"whole": [None], "parts": [2, 1, None]}.items():
        sim = make_simulation(max_steps=7, fdetd_directory=folder)
        sim.add_laser(make_laser())
        add_electrons(sim, picmi.UniformDistribution(1e24))
        for steps in parts:
            sim.step(steps)
    tool("fd-diag", "compare", "whole/state.h5", "parts/state.h5")
    assert Path("parts/scalars.tsv").read_text().splitlines()[-1].split()[0] == "7"


def test_a_launcher_is_put_before_each_run():
    Path("my launcher").write_text('echo "$1" >>launched; shift; exec "$@"')
    sim = make_simulation(fdetd_launch="sh 'my launcher' -n4")
    sim.step(1)
    sim.step(2)
    assert Path("launched").read_text().split() == ["-n4", "-n4"]
    assert Path("fdetd_run/scalars.tsv").read_text().splitlines()[-1].split()[0] == "3"


def test_a_script_under_mpirun_is_refused(monkeypatch):
    monkeypatch.setenv("OMPI_COMM_WORLD_SIZE", "2")
    with pytest.raises(picmi.Unsupported, match="fdetd_launch"):
        make_simulation().step(1)
    assert not Path("fdetd_run").exists()


def test_each_diagnostic_gets_its_own_steps_and_records():
    sim = make_simulation(max_time=6.5 * 0.125 * UM / c)
    electrons = add_electrons(sim, picmi.UniformDistribution(1e24))
    sim.add_diagnostic(picmi.FieldDiagnostic(sim.solver.grid, 2, ["rho"], "fields", step_min=1, step_max=4))
    sim.add_diagnostic(picmi.ParticleDiagnostic(3, [electrons], write_dir="particles", name="diag1"))
    sim.step()
    fields, particles = read("fields/hdf5"), read("particles/diag1")
    assert (list(fields.iterations), fields.avail_fields, fields.avail_species) == ([2, 4], ["rho"], None)
    assert (list(particles.iterations), particles.avail_fields) == ([0, 3, 6, 7], None)


def test_a_script_in_the_manner_of_warpx_takes_steps_of_the_yee_limit():
    grid = make_grid(
        lower_boundary_conditions=["none", "dirichlet"],
        upper_boundary_conditions=["dirichlet", "dirichlet"],
        lower_boundary_conditions_particles=["none", "absorbing"],
        moving_window_velocity=[0, c],
        warpx_blocking_factor=8,
    )
    sim = picmi.Simulation(picmi.ElectromagneticSolver(grid, "Yee", cfl=1), max_steps=2, verbose=0)
    sim.add_diagnostic(picmi.FieldDiagnostic(grid, 2, ["Er"], write_dir=".", warpx_file_prefix="plots"))
    sim.initialize_inputs()
    sim.initialize_warpx()
    sim.step(2)
    assert read("plots").t[-1] == close_to(2 * UM / c / math.sqrt(2 / 1**2 + 1 / 0.25**2), 1e-6)


def test_our_classes_take_the_arguments_of_the_standard_in_its_order():
    for name, standard in vars(picmistandard).items():
        if not name.startswith("PICMI_"):
            continue
        ours = getattr(picmi, name.removeprefix("PICMI_"))
        if dataclasses.is_dataclass(ours):
            wanted = [
                key for key in inspect.signature(standard.__init__).parameters if key not in ("self", "kw")
            ]
            assert [field.name for field in dataclasses.fields(ours)][: len(wanted)] == wanted, name
        else:
            with pytest.raises(picmi.Unsupported, match=ours.__name__):
                ours()


def with_plasma(distribution):
    return lambda sim: add_electrons(sim, distribution)


def with_laser(antenna=None, **changes):
    return lambda sim: sim.add_laser(make_laser(**changes), antenna)


REFUSALS = {
    "gamma_boost": lambda sim: setattr(sim, "gamma_boost", 10),
    "cfl": lambda sim: setattr(sim.solver, "cfl", 1.5),
    "rmin": lambda sim: setattr(sim.solver, "grid", make_grid(lower_bound=[UM, 0])),
    "boundary conditions": lambda sim: setattr(sim.solver, "grid", make_grid("dirichlet")),
    "add_refined_region": lambda sim: sim.solver.grid.add_refined_region(1, [0, 0], [UM, UM]),
    "add_species_through_plane": lambda sim: sim.add_species_through_plane(None, None, 0, 0),
    "zeta": with_laser(zeta=1e-20),
    "propagation_direction": with_laser(propagation_direction=[1, 0, 1]),
    "focal_position": with_laser(focal_position=[UM, 0, 0]),
    "centroid_position": with_laser(centroid_position=[0, 0, -5 * UM]),
    "LaserAntenna": with_laser(picmi.LaserAntenna([0, 0, 4 * UM])),
    "rms_velocity": with_plasma(picmi.UniformDistribution(1e24, rms_velocity=[0, 0, 1e5])),
    "upper_bound": with_plasma(picmi.UniformDistribution(1e24, upper_bound=[None, UM, None])),
    "gamma\\(z\\)": with_plasma(picmi.AnalyticDistribution("gamma(z)")),
    "muon": lambda sim: sim.add_species(picmi.Species("muon"), None),
    "rho_electrons": lambda sim: sim.add_diagnostic(picmi.FieldDiagnostic(make_grid(), 1, ["rho_electrons"])),
    "warpx_do_not_push": lambda sim: picmi.Species("electron", warpx_do_not_push=True),
    "fbpic_move_momenta": lambda sim: make_simulation(fbpic_move_momenta=False),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_what_we_cannot_do_is_refused_by_name_before_any_file_is_written(name, tmp_path):
    sim = make_simulation()
    with pytest.raises(picmi.Unsupported, match=name):
        REFUSALS[name](sim)
        sim.step(1)
    assert not list(tmp_path.iterdir())


def test_other_codes_keywords_are_noted_and_misspelt_ones_are_errors(capsys):
    make_simulation(make_grid(warpx_max_grid_size=32), max_steps=1).write_input_file("deck.ini")
    assert "warpx_max_grid_size" in capsys.readouterr().err
    with pytest.raises(TypeError, match="max_step"):
        make_simulation(max_step=1)


def test_a_failed_run_raises(capfd, monkeypatch):
    with pytest.raises(picmi.RunFailed, match="status 2"):
        make_simulation(fdetd_settings={"solver.order_z": 3}).step(1)
    assert "order_z" in capfd.readouterr().err
    monkeypatch.setenv("PATH", "")
    with pytest.raises(picmi.RunFailed, match="PATH"):
        make_simulation().step(1)


def test_names_and_folders_stay_text(tmp_path):
    names = ["e-", "E+", "all", "x]\n[laser]\na0 = 9 # $(touch made)"]
    folder = "--my run; touch made"
    sim = make_simulation(fdetd_directory=folder)
    for name in names:
        add_electrons(sim, picmi.UniformDistribution(1e20), name)
    sim.add_diagnostic(picmi.ParticleDiagnostic(period=1, write_dir="`touch made` *"))
    sim.step(1)
    sim.step(1)
    with h5py.File("`touch made` */hdf5/data00000002.h5") as dump:
        assert sorted(dump["data/2/particles"]) == sorted(names)
    assert "[laser]" not in Path(folder, "deck.ini").read_text()
    assert sorted(path.name for path in tmp_path.iterdir()) == [folder, "`touch made` *"]


@pytest.mark.parametrize(
    "change",
    [
        lambda sim: add_electrons(sim, picmi.AnalyticDistribution("open('made', 'w') and 1")),
        lambda sim: add_electrons(sim, picmi.AnalyticDistribution("1\n[laser]\na0 = 9")),
        lambda sim: add_electrons(sim, picmi.AnalyticDistribution("n0", n0="1\n[laser]")),
        lambda sim: add_electrons(sim, picmi.UniformDistribution("1\n[laser]")),
        lambda sim: add_electrons(sim, picmi.UniformDistribution(math.nan)),
        lambda sim: add_electrons(sim, picmi.FromFileDistribution("beam.h5\n[laser]")),
        lambda sim: sim.add_species(picmi.Species("N\n", charge_state=1), None),
        lambda sim: sim.fdetd_settings.update({"run.seed": "1\n[laser]"}),
        lambda sim: sim.fdetd_settings.update({"laser]\n[run.seed": 1}),
    ],
)
def test_text_that_is_no_value_never_reaches_a_deck(change, tmp_path):
    sim = make_simulation(max_steps=1)
    with pytest.raises(ValueError):
        change(sim)
        sim.write_input_file("deck.ini")
    assert not list(tmp_path.iterdir())
