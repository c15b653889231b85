"""What the tests of the boosted frame share."""

import json
import re
import subprocess

import numpy as np
import pytest

from simulation import tool

# A blowout with a witness, on a grid that is quick in the laboratory too.
BEAM_WAKE = """
[const]
shift = 0 um
start = shift
[grid]
z_min = shift - 180 um
z_max = shift
nz = 72
r_max = 80 um
nr = 32
modes = 1
window = 1
[solver]
cfl = 2 / 3
[run]
distance = 2 mm
[species.plasma]
density = 7e16 cm^-3
profile = interp(z, start, 0, start + 400 um, 1)
r_max = 70 um
[beam.driver]
charge = 200 pC
count = 4000
energy = 1 GeV
z = shift - 50 um
sigma_z = 12 um
sigma_r = 5 um
emittance = 30 um
[beam.witness]
charge = 10 pC
count = 2000
energy = 100 MeV
z = shift - 125 um
sigma_z = 4 um
sigma_r = 3 um
emittance = 4 um
[output]
every = 600
"""


def bunch(run, species, *options):
    return json.loads(tool("fd-diag", "scalars", run.state, "--json", "--species", species, *options))


def assert_same_bunch(figures, expected):
    for name, tolerance in {"charge": 0.05, "energy": 0.015, "emittance_x": 0.1, "emittance_y": 0.1}.items():
        assert figures[f"bunch_{name}"] == pytest.approx(expected[f"bunch_{name}"], rel=tolerance, abs=0), (
            name
        )


def rms_distance(values, expected):
    return np.linalg.norm(values - expected) / np.linalg.norm(expected)


def wake_distance(dump, expected):
    """Of Ez on the axis."""
    return rms_distance(dump.mesh("E/z")[0, 0], expected.mesh("E/z")[0, 0])


def check(folder, deck, *overrides):
    """What fd-init --check says."""
    (folder / "checked.ini").write_text(deck)
    command = ["fd-init", "--check", folder / "checked.ini", *(f"--set={change}" for change in overrides)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def chosen_gamma(folder, deck, *overrides):
    report = check(folder, deck, "solver.boost=auto", *overrides)
    assert report.returncode == 0, report.stderr
    return float(re.search(r"\nBoost\n +gamma +(\S+)", report.stdout)[1])


def table(path):
    """Columns of numbers, with NaN for null and for words."""
    return np.genfromtxt(path, names=True, delimiter="\t", deletechars="")
