"""An envelope at coarse settings: its carrier follows the pulse, and its susceptibility is not blurred."""

import h5py
import hdf5plugin  # noqa: F401
import numpy as np
import pytest
from pytest import approx
from scipy.constants import c, e, epsilon_0, m_e

from simulation import by_precision

K0 = 2 * np.pi / 0.8e-6

# It spreads into the wall.
NARROW = """
[grid]
z_min = -16 um
z_max = 16 um
nz = 80
r_max = 8 um
nr = 8
modes = 1
[solver]
cfl = 0.5
[run]
steps = 64
[laser]
model = envelope
a0 = 0.01
waist = 4 um
length = 3 um
z = -3 um
focus = -20 um
"""

DEPLETING = """
[grid]
z_min = -14 um
z_max = 0 um
nz = 28
r_max = 15 um
nr = 10
modes = 1
window = 1
[solver]
cfl = 1
[run]
distance = 700 um
[laser]
model = envelope
a0 = 1.6
waist = 6 um
length = 2.2 um
z = -5.5 um
[species.electrons]
density = 1e19 cm^-3
profile = 1 + (min(r, 11 um) / 10.7 um)^2
ppc_z = 1
ppc_r = 1
"""


def carrier(dump):
    with h5py.File(dump.path) as file:
        return file[dump.meshes + "laserEnvelope"].attrs["angularFrequency"] / c


def potential(dump):
    return dump.mesh("laserEnvelope")[0] * np.exp(1j * carrier(dump) * (dump.z - c * dump.t))


def format_version(run):
    with h5py.File(run.state) as file:
        return file.attrs["format_version"]


def describe_with_another_carrier(state, shift):
    """Leaves the light as it is. `shift` is in 1/um."""
    with h5py.File(state, "r+") as file:
        turn = np.exp(-1j * shift * (file["grid/z"][...] - c * file.attrs["time"] * 1e6))
        a = file["envelope/a_real"][...] + 1j * file["envelope/a_imag"][...]
        for name in (
            "envelope/a",
            "envelope/rate",
            *(f"envelope_wall/{x}" for x in ("flux", "loss", "mean_loss")),
        ):
            value = file[name + "_real"][...] + 1j * file[name + "_imag"][...]
            value = turn * (value + 1j * shift * a if name == "envelope/rate" else value)
            file[name + "_real"][...], file[name + "_imag"][...] = value.real, value.imag
        file.attrs.modify("format_version", 2)
        file.attrs["carrier_shift"] = shift


@pytest.mark.parametrize("turns", [-7, 9])
@pytest.mark.parametrize("ends", ["grid.window=1", "grid.z_boundary=periodic"])
def test_light_does_not_depend_on_the_carrier(simulate, ends, turns):
    plain, moved = simulate(NARROW, ends, steps=32), simulate(NARROW, ends, steps=32)
    describe_with_another_carrier(moved.state, turns * 2 * np.pi / 32)
    before, same = plain.scalars(), moved.scalars()
    for name in ("a0", "laser_energy", "laser_wavelength", "centroid"):
        assert same[name] == approx(before[name], rel=by_precision(1e-6, 1e-5)), name

    expected, found = plain.resume().dump(), moved.resume().dump()
    assert abs(carrier(found) - K0) * found.dz < 0.11
    assert abs(potential(found) - potential(expected)).max() < 1e-4 * abs(potential(expected)).max()
    assert carrier(expected) == approx(K0, rel=1e-12)
    assert format_version(plain) == 1


def test_red_shift_on_a_coarse_grid(simulate):
    """The fine grid has the same step, and a band that holds the whole spectrum from the start."""
    coarse, fine = simulate(DEPLETING, "solver.cfl=0.5"), simulate(DEPLETING, "grid.nz=56")
    found, expected = coarse.scalars(), fine.scalars()
    assert expected["laser_wavelength"] > 1e-6
    assert found["a0"] == approx(expected["a0"], rel=0.02)
    assert found["laser_wavelength"] == approx(expected["laser_wavelength"], rel=0.002)
    dump = coarse.dump()
    assert abs(carrier(dump) - 2 * np.pi / found["laser_wavelength"]) * dump.dz < 0.2
    assert format_version(coarse) == 2


@pytest.mark.parametrize("nr", [28, 140])
def test_pulse_loses_the_energy_of_its_linear_wake(simulate, nr):
    """With 3 cells to the pulse's length at cfl = 1. In 140 rows, light crosses 3.3 of them in a step."""
    a0, waist, length, density = 0.1, 12e-6, 3e-6, 1e25
    deck = f"""
    [grid]
    z_min = -24 um
    z_max = 0 um
    nz = 24
    r_max = 42 um
    nr = {nr}
    modes = 1
    window = 1
    [solver]
    cfl = 1
    [run]
    steps = 70
    [laser]
    model = envelope
    a0 = {a0}
    waist = {waist} m
    length = {length} m
    z = -10 um
    focus = 40 um
    [species.electrons]
    density = {density} m^-3
    profile = interp(z, 0 um, 0, 10 um, 1)
    ppc_z = 2
    ppc_r = 1
    """
    run = simulate(deck, steps=40)
    loss = (run.scalars()["laser_energy"] - run.resume().scalars()["laser_energy"]) / 30e-6
    kp = np.sqrt(density * e**2 / (epsilon_0 * m_e)) / c
    psi = m_e * c**2 / e * a0**2 / 4 * np.sqrt(np.pi / 2) * kp * length * np.exp(-((kp * length) ** 2) / 8)
    theory = epsilon_0 / 2 * psi**2 * np.pi * ((kp * waist) ** 2 / 4 + 1)
    assert loss == approx(theory, rel=0.02)
