"""The bunch's figures and spectrum, against theory and against openPMD-viewer on the dump."""

import numpy as np
import pytest
from openpmd_viewer.addons import LpaDiagnostics
from scipy.constants import c, e, m_e, m_p

import small_runs as runs
from small_runs import PLASMA, UM, close_to, dump_of, make_state, scalars, table, view

MEV = 1e6 * e
REST = m_e * c**2

# A Gaussian bunch with a chirp, a metre downstream. Its ux follows y and its uy follows x, which gives an
# emittance; the part of ux that follows x only focuses it. The protons must not count.
BUNCH = """
[const]
depth = 1 m + 7 um
[grid]
z_min = 1 m + 2 um
z_max = 1 m + 12 um
nz = 50
r_max = 8 um
nr = 16
[run]
steps = 1
[species.bunch]
density = 1e19 cm^-3
profile = exp(-((z - depth) / 1 um)^2 / 2 - (r / 1.5 um)^2 / 2)
ux = (0.4 * y - 0.3 * x) / 1.5 um
uy = 0.2 * x / 1.5 um
uz = 200 + 10 * (z - depth) / 1 um
ppc_theta = 8
[species.protons]
particle = proton
density = 1e18 cm^-3
uz = 0.75
ppc_z = 1
ppc_r = 1
[output]
select = uz > 0
"""
CHARGE = e * 1e25 * (2 * np.pi) ** 1.5 * (1.5 * UM) ** 2 * UM


def bunch(state, *options):
    return {name[6:]: value for name, value in scalars(state, *options).items() if name.startswith("bunch_")}


def test_a_known_bunch(tmp_path):
    state = make_state(tmp_path, BUNCH)
    expected = {
        "charge": -CHARGE,
        "energy": 199 * REST,
        "energy_spread": 10 * REST,
        "emittance_x": 0.4 * 1.5 * UM,
        "emittance_y": 0.2 * 1.5 * UM,
        "divergence_x": 0.5 / 200,
        "divergence_y": 0.2 / 200,
        "length": UM,
        "peak_current": CHARGE * c / (np.sqrt(2 * np.pi) * UM),
    }
    assert bunch(state) == close_to(expected, 0.01)
    assert bunch(state, "--select", "z > depth")["charge"] == close_to(-CHARGE / 2, 0.01)
    protons = bunch(state, "--species", "protons")
    assert protons["energy"] == close_to(0.25 * m_p * c**2, 1e-6)
    assert protons["peak_current"] == close_to(e * 1e24 * np.pi * (8 * UM) ** 2 * 0.6 * c, 0.01)

    # Each bin holds five slices of particles.
    limits = f"{178.9999 * REST / MEV}MeV:{218.9999 * REST / MEV}MeV"
    spectrum = table(state, "spectrum", "--range", limits, "--bins", "8")
    energy = (spectrum["energy[J]"] / REST - 199) / 10
    gaussian = CHARGE / (np.sqrt(2 * np.pi) * 10 * REST) * np.exp(-(energy**2) / 2)
    assert abs(spectrum["dQ/dE[C/J]"] - gaussian).max() < 0.015 * gaussian.max()
    assert spectrum["energy[MeV]"] == close_to(spectrum["energy[J]"] / MEV, 1e-12)
    assert spectrum["dQ/dE[pC/MeV]"] == close_to(spectrum["dQ/dE[C/J]"] * MEV * 1e12, 1e-12)

    viewer = view(dump_of(tmp_path, state), LpaDiagnostics)
    assert viewer.get_charge(iteration=0, species="bunch") == close_to(-CHARGE, 0.01)


@pytest.mark.parametrize("stages", [(), ("push", "deposit")])
def test_the_viewer_measures_the_same_in_a_hot_plasma(tmp_path, stages):
    hot = ("species.electrons.temperature=40 keV", "species.electrons.uz=0.5", "species.electrons.ppc_r=1")
    state = make_state(tmp_path, PLASMA, *hot, stages=stages)
    viewer = view(dump_of(tmp_path, state), LpaDiagnostics)
    chosen = {"iteration": 0, "species": "electrons", "select": {"uz": [0.6, None], "x": [-2 * UM, None]}}
    select = ("--select", "uz > 0.6 && x > -2 um")
    found = bunch(state, *select)
    for names, seen in {
        ("charge",): [viewer.get_charge(**chosen)],
        ("energy", "energy_spread"): np.array(viewer.get_energy_spread(**chosen)) * MEV,
        ("emittance_x", "emittance_y"): viewer.get_emittance(**chosen),
        ("divergence_x", "divergence_y"): viewer.get_divergence(**chosen),
    }.items():
        assert [found[name] for name in names] == close_to(list(seen), 1e-6)

    ux, uy, uz, w = viewer.get_particle(["ux", "uy", "uz", "w"], **chosen)
    energy = (np.sqrt(1 + ux**2 + uy**2 + uz**2) - 1) * REST
    spectrum = table(state, "spectrum", *select, "--bins", "30")
    width = 2 * spectrum["energy[J]"][0]
    charges, _ = np.histogram(energy, 30, (0, 30 * width), weights=w * e)
    assert charges.sum() == close_to(-found["charge"], 1e-9)
    assert spectrum["dQ/dE[C/J]"] * width == close_to(charges, 1e-6)


def test_a_periodic_stream_has_one_current_throughout(tmp_path):
    state = make_state(tmp_path, PLASMA, "grid.z_boundary=periodic", "species.electrons.uz=-0.75", steps=1)
    found = bunch(state, "--species", "electrons")
    assert found["peak_current"] == close_to(e * runs.ELECTRONS / (10 * UM) * 0.6 * c, 5e-3)


def test_nothing_to_measure(tmp_path):
    state = make_state(tmp_path, PLASMA)
    assert set(bunch(state).values()) == {None}
    empty = bunch(state, "--select", "uz > 1")
    assert (empty.pop("charge"), empty.pop("peak_current"), set(empty.values())) == (0, 0, {None})
    assert not table(state, "spectrum", "--select", "uz > 1")["dQ/dE[C/J]"].any()
