"""The envelope and the potential, boosted and from an antenna."""

import json

import h5py
import numpy as np
import pytest
from scipy.constants import c, e

from boosted import assert_same_bunch, bunch, rms_distance, wake_distance
from simulation import by_precision, tool

STAGE = """
[grid]
z_min = -32 um
z_max = 0 um
nz = 64
r_max = 48 um
nr = 32
modes = 1
window = 1
[solver]
cfl = 1
[run]
distance = 0.9 mm
[laser]
model = envelope
a0 = 1.3
waist = 12 um
length = 4 um
z = -10 um
focus = 100 um
[species.electrons]
density = 3e18 cm^-3
profile = interp(z, 0, 0, 100 um, 1) * (1 + 0.2 * (r / 12 um)^2)
r_max = 36 um
ppc_z = 1
[beam.witness]
charge = 0.1 pC
count = 1000
energy = 200 MeV
z = -22 um
sigma_z = 0.7 um
sigma_r = 1.6 um
emittance = 1 um
[output]
every = 600
"""


def potential(dump):
    """With its carrier, as that is each run's own."""
    with h5py.File(dump.path) as file:
        mesh = file[dump.meshes + "laserEnvelope"]
        return mesh[0] * np.exp(1j * mesh.attrs["angularFrequency"] * (dump.z / c - dump.t))


def test_a_pulse_that_turns_red_drives_the_unboosted_wake_and_witness(simulate):
    lab, boosted = simulate(STAGE), simulate(STAGE, "solver.boost=3")
    ours, theirs = bunch(boosted, "witness"), bunch(lab, "witness")
    with h5py.File(boosted.state) as state:
        assert state.attrs["carrier_shift"] < 0
    for name in ("a0", "laser_energy", "laser_wavelength", "bunch_energy"):
        assert ours[name] == pytest.approx(theirs[name], rel=0.01, abs=0), name
    assert_same_bunch(ours, theirs)
    assert ours["gauss_residual"] < by_precision(1e-11, 1e-3)
    for dump, expected in list(zip(boosted.series(), lab.series(), strict=True))[1:]:
        assert wake_distance(dump, expected) < 0.03
        assert rms_distance(abs(potential(dump)), abs(potential(expected))) < 0.01
        assert rms_distance(dump.mesh("rho"), expected.mesh("rho")) < 0.01


@pytest.mark.parametrize(("gamma", "ripples"), [(6, False), (8, True)])
def test_a_pulse_that_focuses_into_a_bubble_is_named_if_light_crosses_over_2_rows(simulate, gamma, ripples):
    run = simulate(STAGE, f"solver.boost={gamma}", "laser.a0=1.9", "run.distance=0.6mm", "output.every=200")
    assert ("its bubble ripple" in tool("fd-diag", "info", run.state)) == ripples


def test_a_slice_is_the_same_with_thin_end_layers(tmp_path):
    """Only a window at c has them."""
    (tmp_path / "deck.ini").write_text(STAGE)

    def slice_figures(window):
        changes = ("--set=solver.boost=3", "--set=solver.cfl=0.93", f"--set=grid.window={window}")
        tool("fd-run", tmp_path / "deck.ini", "-d", tmp_path / window, "-n", 150, *changes)
        return json.loads(tool("fd-diag", "scalars", tmp_path / window / "state.h5", "--json"))

    thin, thick = slice_figures("1"), slice_figures("0.9999999")
    for name in ("centroid", "laser_waist", "laser_energy", "kinetic_energy"):
        assert thin[name] == pytest.approx(thick[name], rel=1e-3, abs=0), name


THIN_PLASMA = """
[grid]
z_min = -320 um
z_max = 0 um
nz = 80
r_max = 600 um
nr = 24
modes = 1
window = 1
[solver]
cfl = 0.3
[run]
distance = 300 mm
[laser]
model = envelope
a0 = 0.8
waist = 150 um
length = 40 um
z = -100 um
focus = 30 mm
[species.electrons]
density = 1e16 cm^-3
profile = interp(z, 0, 0, 40 mm, 1) * (1 + 0.5 * (r / 150 um)^2)
r_max = 400 um
ppc_z = 1
[beam.witness]
charge = 0.1 pC
count = 1000
energy = 500 MeV
z = -235 um
sigma_z = 5 um
sigma_r = 15 um
emittance = 20 um
"""


def test_rounding_leaves_the_witness_alone_at_gamma_30(simulate):
    """It matters in single precision, as rounding grows with the square of gamma."""
    slow, fast = (bunch(simulate(THIN_PLASMA, f"solver.boost={gamma}"), "witness") for gamma in (10, 30))
    assert slow["bunch_energy"] > 1.3 * 500e6 * e
    assert_same_bunch(fast, slow)
    for name in ("bunch_energy", "a0"):
        assert fast[name] == pytest.approx(slow[name], rel=0.01, abs=0), name


VACUUM = STAGE[: STAGE.index("[species")] + "[output]\nevery = 10000\n"
MODELS = {
    "envelope": ["laser.gdd=1fs^2"],  # which loads the exact pulse, not the paraxial one
    "circular envelope": ["laser.polarization=circular", "laser.gdd=20fs^2", "laser.phase=1"],
    "potential": ["laser.model=potential", "grid.nz=320", "grid.nr=16"],
}


@pytest.mark.parametrize("model", MODELS)
def test_a_boosted_pulse_in_vacuum_is_the_unboosted_one(simulate, model):
    """With its phase."""
    lab, boosted = (
        simulate(VACUUM, *MODELS[model], "run.distance=100um", f"solver.boost={gamma}") for gamma in (1, 4)
    )
    assert rms_distance(potential(boosted.series()[-1]), potential(lab.series()[-1])) < 0.01
    assert boosted.scalars()["laser_energy"] == pytest.approx(lab.scalars()["laser_energy"], rel=2e-3)


@pytest.mark.parametrize("model", [*MODELS, "backward potential"])
def test_an_antenna_emits_the_loaded_pulse_to_one_side(simulate, model):
    backward = [*MODELS["potential"], "laser.direction=-z", "laser.z=12um", "laser.focus=-100um"]
    changes = ["grid.window=0", "grid.z_min=-24um", "grid.z_max=24um", "run.distance=24um", "laser.z=-12um"]
    changes += [*MODELS.get(model, backward), f"grid.nz={480 if 'potential' in model else 96}"]
    loaded, emitted = simulate(VACUUM, *changes), simulate(VACUUM, *changes, "laser.antenna=0um")
    for name in ("a0", "laser_waist", "laser_energy"):
        assert emitted.scalars()[name] == pytest.approx(loaded.scalars()[name], rel=5e-3), name
    dump = emitted.series()[-1]
    assert rms_distance(potential(dump), potential(loaded.series()[-1])) < 0.01
    energy = dump.ring_area @ abs(potential(dump)) ** 2
    assert energy[dump.z * (-1 if "backward" in model else 1) < -1e-6].sum() < 1e-4 * energy.sum()


def test_a_boosted_envelope_ionizes_the_gas_that_it_would_unboosted(simulate):
    gas = """
[species.gas]
particle = N
charge_state = 5
ionize_into = freed
density = 1e15 cm^-3
profile = z > 0 && z < 10 um
r_max = 9 um
slice_spacing = 0.02 um
ppc_r = 8
[species.freed]
density = 0
"""
    changes = ["laser.a0=2", "laser.focus=0um", "run.distance=28um"]
    lab, boosted = (
        bunch(simulate(VACUUM + gas, *changes, f"solver.boost={gamma}"), "freed") for gamma in (1, 1.5)
    )
    assert lab["bunch_charge"] < 0
    assert boosted["bunch_charge"] == pytest.approx(lab["bunch_charge"], rel=0.05, abs=0)
