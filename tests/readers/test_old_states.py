"""The states of tests/states, which earlier releases wrote, open whole and carry on."""

import json
import shutil
import subprocess
from pathlib import Path

import h5py
import hdf5plugin  # noqa: F401
import numpy as np
import pytest

from small_runs import tool

STATES = Path(__file__).resolve().parents[1] / "states"
OLD_STATES = sorted(STATES.glob("*.h5"))
BOOSTED = STATES / "v2-double-boosted.h5"
UNBOOSTED = [path for path in OLD_STATES if path != BOOSTED]
GROUPS = (
    "fields",
    "current",
    "raw_current",
    "wall_memory",
    "wall_plasma",
    "envelope",
    "susceptibility",
    "background",
    "species",
)


def bits(path):
    with h5py.File(path) as file:
        return file.attrs["float_bits"]


def physical_datasets(path):
    """By name, with each position's rest added in."""
    found = {}
    with h5py.File(path) as file:
        names = []
        file.visit(names.append)
        for name in names:
            if isinstance(file[name], h5py.Dataset) and name.startswith(GROUPS):
                found[name] = file[name][...].astype(float)
    for name in [name for name in found if name.endswith("_rest")]:
        found[name.removesuffix("_rest")] += found.pop(name)
    return found


def twin_of(old, folder):
    """Today's state of the same deck and stage, with the old numbers put in by h5py. The scheme that made
    them has been corrected since, but all else must carry on alike."""
    with h5py.File(old) as file:
        step, mid_step = file.attrs["step"], "raw_current" in file
    deck, path = STATES / f"{old.stem.split('-')[-1]}.ini", folder / "twin.h5"
    tool("fd-run", deck, "-n", str(step), "-d", folder / "start", "--set=solver.current=midpoint")
    tool(
        "fd-run", folder / "start/state.h5", "-n", "0", "-d", folder / "start", "--set=solver.current=sloped"
    )
    state = (folder / "start/state.h5").read_bytes()
    path.write_bytes(tool("fd-deposit", stdin=tool("fd-push", stdin=state)) if mid_step else state)
    numbers = physical_datasets(old)
    with h5py.File(path, "r+") as file:
        for name in physical_datasets(path):
            file[name][...] = numbers.get(name, 0)
            if f"{name}_rest" in file:
                file[f"{name}_rest"][...] = numbers[name] - file[name][...]
    return path


def test_there_are_states():
    assert len(OLD_STATES) >= 2


@pytest.mark.parametrize("old", OLD_STATES, ids=lambda path: path.stem)
def test_every_value_is_read(old, tmp_path):
    tool("fd-run", old, "-n", "0", "-d", tmp_path)
    new = tmp_path / "state.h5"
    before, after = physical_datasets(old), physical_datasets(new)
    assert np.abs(before["fields/Er"]).max() > 0
    assert len(before["species/electrons/id"]) > 0
    for name, values in before.items():
        if bits(new) >= bits(old):
            np.testing.assert_array_equal(after[name], values, err_msg=name)
        else:
            digits = 2**-47 if name.endswith(("/x", "/y", "/z")) else 2**-24
            np.testing.assert_allclose(after[name], values, rtol=digits, atol=2**-126, err_msg=name)


@pytest.mark.parametrize("old", UNBOOSTED, ids=lambda path: path.stem)
def test_it_ends_as_a_new_state_with_its_numbers_does(old, tmp_path):
    tool("fd-run", old, "-d", tmp_path / "resumed")
    tool("fd-run", twin_of(old, tmp_path), "-d", tmp_path / "whole")
    resumed, whole = tmp_path / "resumed/state.h5", tmp_path / "whole/state.h5"
    tolerance = "1e-10" if bits(old) == bits(whole) == 64 else "1e-4"
    tool("fd-diag", "compare", resumed, whole, "--tolerance", tolerance)


@pytest.mark.parametrize("old", UNBOOSTED, ids=lambda path: path.stem)
def test_it_goes_on_with_the_default_current_and_keeps_gauss_s_law(old, tmp_path):
    def end(folder, *options):
        tool("fd-run", old, "-d", tmp_path / folder, *options)
        return json.loads(tool("fd-diag", "scalars", tmp_path / folder / "state.h5", "--json"))

    default, sloped, kicked = (
        end("a"),
        end("b", "--set=solver.current=sloped"),
        end("c", "--set=solver.current=midpoint"),
    )
    assert default == sloped != kicked
    assert default["gauss_residual"] < max(1e-12, 3 * kicked["gauss_residual"])


def test_ionization_a_table_and_tracking_go_on_without_the_files_of_the_deck(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(STATES / "v1-double-doped.h5", "old.h5")
    tool("fd-run", "old.h5", "-d", "resumed")
    tool("fd-run", twin_of(STATES / "v1-double-doped.h5", tmp_path), "-d", "whole")

    before, after = physical_datasets("old.h5"), physical_datasets("resumed/state.h5")
    states = "species/nitrogen/charge_state"
    assert len(set(before[states])) > 2
    assert after[states].sum() > before[states].sum()
    assert after["species/electrons/id"].max() > before["species/electrons/id"].max()  # from the stored table
    tolerance = 1e-10 if bits("resumed/state.h5") == 64 else 1e-4
    tool("fd-diag", "compare", "resumed/state.h5", "whole/state.h5", "--tolerance", str(tolerance))

    resumed, whole = (
        np.genfromtxt(f"{folder}/orbits.tsv", names=True, dtype=None, encoding="utf-8")
        for folder in ("resumed", "whole")
    )
    whole = whole[whole["step"] >= resumed["step"][0]]
    assert set(resumed["id"]) == set(np.loadtxt(STATES / "doped-ids.txt", dtype=int))
    assert list(resumed["id"]) == list(whole["id"])
    np.testing.assert_allclose(resumed["x"], whole["x"], rtol=0, atol=tolerance * np.abs(whole["x"]).max())


def test_a_boosted_state_keeps_its_pulse_and_its_pieces(tmp_path):
    tool("fd-run", BOOSTED, "-n", "0", "-d", tmp_path)
    with h5py.File(BOOSTED) as old, h5py.File(tmp_path / "state.h5") as new:
        assert set(old["laboratory/labels"][::5]) >= {0, 1, 2, 4}
        assert list(old["accumulators"]) == ["antenna.0.0"]
        for group in ("laboratory", "accumulators"):
            for name in old[group]:
                np.testing.assert_array_equal(new[group][name], old[group][name], err_msg=name)
        assert new["species/bunch"].attrs["held_speed"] == old["species/bunch"].attrs["held_speed"] > 0.99


def test_a_boosted_state_finishes_the_snapshot_that_it_has_begun(tmp_path):
    tool("fd-run", BOOSTED, "-d", tmp_path)
    rows = np.genfromtxt(tmp_path / "scalars.tsv", names=True, deletechars="")
    assert list(rows["step"]) == [0, 100, 150]
    assert list(rows["species.bunch.count"]) == [20] * 3
    np.testing.assert_allclose(rows["species.bunch.charge"], -1e-14, rtol=1e-5)
    # The pulse began at z = -1.2 um, and has gone 18 um at nearly c.
    assert 16.3e-6 < rows["centroid"][-1] < 16.8e-6
    assert rows["gauss_residual"][-1] < (1e-10 if bits(tmp_path / "state.h5") == 64 else 2e-3)


@pytest.mark.parametrize(
    ("dataset", "index", "value", "cause"),
    [
        ("labels", 0, 9, "/laboratory/labels: holds an impossible label"),
        ("labels", 4, 2**40, "/laboratory/values: has the wrong shape"),
        ("values", 3, np.nan, "/laboratory/values"),
        ("labels", -3, 7, "will not be written"),  # a plane of another step
    ],
)
def test_damaged_pieces_give_a_message(tmp_path, dataset, index, value, cause):
    shutil.copy(BOOSTED, tmp_path / "damaged.h5")
    with h5py.File(tmp_path / "damaged.h5", "r+") as file:
        file["laboratory"][dataset][index] = value
    command = ["fd-run", "damaged.h5", "-d", "out"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert cause in done.stderr
    assert done.returncode == (2 if cause.startswith("/") else 0)
