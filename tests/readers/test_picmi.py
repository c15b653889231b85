"""fdetd.picmi, against theory, decks written by hand, and the classes of picmistandard."""

import copy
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
substeps = 2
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
ppc_z = 2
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
    sim = make_simulation()
    sim.add_diagnostic(picmi.ParticleDiagnostic(period=1))
    with pytest.raises(picmi.Unsupported, match="fdetd_launch"):
        sim.step(1)
    assert not list(Path().iterdir())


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


def test_each_class_of_the_standard_is_subclassed_or_refused():
    for name, standard in vars(picmistandard).items():
        if not name.startswith("PICMI_") or not getattr(standard, "__dict__", {}).get("__pydantic_fields__"):
            continue
        ours = getattr(picmi, name.removeprefix("PICMI_"))
        if ours.__name__ in picmi.__all__:
            assert issubclass(ours, standard)
        else:
            with pytest.raises(picmi.Unsupported, match=ours.__name__):
                ours()


def deck_of(sim):
    sim.write_input_file("deck.ini")
    return Path("deck.ini").read_text()


@pytest.mark.parametrize("keyword", ["momentum_spread_expressions", "warpx_momentum_spread_expressions"])
def test_a_momentum_spread_warms_the_plasma(keyword):
    sim = make_simulation(make_grid(number_of_cells=[32, 40]))
    add_electrons(sim, picmi.AnalyticDistribution("1e10", u=0.02, **{keyword: ["u * clight"] * 3}))
    assert np.std(particles_after(sim, 0, "ux", "uy", "uz"), axis=1) == close_to([0.02] * 3, 0.03)


def test_phi2_keeps_the_energy_and_lowers_the_peak():
    duration, fields = 3 * UM / c, []
    for phi2 in (0, duration**2):
        sim = make_simulation(make_grid(number_of_cells=[16, 640], upper_bound=[24 * UM, 40 * UM]))
        place = {"centroid_position": [0, 0, 20 * UM], "focal_position": [0, 0, 20 * UM]}
        sim.add_laser(make_laser(duration=duration, waist=8 * UM, phi2=phi2, **place))
        sim.add_diagnostic(picmi.FieldDiagnostic(sim.solver.grid, 1, ["E"]))
        sim.step(0)
        fields.append(read().get_field("E", "x", iteration=0)[0])
    assert np.sum(fields[1] ** 2) == close_to(np.sum(fields[0] ** 2), 0.01)
    assert abs(fields[1]).max() == close_to(abs(fields[0]).max() * 5**-0.25, 0.02)


def make_script(grid=(), laser=(), plasma=(), species=(), layout=(1, 4, 1), **keywords):
    sim = make_simulation(make_grid(**dict(grid)), max_steps=4, **keywords)
    sim.add_laser(make_laser(**dict(laser)))
    distribution = picmi.AnalyticDistribution("n0", **{"n0": 1e24} | dict(plasma))
    electrons = picmi.Species("electron", "e", initial_distribution=distribution, **dict(species))
    sim.add_species(electrons, picmi.GriddedLayout(layout))
    return sim


WARM = ["1e6"] * 3


@pytest.mark.parametrize(
    ("change", "arguments"),
    [
        ("grid.nz = 80", {"grid": {"number_of_cells": [8, 80]}}),
        ("grid.number_of_cells[1] = 80; grid.nr = 4", {"grid": {"number_of_cells": [4, 80]}}),
        ("grid.upper_bound[1] = 12e-6", {"grid": {"upper_bound": [8 * UM, 12e-6]}}),
        ("grid.bc_zmin = grid.bc_zmax = 'periodic'", {"grid": {"ends": "periodic"}}),
        ("laser.a0 = 2", {"laser": {"a0": 2}}),
        ("laser.E0 = 1e12", {"laser": {"a0": None, "E0": 1e12}}),
        ("laser.E0 = 1e12; laser.wavelength = 2e-6", {"laser": {"a0": None, "E0": 1e12, "wavelength": 2e-6}}),
        ("plasma.n0 = 3e24", {"plasma": {"n0": 3e24}}),
        ("plasma.user_defined_kw['n0'] = 3e24", {"plasma": {"n0": 3e24}}),
        ("plasma.warpx_momentum_spread_expressions = WARM", {"plasma": {"rms_velocity": [1e6] * 3}}),
        ("v = [0, 0, 0]; plasma.rms_velocity = v; v[:] = [1e6] * 3", {"plasma": {"rms_velocity": [1e6] * 3}}),
        ("sim.species[0].density_scale = 2", {"species": {"density_scale": 2}}),
        ("sim.species[0].particle_shape = 'cubic'", {"particle_shape": "cubic"}),
        ("sim.layouts[0].n_macroparticle_per_cell = np.array([2, 4, 3])", {"layout": [2, 4, 3]}),
        ("sim.warpx_particle_pusher_algo = 'higuera'", {"species": {"method": "Higuera-Cary"}}),
        ("sim.warpx_random_seed = 7", {"fdetd_settings": {"run.seed": 7}}),
    ],
)
def test_a_later_change_gives_the_deck_of_the_argument(change, arguments):
    sim = copy.deepcopy(make_script())
    before = deck_of(sim)
    parts = {"grid": sim.solver.grid, "laser": sim.lasers[0], "plasma": sim.species[0].initial_distribution}
    exec(change, {"sim": sim, "np": np, "WARM": WARM} | parts)
    assert before != deck_of(sim) == deck_of(make_script(**arguments))


def test_a_misspelt_attribute_is_refused():
    sim = make_script()
    plasma = sim.species[0].initial_distribution
    for part in (sim, sim.solver, sim.solver.grid, *sim.lasers, *sim.species, *sim.layouts, plasma):
        for name in ("desnity", "warpx_desnity"):
            with pytest.raises(ValueError, match=name):
                setattr(part, name, 1)


def test_a_multispecies_changes_only_through_its_species():
    sim = make_simulation()
    gas = picmi.MultiSpecies(["He", "electron"], ["he", "e"], [0, None], proportions=[1, 0])
    sim.add_species(gas, None)
    gas["he"].interactions.append(picmi.FieldIonization("ADK", *gas))
    assert "ionize_into = e" in deck_of(sim)
    with pytest.raises(ValueError, match="proportions"):
        gas.proportions = [1, 1]
    gas.proportions[1] = 1
    with pytest.raises(picmi.Unsupported, match="proportions"):
        deck_of(sim)


def test_a_change_between_steps_counts_or_is_refused(capfd):
    sim = make_script()
    sim.step(1)
    sim.lasers[0].a0 = 1
    with pytest.raises(picmi.RunFailed):
        sim.step(1)
    assert "a0" in capfd.readouterr().err
    sim.lasers[0].a0 = 0.5
    sim.species[0].density_scale = 2
    with pytest.raises(picmi.Unsupported, match="density"):
        sim.step(1)
    sim.species[0].density_scale = 1
    sim.fdetd_directory = "elsewhere"
    with pytest.raises(picmi.Unsupported, match="fdetd_directory"):
        sim.step(1)


def test_a_new_density_is_that_of_the_plasma_that_enters():
    sim = make_simulation(make_grid(moving_window_velocity=[0, c]))
    plasma = picmi.UniformDistribution(1e10, fill_in=True)
    add_electrons(sim, plasma)
    sim.step(0)
    plasma.density = 3e10
    z, w = particles_after(sim, 60, "z", "w")
    old, new = (w[abs(z - at * UM) < 0.5 * UM].sum() for at in (9, 17))  # 6 um ahead of the box was loaded
    assert new / old == close_to(3, 1e-5)


DISAGREEMENTS = {
    "a0 .* E0": {"laser": {"a0": 1, "E0": 1e12}},
    "number_of_cells and nz": {"grid": {"nz": 41}},
    "upper_bound_particles and zmax_particles": {
        "grid": {"upper_bound_particles": [8 * UM, 10 * UM], "zmax_particles": UM}
    },
    "cfl and time_step_size": {"time_step_size": 1e-17},
    "charge.* and charge_state": {"species": {"charge": -e, "charge_state": 1}},
    "rms_velocity and momentum_spread": {
        "plasma": {"rms_velocity": [2e6] * 3, "warpx_momentum_spread_expressions": WARM}
    },
    "two values of momentum_spread": {
        "plasma": {"momentum_spread_expressions": ["2e6"] * 3, "warpx_momentum_spread_expressions": WARM}
    },
    "directed_velocity and momentum_expressions": {
        "plasma": {"directed_velocity": [0, 0, 2e6], "momentum_expressions": WARM}
    },
    "method or warpx_particle_pusher_algo": {
        "species": {"method": "Boris"},
        "warpx_particle_pusher_algo": "vay",
    },
}


@pytest.mark.parametrize("pair", DISAGREEMENTS)
def test_two_arguments_that_disagree_are_refused(pair):
    with pytest.raises(ValueError, match=pair):
        deck_of(make_script(**DISAGREEMENTS[pair]))


def test_two_arguments_that_agree_to_rounding_are_taken():
    deck = deck_of(make_script(grid={"nz": 40}, laser={"a0": 1, "E0": 3.21e12}))
    assert "a0 = 0.9997" in deck


def test_arguments_may_be_positional_or_of_other_types():
    grid = picmi.CylindricalGrid(
        nr=np.int64(8), nz=40.0, rmax=8 * UM, zmin=0, zmax=10 * UM, n_azimuthal_modes=2,
        lower_boundary_conditions=(None, "open"), bc_rmax="reflective", bc_zmax="open",
    )  # fmt: skip
    solver = picmi.ElectromagneticSolver(grid, "PSATD", 16, 0.5, picmi.BinomialSmoother(1, True))
    sim = picmi.Simulation(solver, None, 4, fdetd_directory=Path("run"), warpx_random_fraction=None)
    sim.add_laser(make_laser(polarization_direction=np.array([1, 0, 0])))
    plasma = picmi.AnalyticDistribution("n0", n0=np.float64(1e24), warpx_density_min=0)
    electrons = picmi.Species(None, "e", None, "-q_e", "m_e", plasma)
    sim.add_species(electrons, picmi.GriddedLayout((1, 4, 1), grid))
    assert deck_of(sim) == deck_of(make_script())
    assert picmi.FieldDiagnostic(grid, 1, write_dir=Path("dumps"), step_max=np.inf).write_dir == "dumps"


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
    "warpx_new_physics": lambda sim: setattr(sim, "warpx_new_physics", True),
    "warpx_random_seed": lambda sim: picmi.Species("electron", warpx_random_seed=1),
    "warpx_density_max": lambda sim: picmi.AnalyticDistribution("1", warpx_density_max=0),
    "warpx_end_moving_window_step": lambda sim: make_grid(warpx_end_moving_window_step=0),
    "warpx_momentum_spread_expressions": with_plasma(
        picmi.AnalyticDistribution("1", warpx_momentum_spread_expressions=["1e9 * z"] * 3)
    ),
    "galilean_velocity": lambda sim: setattr(sim.solver, "galilean_velocity", [0, c / 2]),
    "boundary_conditions_particles": lambda sim: setattr(sim.solver.grid, "bc_rmax_particles", "reflective"),
    "PICMI_UniformDistribution": with_plasma(picmistandard.PICMI_UniformDistribution(density=1)),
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
