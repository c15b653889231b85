"""Small decks with known answers, and the tools that turn them into states and dumps."""

import json
import subprocess

import numpy as np
import pytest
from openpmd_validator.check_h5 import check_file
from openpmd_viewer import OpenPMDTimeSeries
from scipy.constants import c, e, m_e

UM = 1e-6

# The grid is not square, its cells are not, and the box does not start at zero.
PULSE = """
[grid]
z_min = -11 um
z_max = 17 um
nz = 350
r_max = 18 um
nr = 36
window = 1
[run]
steps = 100
[laser]
a0 = 1.5
waist = 5 um
length = 3.5 um
z = 3.03 um
"""
A0, WAIST, LENGTH, CENTRE = 1.5, 5 * UM, 3.5 * UM, 3.03 * UM
PEAK_FIELD = A0 * m_e * c**2 * (2 * np.pi / (0.8 * UM)) / e

PLASMA = """
[grid]
z_min = 2 um
z_max = 12 um
nz = 40
r_max = 8 um
nr = 16
[run]
steps = 100
[species.electrons]
density = 1e18 cm^-3
r_max = 6 um
ppc_z = 2
ppc_r = 4
ppc_theta = 8
"""
DENSITY = 1e24
ELECTRONS = DENSITY * np.pi * (6 * UM) ** 2 * 10 * UM
MACRO_PARTICLES = (40 * 2) * (12 * 4) * 8
STEP = 0.5 * 0.25 * UM / c


def tool(*words, stdin=None, env=None):
    return subprocess.run(words, input=stdin, env=env, stdout=subprocess.PIPE, check=True).stdout


def make_state(folder, deck, *overrides, steps=0, stages=()):
    """The bytes of the state after some whole steps, and then some stages."""
    path = folder / "deck.ini"
    path.write_text(deck)
    state = tool("fd-init", path, *(f"--set={override}" for override in overrides))
    if steps:
        state = tool("fd-run", "-n", str(steps), "-d", folder / "run", stdin=state)
    for stage in stages:
        state = tool(f"fd-{stage}", stdin=state)
    return state


def scalars(state, *options):
    return json.loads(tool("fd-diag", "scalars", "--json", *options, stdin=state))


def table(state, *words):
    """The columns that a verb of fd-diag prints, by their headers."""
    header, *rows = (line.split("\t") for line in tool("fd-diag", *words, stdin=state).decode().splitlines())
    return dict(zip(header, np.array(rows, dtype=float).T, strict=True))


def dump(folder, deck, *overrides, **progress):
    return dump_of(folder, make_state(folder, deck, *overrides, **progress))


def dump_of(folder, state):
    """The path of a dump that the validator accepts."""
    tool("fd-diag", "openpmd", "-d", folder / "dump", stdin=state)
    (path,) = (folder / "dump").iterdir()
    errors, _warnings = check_file(str(path), force_extension_pic=True)
    assert errors == 0
    return path


def view(path, viewer=OpenPMDTimeSeries):
    return viewer(str(path.parent), backend="h5py")


def close_to(value, relative):
    # The default absolute tolerance of 1e-12 would pass any charge or energy in SI.
    return pytest.approx(value, rel=relative, abs=0)
