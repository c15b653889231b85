"""A boosted run gives the laboratory's output: against the unboosted run, and against theory."""

import h5py
import numpy as np
import pytest
from scipy.constants import c, e, epsilon_0, m_e

from boosted import (
    BEAM_WAKE,
    assert_same_bunch,
    bunch,
    check,
    chosen_gamma,
    rms_distance,
    table,
    wake_distance,
)
from simulation import Simulation, by_precision, tool

BOOSTED = "solver.boost=3"


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    """The beam-driven wake, unboosted and boosted."""
    folder = tmp_path_factory.mktemp("pair")
    (folder / "ids.txt").write_text("2\n34\n66\n")  # the witness's first three
    changes = [
        "output.select=uz > 100 && uz < 500",
        f"output.track={folder}/ids.txt",
        "output.fields=E B J rho",
    ]
    return [
        Simulation(folder / f"{gamma}", BEAM_WAKE, [*changes, f"solver.boost={gamma}"], None)
        for gamma in (1, 3)
    ]


def layout(path):
    """All that a dump holds but its arrays' values, and its particles' number."""
    found = {}

    def note(name, node):
        counts = "particles" in name
        found[name] = {key: np.asarray(value).tolist() for key, value in node.attrs.items() if key != "shape"}
        found[name]["shape"] = None if counts else getattr(node, "shape", None)

    with h5py.File(path) as file:
        file.visititems(note)
    return found


def test_dumps_have_the_unboosted_files_times_grid_and_records(pair):
    lab, boosted = (run.series() for run in pair)
    assert [dump.path.split("/")[-1] for dump in boosted] == [dump.path.split("/")[-1] for dump in lab]
    assert len(lab) == 3
    for ours, theirs in zip(boosted, lab, strict=True):
        assert layout(ours.path) == layout(theirs.path)


@pytest.mark.parametrize("name", ["E/z", "E/r", "B/t", "J/z", "J/r", "rho"])
def test_every_mesh_is_the_laboratorys(pair, name):
    lab, boosted = (run.series()[-1].mesh(name) for run in pair)
    assert rms_distance(boosted, lab) < (0.02 if name[0] in "EB" else 0.06)


def test_a_beam_driven_witness_is_the_unboosted_one(pair):
    lab, boosted = (bunch(run, "witness") for run in pair)
    assert lab["bunch_energy"] > 105e6 * e
    assert_same_bunch(boosted, lab)
    assert boosted["bunch_energy_spread"] == pytest.approx(lab["bunch_energy_spread"], rel=0.03, abs=0)
    assert boosted["gauss_residual"] < by_precision(1e-11, 1e-3)


def test_each_particle_is_in_each_snapshot_once_where_the_unboosted_run_has_it(pair):
    for lab, boosted in zip(*(run.series() for run in pair), strict=True):
        orders = [np.argsort(dump.particle("witness/id")) for dump in (lab, boosted)]
        for name, tolerance in {
            "id": 0,
            "position/x": 0.1e-6,
            "position/z": 0.01e-6,
            "momentum/z": 0.5 * m_e * c,
        }.items():
            theirs, ours = (
                dump.particle(f"witness/{name}")[order]
                for dump, order in zip((lab, boosted), orders, strict=True)
            )
            assert np.sqrt(np.mean((ours.astype(float) - theirs) ** 2)) <= tolerance, name


def test_scalars_have_the_unboosted_rows_and_the_bunch_in_each(pair):
    lab, boosted = (table(run.state.parent / "scalars.tsv") for run in pair)
    assert boosted.dtype.names == lab.dtype.names
    assert np.array_equal(boosted["step"], lab["step"])
    assert np.array_equal(boosted["time"], lab["time"])
    for name in ("bunch_charge", "bunch_energy", "bunch_emittance_x", "species.driver.kinetic_energy"):
        assert boosted[name] == pytest.approx(lab[name], rel=0.01, abs=0), name
    at_dumps = lab["step"] % 600 == 0
    assert np.isnan(boosted["field_energy"][~at_dumps]).all()
    for name in (
        "field_energy",
        "species.plasma.charge",
        "species.plasma.kinetic_energy",
        "species.plasma.lost_charge",
    ):
        assert boosted[name][at_dumps][1:] == pytest.approx(lab[name][at_dumps][1:], rel=0.1, abs=0), name


def test_orbits_are_the_laboratorys(pair):
    lab, boosted = (table(run.state.parent / "orbits.tsv") for run in pair)
    assert len(lab) == 3 * 121
    for name in ("step", "time", "id"):
        assert np.array_equal(boosted[name], lab[name])
    for name, tolerance in {"x": 0.03, "ux": 0.03, "zeta": 1e-4, "gamma": 3e-3}.items():
        assert rms_distance(boosted[name], lab[name]) < tolerance, name


def test_the_electrons_density_is_the_laboratorys_and_never_positive(simulate):
    run = simulate(BEAM_WAKE, BOOSTED, "beam.driver.charge=600pC", "run.distance=1mm")
    rho = run.series()[-1].mesh("rho")[0]
    ambient = -e * 7e22
    assert rho.max() <= 0
    assert rho[:24, -1] == pytest.approx(ambient, rel=0.01)
    assert abs(rho[5:8, 28:32]).max() < 0.02 * abs(ambient)  # the bubble


def test_plasma_that_stays_behind_or_moves_backward_is_in_the_snapshots(simulate):
    """With slices as close as the laboratory's, its particles show the wake."""
    lab, boosted = (
        simulate(
            BEAM_WAKE,
            change,
            "run.distance=0.8mm",
            "species.plasma.slice_spacing=1.25um",
            "species.plasma.ppc_r=1",
        ).series()[-1]
        for change in ("solver.boost=1", "solver.boost=2")
    )

    def sums(dump):
        weight, uz = dump.particle("plasma/weighting"), dump.particle("plasma/momentum/z") / (m_e * c)
        return weight.sum(), weight @ np.minimum(uz, 0), weight @ np.maximum(uz, 0)

    assert sums(lab)[1] < 0
    assert sums(boosted) == pytest.approx(sums(lab), rel=0.03)
    assert len(set(boosted.particle("plasma/id"))) == len(boosted.particle("plasma/id"))


SHORT = "run.distance=1.2mm"


def test_plasma_in_the_box_at_step_0_is_named(tmp_path):
    assert (
        "plasma in the box at step 0"
        in check(tmp_path, BEAM_WAKE, BOOSTED, "species.plasma.profile=1").stderr
    )
    assert check(tmp_path, BEAM_WAKE, BOOSTED).stderr == ""


def test_a_table_is_read_in_the_laboratorys_z(simulate, tmp_path):
    (tmp_path / "ramp.csv").write_text("z (um),n\n0,0\n400,1\n9000,1\n")
    by_table = simulate(
        BEAM_WAKE,
        SHORT,
        BOOSTED,
        "species.plasma.profile=1",
        f"species.plasma.profile_file={tmp_path}/ramp.csv",
    )
    assert wake_distance(by_table.series()[-1], simulate(BEAM_WAKE, SHORT, BOOSTED).series()[-1]) < 1e-4


def test_mobile_ions_with_another_count_per_cell_stay_quiet_at_the_plasmas_edge(simulate):
    ions = """
[species.ions]
particle = proton
density = 7e16 cm^-3
profile = interp(z, 0, 0, 400 um, 1)
r_max = 70 um
ppc_z = 3
ppc_r = 1
"""
    lab, boosted = (simulate(BEAM_WAKE + ions, SHORT, change) for change in ("solver.boost=1", BOOSTED))
    name = "species.ions.kinetic_energy"
    assert boosted.scalars()[name] == pytest.approx(lab.scalars()[name], rel=0.05, abs=0)
    assert wake_distance(boosted.series()[-1], lab.series()[-1]) < 0.02
    undriven = BEAM_WAKE[: BEAM_WAKE.index("[beam.driver]")] + ions
    assert simulate(undriven, BOOSTED).scalars()["field_energy"] == 0


VACUUM = """
[grid]
z_min = -24 um
z_max = 0 um
nz = 48
r_max = 24 um
nr = 48
modes = 1
window = 1
[solver]
cfl = 1
boost = 8
[run]
distance = 1 mm
[beam.bunch]
charge = 30 pC
count = 4000
energy = 1 GeV
z = -12 um
focus = 0.5 mm
sigma_z = 1.8 um
sigma_r = 1.5 um
emittance = 1 um
[output]
every = 1000
select = 1
"""


def test_a_bunch_that_drifts_in_vacuum_keeps_its_emittance(simulate):
    """2 kA, and light crosses 8 rows in a step."""
    rows = table(simulate(VACUUM).state.parent / "scalars.tsv")
    for name in ("bunch_emittance_x", "bunch_emittance_y"):
        assert rows[name] == pytest.approx(rows[name][0], rel=5e-3, abs=0)
        assert rows[name][0] == pytest.approx(1e-6, rel=0.02)
    assert rows["bunch_energy_spread"].max() < 0.05e6 * e


def test_a_tightly_focused_beam_reaches_its_focus_as_it_would_unboosted(simulate):
    """Its beta function is 100 um, and the frame's first slice reaches 3 mm upstream."""
    tight = [
        "beam.bunch.energy=100MeV",
        "beam.bunch.sigma_r=0.5um",
        "beam.bunch.emittance=0.5um",
        "beam.bunch.charge=1pC",
    ]
    start, focus = simulate(VACUUM, *tight, "beam.bunch.focus=488um", "run.distance=0.5mm").series()
    gamma = 1 + 100e6 * e / (m_e * c**2)
    assert np.std(start.particle("bunch/position/x")) == pytest.approx(
        np.hypot(0.5e-6, 0.5e-3 / gamma), rel=0.01
    )
    x, ux = focus.particle("bunch/position/x"), focus.particle("bunch/momentum/x") / (m_e * c)
    assert len(x) == 4000
    assert np.std(x) == pytest.approx(np.sqrt(0.25e-12 + (1.8e-6 / gamma) ** 2), rel=0.02)
    assert np.sqrt(np.linalg.det(np.cov(x, ux))) == pytest.approx(0.5e-6, rel=0.02)
    assert np.mean(focus.particle("bunch/momentum/z")) / (m_e * c) == pytest.approx(gamma, rel=1e-3)


def test_a_plasma_lens_with_hard_edges_focuses_as_optics_says(simulate):
    gradient, length = 30e3, 1e-3  # T/m, m
    lens = f"[external]\nBt = -{gradient} T/m * r * (z > 0.2 mm && z < 1.2 mm)\n"
    beam = [
        "beam.bunch.charge=0.01pC",
        "beam.bunch.energy=100MeV",
        "beam.bunch.sigma_r=4um",
        "beam.bunch.emittance=0.1um",
    ]
    first, *_, last = simulate(
        VACUUM + lens, *beam, "solver.boost=5", "run.distance=1.5mm", "output.every=3000"
    ).series()
    x, px, pz, z = (
        first.particle(f"bunch/{name}")[np.argsort(first.particle("bunch/id"))]
        for name in ("position/x", "momentum/x", "momentum/z", "position/z")
    )
    k, slope = np.sqrt(e * gradient / pz), px / pz
    x = x + slope * (0.2e-3 - z)
    slope = slope * np.cos(k * length) - x * k * np.sin(k * length)
    assert (
        rms_distance(last.particle("bunch/momentum/x")[np.argsort(last.particle("bunch/id"))], slope * pz)
        < 5e-3
    )


def test_an_external_field_has_the_laboratorys_time(simulate):
    """A wave that keeps pace with the bunch gives each particle the field at its place in the window."""
    wave = "[external]\nEz = -10 GV/m * sin((z - c * t) / 8 um)\n"
    first, last = simulate(
        VACUUM + wave, "beam.bunch.charge=0.01pC", "solver.boost=4", "run.distance=0.5mm"
    ).series()
    before, after = (np.argsort(dump.particle("bunch/id")) for dump in (first, last))
    gain = last.particle("bunch/momentum/z")[after] - first.particle("bunch/momentum/z")[before]
    assert (
        rms_distance(gain, e * 10e9 * np.sin(first.particle("bunch/position/z")[before] / 8e-6) * last.t)
        < 2e-3
    )


LASER_WAKE = """
[grid]
z_min = -24 um
z_max = 0 um
nz = 240
r_max = 36 um
nr = 16
window = 1
[solver]
cfl = 1
boost = 5
[run]
distance = 200 um
[laser]
a0 = 0.05
waist = 12 um
length = 3 um
z = -8 um
focus = 192 um
[species.electrons]
density = 4e18 cm^-3
profile = interp(z, 0, 0, 100 um, 1)
ppc_z = 1
ppc_r = 2
"""


def test_a_boosted_linear_wake_matches_theory(simulate):
    run = simulate(LASER_WAKE, "grid.nr=36")
    dump, figures = run.dump(), run.scalars()
    kp, length = np.sqrt(4e24 * e**2 / (epsilon_0 * m_e)) / c, 3e-6
    amplitude = (
        m_e * c**2 / e * kp**2 * 0.05**2 / 4 * np.sqrt(np.pi / 2) * length * np.exp(-((kp * length) ** 2) / 8)
    )
    behind = dump.z < figures["centroid"] - 2 * length
    theory = amplitude * np.exp(-2 * (dump.r[0] / 12e-6) ** 2) * np.cos(kp * (dump.z - figures["centroid"]))
    assert rms_distance(dump.mesh("E/z")[0, 0, behind], theory[behind]) < 0.02
    k0 = 2 * np.pi / 0.8e-6
    delay = (192e-6 - 50e-6) * kp**2 / (2 * k0**2)  # in vacuum it would be at its focus
    assert 192e-6 - figures["centroid"] == pytest.approx(delay, rel=0.02)
    assert figures["gauss_residual"] < by_precision(1e-11, 1e-3)


def test_a_boosted_pulse_in_vacuum_reaches_its_focus(simulate):
    vacuum = LASER_WAKE[: LASER_WAKE.index("[species")]
    figures = simulate(vacuum, "solver.boost=10", "grid.r_max=48um", "grid.nr=24").scalars()
    assert figures["a0"] == pytest.approx(0.05, rel=5e-3)
    assert figures["laser_waist"] == pytest.approx(12e-6, rel=5e-3)
    assert figures["laser_wavelength"] == pytest.approx(0.8e-6, rel=5e-3)


def test_a_boosted_pulse_ionizes_the_gas_that_it_would_unboosted(simulate):
    gas = """
[species.gas]
particle = N
charge_state = 5
ionize_into = freed
density = 1e15 cm^-3
profile = z > 0 && z < 10 um
r_max = 8 um
slice_spacing = 0.1 um
ppc_r = 4
[species.freed]
density = 0
"""
    deck = LASER_WAKE[: LASER_WAKE.index("[species")] + gas
    changes = ["laser.a0=2", "laser.focus=0um", "run.distance=24um"]
    lab, boosted = (bunch(simulate(deck, *changes, f"solver.boost={gamma}"), "freed") for gamma in (1, 3))
    assert lab["bunch_charge"] < 0
    assert boosted["bunch_charge"] == pytest.approx(lab["bunch_charge"], rel=0.05, abs=0)


WARM = """
[grid]
z_min = -16 um
z_max = 0 um
nz = 64
r_max = 16 um
nr = 16
window = 1
[solver]
cfl = 1
[run]
distance = 20 mm
[species.electrons]
density = 1e18 cm^-3
temperature = 100 eV
r_max = 14 um
ppc_z = 2
ppc_r = 2
[output]
every = 20000
"""


@pytest.mark.parametrize("wall", ["absorbing", "reflecting"])
def test_warm_plasma_does_not_grow_at_the_largest_gamma_that_auto_allows(simulate, tmp_path, wall):
    boundary = f"grid.r_boundary={wall}"
    gamma = chosen_gamma(tmp_path, WARM, boundary, "run.distance=10m")
    assert gamma >= 4
    length = 16e-6 * 2 * gamma**2 * 8
    every = round(length / 0.25e-6 / 4)
    run = simulate(WARM, boundary, f"solver.boost={gamma}", f"run.steps={4 * every}", f"output.every={every}")
    rows = table(run.state.parent / "scalars.tsv")
    rows = rows[np.isfinite(rows["field_energy"])][1:]
    thermal = 1.5 * 100 * e * 1e24 * np.pi * 14e-6**2 * 16e-6
    assert rows["kinetic_energy"].mean() == pytest.approx(thermal, rel=0.2)
    assert rows["field_energy"][-1] < 2 * rows["field_energy"][0]
    assert "warning" not in tool("fd-diag", "info", run.state)


SHORT_FEATURES = {
    "ramp": ("", ["species.plasma.profile=interp(z, 0, 0, 90um, 1)"]),
    "dopant": (
        "[species.dopant]\nparticle = proton\ndensity = 1e15 cm^-3\nprofile = z > 1 mm && z < 1.09 mm\n",
        [],
    ),
    "lens": ("[external]\nBt = -1 kT/m * r * (z > 1 mm && z < 1.09 mm)\n", []),
}


@pytest.mark.parametrize("feature", SHORT_FEATURES)
def test_a_short_feature_lowers_auto_and_warns_of_a_given_gamma(tmp_path, feature):
    more, changes = SHORT_FEATURES[feature]
    gamma = chosen_gamma(tmp_path, BEAM_WAKE + more, "run.distance=20mm", *changes)
    assert 1 < gamma < chosen_gamma(tmp_path, BEAM_WAKE, "run.distance=20mm")
    assert 2.5 / (1 - np.sqrt(1 - gamma**-2)) <= 90 / 4
    assert "must span 4 cells" in check(tmp_path, BEAM_WAKE + more, BOOSTED, *changes).stderr


def test_a_bubble_limits_the_rows_that_light_crosses(tmp_path):
    assert chosen_gamma(tmp_path, BEAM_WAKE, "run.distance=20mm", "solver.cfl=1") == 2
    assert "drives a bubble" in check(tmp_path, BEAM_WAKE, BOOSTED, "solver.cfl=1").stderr


def test_check_gives_the_gamma_its_limit_and_the_time_saved(tmp_path):
    report = check(tmp_path, BEAM_WAKE, "solver.boost=auto", "run.distance=20mm")
    for words in ("(auto)", "limit", "time saved"):
        assert words in report.stdout
    assert report.stderr == ""


def test_auto_leaves_what_cannot_be_boosted_in_the_laboratory_and_says_why(tmp_path):
    assert chosen_gamma(tmp_path, LASER_WAKE, "laser.direction=-z") == 1
    assert "backward pulse" in check(tmp_path, LASER_WAKE, "solver.boost=auto", "laser.direction=-z").stderr


def test_a_boosted_bunch_of_too_few_particles_draws_a_warning(simulate):
    run = simulate(BEAM_WAKE, BOOSTED, SHORT, "output.select=abs(uz) > 0.05 && gamma < 20")
    assert "slice_spacing" in tool("fd-diag", "info", run.state)
