"""Files that LASY wrote, against LASY's own figures. tests/files/make_lasy.py made both."""

import json
import shutil
import subprocess

import h5py
import numpy as np
import pytest
from pytest import approx
from scipy.constants import c, epsilon_0

from simulation import ROOT
from snapshots import Snapshot, unit_field

FILES = ROOT / "tests/files"
FIGURES = json.loads((FILES / "lasy.json").read_text())
WAVELENGTH, ENERGY, WAIST, TAU, AHEAD = 1e-6, 0.01, 8e-6, 20e-15, 200e-6
PEAK_FIELD = np.sqrt(2 * ENERGY / (epsilon_0 * (np.pi / 2) ** 1.5 * WAIST**2 * c * TAU))
ENVELOPE = ("laser.model=envelope", "grid.modes=1", "grid.nz=64")
MODELS = {"field": (), "envelope": ENVELOPE, "potential": ("laser.model=potential", "grid.modes=1")}
MESH = "data/0/meshes/laserEnvelope"


def deck(path):
    return f"""
[grid]
z_min = -20 um
z_max = 20 um
nz = 200
r_max = 48 um
nr = 24

[run]
steps = 0

[laser]
file = {path}
z = 0 um
"""


def deck_of(name):
    return deck(FILES / f"lasy-{name}.h5")


def refusal(folder, path, *overrides):
    (folder / "deck.ini").write_text(deck(path))
    command = ["fd-init", folder / "deck.ini", "--check", *(f"--set={override}" for override in overrides)]
    result = subprocess.run(command, capture_output=True, text=True, timeout=20, check=False)
    assert result.returncode == 2, result.stderr
    return result.stderr


@pytest.mark.parametrize(
    ("name", "model"),
    [(name, "field") for name in FIGURES]
    + [(name, "envelope") for name in FIGURES if "offset" not in name]
    + [("rt", "potential")],
)
def test_energy_waist_and_duration_are_those_of_lasy(simulate, name, model):
    run = simulate(deck_of(name), *MODELS[model], *["grid.modes=4"] * ("offset" in name))
    pulse, expected = Snapshot(run), FIGURES[name]
    assert run.scalars()["field_energy"] == approx(expected["energy"], rel=0.01)
    assert pulse.waist() == approx(expected["waist"], rel=0.01)
    assert pulse.duration() == approx(expected["duration"], rel=0.01, abs=0)
    centre = [1.2e-6, -1.6e-6, 0] if "offset" in name else [0, 0, 0]
    if "chirped" in name:
        assert pulse.chirp() == approx(-1 / (c * TAU) ** 2, rel=0.01)
        centre[2] = 0 if model == "field" else WAVELENGTH / (2 * np.pi)  # a = E / omega favours the red
    assert [pulse.mean(axis) for axis in (pulse.x, pulse.y, pulse.z)] == approx(centre, abs=0.02e-6)


@pytest.mark.parametrize(
    ("name", "vector"),
    [
        ("rt", np.array([0.6, 0.8]) * np.exp(0.7j)),
        ("rt-potential-circular", np.array([1, -1j]) / np.sqrt(2)),
        ("xyt-circular", np.array([1, 1j]) / np.sqrt(2)),
    ],
)
def test_polarization_and_phase_are_kept(simulate, name, vector):
    pulse = Snapshot(simulate(deck_of(name)))
    shape = np.exp(-((pulse.r / WAIST) ** 2) - (pulse.z / (c * TAU)) ** 2 + 2j * np.pi * pulse.z / WAVELENGTH)
    # Diffraction within the pulse's own length makes up 1.5%, and a potential's derivative 3%.
    assert pulse.distance_from(PEAK_FIELD * np.multiply.outer(vector, shape)) < 0.04


def test_an_envelope_keeps_the_phase_too(simulate):
    pulse = Snapshot(simulate(deck_of("rt"), *ENVELOPE, "laser.phase=0.2"))
    overlap = (pulse.amplitude * np.exp(-2j * np.pi * pulse.z / WAVELENGTH)).sum()
    assert np.angle(overlap) == approx(0.7 - 0.2, abs=0.01)


@pytest.mark.parametrize(
    ("model", "plane", "waist"),
    [("field", AHEAD, WAIST), ("envelope", -AHEAD, FIGURES["rt-propagated"]["waist_ahead"])],
)
def test_a_pulse_is_carried_from_the_plane_of_its_file(simulate, model, plane, waist):
    run = simulate(deck_of("rt-propagated"), *MODELS[model], f"laser.focus={plane}m")
    assert Snapshot(run).waist() == approx(waist, rel=0.01)
    assert run.scalars()["field_energy"] == approx(ENERGY, rel=0.01)


def test_energy_or_a0_rescales_a_file(simulate):
    assert simulate(deck_of("rt"), *ENVELOPE, "laser.energy=2J").scalars()["field_energy"] == approx(
        2, rel=0.01
    )
    for name, components in ("rt", 1), ("xyt-circular", 2):
        scalars = simulate(deck_of(name), *ENVELOPE, "laser.a0=2").scalars()
        energy = components * ENERGY * (2 * unit_field(WAVELENGTH) / PEAK_FIELD) ** 2
        assert (scalars["a0"], scalars["field_energy"]) == approx((2, energy), rel=0.01)


def test_too_few_modes_are_refused_unless_the_rest_is_dropped(simulate, tmp_path):
    path = FILES / "lasy-xyt-offset.h5"
    assert "at least 3 modes" in refusal(tmp_path, path)
    assert "model = field with 3 modes" in refusal(tmp_path, path, *ENVELOPE)
    # The round part of a Gaussian that lies d off the axis.
    x = (2e-6 / WAIST) ** 2
    energy = simulate(deck(path), *ENVELOPE, "laser.modes=1").scalars()["field_energy"]
    assert energy == approx(ENERGY * np.exp(-x) * np.i0(x), rel=0.01)


def test_a_state_resumes_without_its_file(simulate, tmp_path):
    path = shutil.copy(FILES / "lasy-rt.h5", tmp_path)
    whole, cut = (simulate(deck(path), *ENVELOPE, "run.steps=2", steps=steps) for steps in (2, 1))
    (tmp_path / "lasy-rt.h5").unlink()
    assert cut.resume().scalars() == whole.scalars()


def test_threads_change_no_bit(tmp_path, monkeypatch):
    (tmp_path / "deck.ini").write_text(deck_of("rt"))
    states = set()
    for threads in "13":
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        states.add(subprocess.check_output(["fd-init", tmp_path / "deck.ini"]))
    assert len(states) == 1


@pytest.fixture
def copy(tmp_path):
    return shutil.copyfile(FILES / "lasy-rt.h5", tmp_path / "damaged.h5")


@pytest.mark.parametrize(
    ("attribute", "value", "words"),
    [
        *(
            (name, None, name)
            for name in ("angularFrequency", "polarization", "gridSpacing", "axisLabels", "geometry")
        ),
        ("angularFrequency", np.nan, "angularFrequency"),
        ("polarization", [0.0, 0.0], "polarization"),
        ("gridSpacing", [0.0, 1e-6], "the axis t"),
        ("axisLabels", [b"r", b"z"], "the axis t is missing"),
        ("envelopeField", "intensity", "envelopeField"),
        ("unitSI", 0.0, "no light"),
    ],
)
def test_a_missing_or_bad_attribute_is_named(tmp_path, copy, attribute, value, words):
    with h5py.File(copy, "r+") as file:
        del file[MESH].attrs[attribute]
        if value is not None:
            file[MESH].attrs[attribute] = value
    message = refusal(tmp_path, copy)
    assert copy.name in message and words in message


@pytest.mark.parametrize(("value", "words"), [(0, "no light"), (np.inf, "not finite")])
def test_bad_samples_are_refused(tmp_path, copy, value, words):
    with h5py.File(copy, "r+") as file:
        file[MESH][...] = complex(value)
    message = refusal(tmp_path, copy)
    assert copy.name in message and words in message


def test_truncated_and_foreign_files_are_refused(tmp_path, copy):
    whole = copy.read_bytes()
    for length in 0, 100, len(whole) - 100:
        copy.write_bytes(whole[:length])
        assert copy.name in refusal(tmp_path, copy)
    h5py.File(copy, "w").close()
    assert "openPMD is missing" in refusal(tmp_path, copy)
    copy.unlink()
    assert copy.name in refusal(tmp_path, copy)


def test_a_late_weak_pulse_stays_behind(simulate, copy):
    """The main pulse is far from the middle of this file."""
    with h5py.File(copy, "r+") as file:
        samples, attributes = file[MESH][()], dict(file[MESH].attrs)
        del file[MESH]
        file[MESH] = np.concatenate([samples, *[0 * samples] * 9, samples / 10], axis=1)
        file[MESH].attrs.update(attributes)
    delay = c * 10 * samples.shape[1] * attributes["gridSpacing"][0]
    box = ("grid.z_min=-440um", "grid.z_max=440um", "grid.nz=440")
    pulse = Snapshot(simulate(deck(copy), *ENVELOPE, *box))
    assert pulse.mean(pulse.z < -delay / 2) == approx(1 / 101, rel=0.01)
