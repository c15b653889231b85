"""Orbits from a rerun, against the dumps of the first run as h5py reads them."""

import subprocess

import h5py
import numpy as np
import pytest
from PIL import Image
from scipy.constants import c, m_e

DECK = """
[grid]
z_min = -6 um
z_max = 0 um
nz = 60
r_max = 5 um
nr = 12
window = 1
[solver]
order_z = 8
order_r = 4
[run]
steps = 60
checkpoint_every = 20
[laser]
a0 = 2.5
waist = 2 um
length = 1 um
z = -2.5 um
[species.gas]
particle = He
ionize_into = freed
density = 1e18 cm^-3
profile = z > 0.5 um
r_max = 2 um
ppc_z = 1
[species.freed]
density = 0
[output]
every = 10
"""


def run(folder, command, status=0):
    result = subprocess.run(command, shell=True, cwd=folder, capture_output=True, text=True, check=False)
    assert result.returncode == status, result.stderr
    return result


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tracking")
    (folder / "deck.ini").write_text(DECK)
    run(folder, "fd-run deck.ini -d first")
    run(folder, "fd-diag ids first/state.h5 --select 'gamma > 1.2' -n 9 > ids.txt")
    run(folder, "fd-diag ids first/state.h5 --species gas -n 2 >> ids.txt")
    tracking = "-s output.track=ids.txt -s output.track_every=5"
    run(folder, f"fd-run first/checkpoints/state00000020.h5 -d again {tracking}")
    return folder


def test_orbits_are_those_of_the_first_run(folder):
    ids = np.loadtxt(folder / "ids.txt", dtype=np.uint64)
    rows = np.genfromtxt(folder / "again/orbits.tsv", names=True, dtype=None, encoding="utf-8")
    assert len(set(ids)) == 11
    assert set(rows["id"][rows["step"] == 60]) == set(ids)
    assert np.sum(rows["step"] == 20) < 11  # some are born later
    for step in range(20, 61, 10):
        with h5py.File(folder / f"first/diags/data{step:08d}.h5") as file:
            for name, species in file[f"data/{step}/particles"].items():
                own = rows[(rows["step"] == step) & (rows["species"] == name)]
                own = own[own["z"] < step * 0.05e-6]  # dumps leave out what is ahead of the box
                found = species["id"][:]
                order = np.argsort(found)[np.isin(np.sort(found), ids)]
                assert list(own["id"]) == list(found[order])
                for axis in "xyz":
                    assert own[axis] == pytest.approx(species[f"position/{axis}"][:][order], rel=1e-12, abs=0)
                if name == "freed":
                    assert own["uz"] == pytest.approx(species["momentum/z"][:][order] / (m_e * c), rel=1e-8)
    run(folder, "fd-diag compare first/state.h5 again/state.h5")


def test_a_resume_repeats_no_point_and_needs_no_list(folder):
    whole = (folder / "again/orbits.tsv").read_text()
    (folder / "ids.txt").rename(folder / "away.txt")
    run(folder, "fd-run again/checkpoints/state00000040.h5 -d again")
    (folder / "away.txt").rename(folder / "ids.txt")
    assert (folder / "again/orbits.tsv").read_text() == whole


def test_the_plot_has_a_line_of_each_colour(folder):
    run(folder, "fd-diag plot again/orbits.tsv -x zeta -y x -o orbits.png")
    colours = {colour for _, colour in Image.open(folder / "orbits.png").convert("RGB").getcolors(1 << 24)}
    assert {(0x00, 0x72, 0xB2), (0xD5, 0x5E, 0x00), (0x00, 0x9E, 0x73)} <= colours


def test_a_file_of_the_user_is_never_taken_for_orbits(folder):
    run(folder, "mkdir own && echo notes > own/orbits.tsv && fd-run deck.ini -d own -n 1")
    result = run(folder, "fd-run deck.ini -d own --overwrite -s output.track=ids.txt", status=2)
    assert "orbits.tsv is not a table of orbits" in result.stderr
    assert (folder / "own/orbits.tsv").read_text() == "notes\n"
