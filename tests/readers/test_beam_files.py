"""Beams from openPMD files. tests/files/make_beams.py says where the files and their figures come from."""

import json
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy.constants import c, e, m_e

from small_runs import UM, close_to, dump, view

FILES = Path(__file__).resolve().parents[1] / "files"
FIGURES = json.loads((FILES / "beams.json").read_text())
SPECIES = "data/4/particles/bunch"  # of fbpic.h5
NAMES = ["x", "y", "z", "ux", "uy", "uz", "w"]
DECK = """
[grid]
z_min = {z_min} um
z_max = {z_min} um + 40 um
nz = 32
r_max = 24 um
nr = 12
modes = 1
[run]
steps = 4
[beam.b]
file = {path}
"""


def bunch_in(path):
    """As openPMD-viewer reads it."""
    series = view(path)
    (name,) = series.avail_species
    return dict(zip(NAMES, series.get_particle(NAMES, name, iteration=series.iterations[-1]), strict=True))


def load(folder, path, *settings, z_min=-40):
    folder = folder / "loaded"
    folder.mkdir()
    return bunch_in(dump(folder, DECK.format(path=path, z_min=z_min), *(f"beam.b.{s}" for s in settings)))


def figures_of(bunch):
    def mean(values):
        return np.average(values, weights=bunch["w"])

    bunch = bunch | {"gamma": np.sqrt(1 + bunch["ux"] ** 2 + bunch["uy"] ** 2 + bunch["uz"] ** 2)}
    centred = {name: values - mean(values) for name, values in bunch.items()}
    figures = {"charge": -e * bunch["w"].sum()}
    for name in "x", "y", "z", "gamma":
        figures |= {f"mean_{name}": mean(bunch[name]), f"rms_{name}": np.sqrt(mean(centred[name] ** 2))}
    for name in "xy":
        x, u = centred[name], centred[f"u{name}"]
        figures[f"emittance_{name}"] = np.sqrt(mean(x * x) * mean(u * u) - mean(x * u) ** 2)
    return figures


@pytest.fixture
def copy(tmp_path):
    (tmp_path / "given").mkdir()
    return Path(shutil.copy(FILES / "fbpic.h5", tmp_path / "given" / "beam.h5"))


@pytest.mark.parametrize(
    ("code", "z_min", "settings"),
    [("fbpic", -40, []), ("wake-t", 460, []), ("warpx-layout", -40, ["species=beam"])],
)
def test_a_beam_has_the_figures_of_the_code_that_wrote_it(tmp_path, code, z_min, settings):
    loaded = load(tmp_path, FILES / f"{code}.h5", *settings, z_min=z_min)
    assert figures_of(loaded) == close_to(FIGURES[code], 0.01)


def test_our_own_bunch_feeds_the_next_run_unchanged(tmp_path):
    gaussian = "charge=5 pC\ncount=300\ngamma=80\nz=-20 um\nsigma_z=2 um\nsigma_r=2 um\nemittance=1 um"
    deck = DECK.replace("file = {path}", gaussian).format(z_min=-40)
    path = dump(tmp_path, deck, "beam.b.energy_spread=2%", steps=4)
    written, loaded = bunch_in(path), load(tmp_path, path)
    for name in NAMES:
        first, second = (bunch[name][np.argsort(bunch["ux"])] for bunch in (written, loaded))
        np.testing.assert_allclose(second, first, rtol=0, atol=1e-6 * np.abs(first).max())


def test_select_then_charge_and_z(tmp_path, copy):
    given = bunch_in(copy)
    expected = figures_of({name: values[given["uz"] > 200] for name, values in given.items()})
    loaded = load(tmp_path, copy, "select=uz > 200", "charge=3 pC", "z=-12 um")
    assert figures_of(loaded) == close_to(expected | {"charge": -3e-12, "mean_z": -12 * UM}, 1e-5)


def replace(file, name, **dataset):
    attributes = dict(file[name].attrs)
    del file[name]
    file.create_dataset(name, **dataset).attrs.update(attributes)


def test_other_units_types_and_names(tmp_path, copy):
    with h5py.File(copy, "r+") as file:
        species = file[SPECIES]
        for axis in "xyz":
            replace(species, f"position/{axis}", data=(species[f"position/{axis}"][()] / UM).astype(">f4"))
            species[f"position/{axis}"].attrs["unitSI"] = [UM]
            momentum = species[f"momentum/{axis}"][()] * species["weighting"][()] / (m_e * c)
            replace(species, f"momentum/{axis}", data=momentum, compression="gzip")
            species[f"momentum/{axis}"].attrs["unitSI"] = m_e * c
        species["momentum"].attrs["macroWeighted"] = 1
        file.attrs["particlesPath"] = "particles/"
        file.move(SPECIES, "data/4/particles/My bunch")
        file.create_group("data/10/particles")
    loaded = load(tmp_path, copy, "species=my_bunch", "iteration=4")
    assert figures_of(loaded) == close_to(FIGURES["fbpic"], 1e-5)


def attempt(path, *settings):
    words = ["fd-init", "-o", path.with_name("state.h5"), *(f"--set=beam.b.{s}" for s in settings)]
    deck = DECK.format(path=path, z_min=-40)
    return subprocess.run(words, input=deck, capture_output=True, text=True, errors="replace", timeout=20)


def assert_refused(path, words, *settings):
    result = attempt(path, *settings)
    assert result.returncode == 2 and path.name in result.stderr and words in result.stderr, result.stderr
    return result.stderr


@pytest.mark.parametrize("name", ["position/y", "momentum", "positionOffset/z", "weighting"])
def test_a_missing_record_is_named(copy, name):
    with h5py.File(copy, "r+") as file:
        del file[SPECIES][name]
    assert_refused(copy, name)


@pytest.mark.parametrize(
    ("name", "dataset", "words"),
    [
        ("position/y", {"data": np.zeros(399)}, "wrong shape"),
        ("position/y", {"data": np.zeros((400, 2))}, "wrong shape"),
        ("position/y", {"data": np.full(400, b"a")}, "wrong type"),
        ("position/y", {"data": np.full(400, np.nan)}, "not finite"),
        ("momentum/z", {"shape": 400, "dtype": "f8"}, "never written"),
        ("momentum/z", {"data": np.full(400, 200.0)}, "unitSI"),
        ("weighting", {"data": np.full(400, -1.0)}, "negative"),
        ("position/x", {"shape": 2**31, "dtype": "f8"}, "limit"),
    ],
)
def test_an_unusable_record_is_named(copy, name, dataset, words):
    with h5py.File(copy, "r+") as file:
        replace(file[SPECIES], name, **dataset)
    assert name in assert_refused(copy, words)


@pytest.mark.parametrize("name", ["openPMD", "particlesPath"])
def test_a_foreign_file_is_refused(copy, name):
    with h5py.File(copy, "r+") as file:
        del file.attrs[name]
    assert_refused(copy, f"{name} is missing")


@pytest.mark.parametrize("share", [0, 0.001, 0.3, 0.99])
def test_a_truncated_file_is_refused(copy, share):
    whole = copy.read_bytes()
    copy.write_bytes(whole[: int(share * len(whole))])
    assert_refused(copy, "")


@pytest.mark.parametrize(
    ("setting", "words"),
    [("species=ions", "one of: bunch"), ("iteration=3", "it has: 4"), ("particle=positron", "charge")],
)
def test_a_setting_that_the_file_cannot_meet(copy, setting, words):
    assert_refused(copy, words, setting)


def test_several_species_need_a_choice_and_an_empty_one_warns(copy):
    shutil.copy(FILES / "warpx-layout.h5", copy)
    assert_refused(copy, "one of: beam protons")
    result = attempt(copy, "species=protons", "particle=proton")
    assert result.returncode == 0 and "stays empty" in result.stderr
