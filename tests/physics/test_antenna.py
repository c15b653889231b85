"""An antenna emits the pulse that would have been loaded, and to one side only. 8 cells per wavelength."""

import subprocess

import numpy as np
import pytest
from scipy.constants import c

from simulation import ROOT, by_precision

DECK = """
[grid]
z_min = -18 um
z_max = 18 um
nz = 360
r_max = 20 um
nr = 20
r_boundary = reflecting
[solver]
cfl = 1
[run]
distance = 18 um
[laser]
a0 = 1
waist = 6 um
length = 2.4 um
z = -9 um
focus = 30 um
"""

PULSES = {
    "gaussian": [],
    "circular": ["laser.polarization=circular", "laser.phase=70deg"],
    "backward": ["laser.direction=-z", "laser.z=9um", "laser.focus=-30um", "laser.polarization=30deg"],
    "donut": ["laser.profile=donut", "laser.m=1", "grid.modes=3", "laser.waist=5um"],
    "flattened": ["laser.profile=flattened", "laser.waist=4um", "laser.flatness=2"],
    "chirped": ["laser.gdd=12fs^2", "laser.length=2um"],
    "midpoint": ["solver.current=midpoint", "solver.filter=binomial"],
    "low order": ["solver.order_z=8", "solver.filter=none", "solver.compensate=no"],
}


def energy_along_z(dump):
    density = sum(dump.mesh(f"E/{k}") ** 2 + (c * dump.mesh(f"B/{k}")) ** 2 for k in "rtz")
    return dump.ring_area @ density.sum(axis=0)


def assert_same_pulse(emitted, loaded, direction=1):
    figures, expected = emitted.scalars(), loaded.scalars()
    for name in ("a0", "laser_waist", "laser_energy", "laser_duration"):
        assert figures[name] == pytest.approx(expected[name], rel=5e-3), name
    dump, reference = emitted.dump(), loaded.dump()
    energy = energy_along_z(dump)
    assert energy[direction * dump.z < -1e-6].sum() < 1e-4 * energy.sum()
    for name in ("E/r", "E/t"):  # and so the phase
        assert np.linalg.norm(dump.mesh(name) - reference.mesh(name)) < 0.02 * np.linalg.norm(
            reference.mesh(name)
        )


@pytest.mark.parametrize("pulse", PULSES)
def test_antenna_emits_the_loaded_pulse_forward_only(simulate, pulse):
    emitted = simulate(DECK, *PULSES[pulse], "laser.antenna=0um")
    assert_same_pulse(emitted, simulate(DECK, *PULSES[pulse]), -1 if pulse == "backward" else 1)


def test_antenna_emits_a_lasy_pulse(simulate):
    deck = DECK[: DECK.index("[laser]")] + f"[laser]\nfile = {ROOT}/tests/files/lasy-rt.h5\nz = -18 um\n"
    box = ["grid.z_min=-36um", "grid.z_max=36um", "grid.nz=720", "run.distance=36um", "grid.r_max=30um"]
    assert_same_pulse(simulate(deck, *box, "laser.antenna=0um"), simulate(deck, *box))


def test_gauss_law_counts_the_antennas_charge(simulate):
    plasma = "[species.electrons]\ndensity = 1e19 cm^-3\nprofile = z > -3 um\nppc_z = 1\nppc_r = 1\n"
    run = simulate(DECK + plasma, "laser.antenna=0um", "grid.window=0.5", steps=90)
    assert run.scalars()["laser_energy"] > 0
    assert run.scalars()["gauss_residual"] < by_precision(1e-11, 1e-3)


@pytest.mark.parametrize("change", ["laser.antenna=-9um", "laser.antenna=25um"])
def test_a_pulse_that_misses_its_antenna_draws_a_warning(tmp_path, change):
    (tmp_path / "deck.ini").write_text(DECK)
    command = ["fd-init", "--check", tmp_path / "deck.ini", "-s"]
    assert "laser.antenna: the pulse is cut" in subprocess.check_output(
        [*command, change], stderr=subprocess.STDOUT, text=True
    )
    assert "warning" not in subprocess.check_output(
        [*command, "laser.antenna=0um"], stderr=subprocess.STDOUT, text=True
    )
