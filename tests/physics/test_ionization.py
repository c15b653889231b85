"""Field ionization against the ADK rate, which is integrated here on its own."""

import json

import numpy as np
import pytest
from scipy.constants import c, e, m_e, physical_constants
from scipy.linalg import expm
from scipy.special import gamma

from simulation import by_precision, tool

HARTREE = physical_constants["Hartree energy in eV"][0]
ATOMIC_FIELD = physical_constants["atomic unit of electric field"][0]
ATOMIC_TIME = physical_constants["atomic unit of time"][0]
OMEGA, LENGTH = 2 * np.pi * c / 0.8e-6, 2e-6

# From NIST's Atomic Spectra Database, in eV.
ENERGIES = {
    "H": [13.598],
    "He": [24.587, 54.418],
    "N": [14.534, 29.601, 47.445, 77.474, 97.890, 552.07, 667.05],
    "Ar": [15.760, 27.630, 40.735, 59.58, 74.84, 91.29, 124.41, 143.46, 422.60, 479.76],
}

# A plane pulse passes a thin sheet of a gas that is too dilute to change it.
SHEET = """
[grid]
z_min = -12 um
z_max = 1 um
nz = 260
r_max = 400 um
nr = 8
r_boundary = reflecting
[run]
distance = 12 um
[laser]
a0 = 0.01
waist = 1 m
length = 2 um
z = -6 um
[species.gas]
particle = H
ionize_into = freed
density = 1e12 cm^-3
profile = z > 0 && z < 0.05 um
r_max = 50 um
ppc_z = 1
ppc_r = 1
ppc_theta = 1000
[species.freed]
density = 0
"""
ENVELOPE = ("laser.model=envelope", "grid.modes=1", "grid.nz=65", "species.gas.profile=z > 0 && z < 0.2 um")


def adk_rates(element, field):
    energy = np.array(ENERGIES[element]) / HARTREE
    n = np.arange(1, len(energy) + 1) / np.sqrt(2 * energy)
    strength = (2 * energy) ** 1.5 * ATOMIC_FIELD / np.maximum(np.abs(field), 1)[..., None]
    c2 = 2 ** (2 * n) / (n * gamma(n + n[0]) * gamma(n - n[0] + 1))
    return c2 * energy * (2 * strength) ** (2 * n - 1) * np.exp(-2 * strength / 3) / ATOMIC_TIME


def pulse(a0, circular=False):
    """Times, |E| and the vector potential along x, as the sheet sees them."""
    t = np.linspace(-3, 3, 3001) * LENGTH / c
    amplitude = a0 * np.exp(-((c * t / LENGTH) ** 2))
    field = amplitude * m_e * c * OMEGA / e * (1 if circular else np.cos(OMEGA * t))
    return t, field, amplitude * np.sin(OMEGA * t)


def populations(element, a0, circular=False, start=0):
    t, field, _ = pulse(a0, circular)
    shares = np.eye(len(ENERGIES[element]) + 1)[start]
    for rates in adk_rates(element, field).reshape(-1, len(shares) - 1)[1:].reshape(-1, 10, len(shares) - 1):
        chances = rates.sum(axis=0) * (t[1] - t[0])
        shares = expm(np.diag(chances, -1) - np.diag([*chances, 0])) @ shares
    return shares


def gas(element, a0, count, start=0):
    """Overrides that put `count` ions in the sheet."""
    places = (f"species.gas.ppc_r={count // 1000}", "species.gas.ppc_theta=1000")
    return (f"species.gas.particle={element}", f"species.gas.charge_state={start}", f"laser.a0={a0}", *places)


def charge_states(run):
    return np.rint(run.dump().particle("gas/charge") / e).astype(int)


@pytest.mark.parametrize("model", ["field", "envelope"])
@pytest.mark.parametrize(("element", "a0", "start"), [("H", 0.011, 0), ("N", 2.0, 5)])
def test_the_ionized_fraction_follows_the_integrated_rate(simulate, model, element, a0, start):
    expected = 1 - populations(element, a0, start=start)[start]
    assert 0.5 < expected < 0.9
    run = simulate(SHEET, *gas(element, a0, 16000, start), *(ENVELOPE if model == "envelope" else ()))
    found = np.mean(charge_states(run) > start)
    print(f"{element}, {model}: {found:.4f} against {expected:.4f}")
    assert found == pytest.approx(expected, rel=0.02)


def test_a_circular_envelope_ionizes_at_its_steady_field(simulate):
    run = simulate(SHEET, *gas("He", 0.026, 16000), *ENVELOPE, "laser.polarization=circular")
    expected = 1 - populations("He", 0.026, circular=True)[0]
    assert 0.5 < expected < 0.9
    assert np.mean(charge_states(run) > 0) == pytest.approx(expected, rel=0.02)


def test_several_levels_go_in_one_step(simulate):
    inside = simulate(SHEET, *gas("Ar", 0.6, 1000), *ENVELOPE, "laser.z=0um", "grid.z_max=14um", steps=1)
    assert np.all(charge_states(inside) == 8)


def test_the_levels_of_argon_are_shared_as_the_rates_say(simulate):
    states = charge_states(simulate(SHEET, *gas("Ar", 0.075, 8000), *ENVELOPE))
    expected = populations("Ar", 0.075)
    assert np.sum(expected > 0.1) >= 2
    assert np.bincount(states, minlength=len(expected)) / len(states) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("model", ["field", "envelope"])
def test_electrons_keep_the_vector_potential_of_their_birth(simulate, model):
    t, field, potential = pulse(0.011)
    rate = adk_rates("H", field)[:, 0]
    births = rate * np.exp(-np.cumsum(rate) * (t[1] - t[0]))
    options = ENVELOPE if model == "envelope" else ()
    dump = simulate(SHEET, *gas("H", 0.011, 8000), "laser.polarization=90deg", *options).dump()
    ux, uy = (dump.particle(f"freed/momentum/{k}") / (m_e * c) for k in "xy")
    expected = np.sqrt(np.average(potential**2, weights=births))
    assert np.sqrt(np.mean(uy**2)) == pytest.approx(expected, rel=0.05)
    assert np.std(ux) < 0.01 * np.std(uy)


def test_electrons_are_born_at_rest_in_a_strong_resolved_laser(simulate):
    """In a plane wave they then keep gamma - uz = 1, on which their trapping in a wake depends."""
    dump = simulate(SHEET, *gas("N", 2.5, 1000, 5), "solver.cfl=1", "run.distance=6um").dump()
    ux, uy, uz = (dump.particle(f"freed/momentum/{k}") / (m_e * c) for k in "xyz")
    assert np.mean(np.sqrt(1 + ux**2 + uy**2 + uz**2) - uz) == pytest.approx(1, abs=0.02)


DOPED = """
[grid]
z_min = -8 um
z_max = 0 um
nz = 80
r_max = 6 um
nr = 16
window = 1
[solver]
order_z = 8
order_r = 8
[run]
steps = 90
[laser]
a0 = 2.2
waist = 2.5 um
length = 1.2 um
z = -3.5 um
[species.gas]
particle = N
ionize_into = freed
density = 1e18 cm^-3
profile = z > -1 um
r_max = 3 um
ppc_z = 1
ppc_r = 1
[species.freed]
density = 0
"""


@pytest.mark.parametrize("model", ["field", "envelope"])
def test_electrons_balance_the_ions_and_gauss_holds(simulate, model):
    # In a thinner gas, single precision's rounding of the laser's own field would hide the charge.
    box = ("grid.window=0", "grid.z_max=8um", "grid.nz=160")
    run = simulate(DOPED, f"laser.model={model}", "species.gas.density=1e19cm^-3", *box, steps=60)
    scalars, dump = run.scalars(), run.dump()
    assert scalars["gauss_residual"] < by_precision(1e-11, 1e-4)
    assert scalars["species.freed.lost_charge"] == 0
    assert scalars["species.gas.charge"] == pytest.approx(-scalars["species.freed.charge"], rel=1e-9)
    states = charge_states(run)
    assert {0, 5, 6} <= set(states)
    assert states.sum() == scalars["species.freed.count"]
    ids = np.concatenate([dump.particle("gas/id"), dump.particle("freed/id")])
    assert len(np.unique(ids)) == len(ids)


def test_a_cut_during_ionization_changes_no_bit(simulate):
    whole = simulate(DOPED)
    tool("fd-diag", "compare", whole.state, simulate(DOPED, steps=41).resume(20).resume().state)
    other = simulate(DOPED, "run.seed=1")
    assert not np.array_equal(charge_states(other), charge_states(whole))


@pytest.mark.parametrize(
    ("particle", "state", "charge", "mass"),
    [
        ("positron", 0, 1, m_e),
        ("proton", 0, 1, physical_constants["proton mass"][0]),
        ("Au", 51, 51, 196.967 * physical_constants["atomic mass constant"][0]),
    ],
)
def test_a_particle_gains_its_charge_times_the_field(simulate, particle, state, charge, mass):
    deck = SHEET.replace("ionize_into = freed", "") + "[external]\nEz = 1 GV/m\n"
    kind = (f"species.gas.particle={particle}", f"species.gas.charge_state={state}", "laser.a0=0")
    run = simulate(deck, *kind, "species.gas.density=1 cm^-3", steps=4)
    dump = run.dump()
    assert dump.particle("gas/momentum/z") == pytest.approx(charge * e * 1e9 * dump.t, rel=1e-5, abs=0)
    figures = json.loads(tool("fd-diag", "scalars", run.state, "--json", "--species", "gas"))
    energy = (charge * e * 1e9 * dump.t) ** 2 / (2 * mass)
    assert figures["bunch_energy"] == pytest.approx(energy, rel=1e-4, abs=0)
