"""The envelope and potential models, against optics and fluid theory."""

import numpy as np
import pytest
from pytest import approx
from scipy.constants import c, e, epsilon_0, m_e

import measures
from simulation import ROOT, by_precision

K0, WAIST, LENGTH = 2 * np.pi / 0.8e-6, 8e-6, 4e-6

PULSE = f"""
[grid]
z_min = -24 um
z_max = 16 um
nz = 100
r_max = 32 um
nr = 16
modes = 1
window = 1

[solver]
cfl = 0.5

[run]
distance = 48 um

[laser]
model = envelope
a0 = 0.01
waist = {WAIST} m
length = {LENGTH} m
z = 0 um
"""
PLASMA = "[species.electrons]\ndensity = 4e18 cm^-3\nprofile = interp(z, 16 um, 0, 20 um, 1)\n"
RESOLVED = ("grid.nz=400", "solver.cfl=1")


def envelope(dump):
    return dump.mesh("laserEnvelope")[0]


def wake(run):
    return run.dump().mesh("E/z")[0]


def assert_same(field, expected, tolerance):
    assert abs(field - expected).max() < tolerance * abs(expected).max()


@pytest.mark.parametrize("settings", [(), ("laser.model=potential", *RESOLVED)])
def test_pulse_follows_gaussian_optics(simulate, settings):
    run = simulate(
        PULSE, "laser.focus=150um", "laser.phase=1", "grid.r_max=40um", "grid.nr=20", *settings, steps=0
    )
    start, dump = run.scalars(), run.resume().dump()
    r, z, travel = dump.r[:, None], dump.z, c * dump.t
    q = 1 + 1j * (z - 150e-6) / (K0 * WAIST**2 / 2)
    spread, xi = (r / WAIST) ** 2 / q, (z - travel) / LENGTH
    # Each frequency of the pulse diffracts over a Rayleigh length of its own: this is that, to first order.
    dispersion = 1 + 2 * xi / (K0 * LENGTH) * travel / (K0 * WAIST**2 / 2) * (spread - 1) / q
    assert_same(envelope(dump), 0.01 / q * np.exp(-spread - xi**2 - 1j) * dispersion, 1e-3)
    end = run.scalars()
    assert travel - (end["centroid"] - start["centroid"]) == approx(travel / (K0 * WAIST) ** 2, rel=0.01)
    assert end["field_energy"] / start["field_energy"] == approx(1, abs=1e-5)


@pytest.mark.parametrize(
    ("model", "pusher"), [("envelope", "boris"), ("envelope", "higuera-cary"), ("potential", "boris")]
)
def test_linear_wake_matches_theory(simulate, model, pusher):
    deck = (ROOT / "cases" / "wake-small.ini").read_text()
    coarse = ["grid.nz=128"] if model == "envelope" else []
    settings = ("grid.modes=1", "grid.nr=48", "species.electrons.ppc_theta=1", *coarse)
    # Four times the case's a0 lifts the wake 16 times, above the noise of single precision.
    run = simulate(deck, f"laser.model={model}", f"solver.pusher={pusher}", "laser.a0=0.04", *settings)
    amplitude = 1 + measures.measure("wake-small", run.series()[-1].path)["amplitude_error"]
    assert abs(amplitude / 16 - 1) < 0.01
    assert run.scalars()["gauss_residual"] < by_precision(1e-12, 1e-5)


def test_circular_doubles_the_linear_wake_which_is_the_full_field_one(simulate):
    linear, circular = simulate(PULSE + PLASMA), simulate(PULSE + PLASMA, "laser.polarization=circular")
    assert circular.scalars()["a0"] == approx(linear.scalars()["a0"], rel=1e-4)
    assert_same(wake(circular), 2 * wake(linear), by_precision(1e-3, 0.02))

    full = simulate(
        PULSE + PLASMA, "laser.model=field", "grid.modes=2", "species.electrons.ppc_z=1", *RESOLVED
    )
    behind = wake(full).reshape(-1, 100, 4).mean(axis=2)[:, :30]
    assert_same(wake(linear)[:, :30], behind, 0.02)


def test_wake_may_have_more_modes_than_the_laser(simulate):
    one, three = (
        simulate(PULSE + PLASMA, "laser.a0=1", "species.electrons.ppc_theta=4"),  # the same particles
        simulate(PULSE + PLASMA, "laser.a0=1", "grid.modes=2"),
    )
    slots = three.dump().mesh("E/z")
    assert_same(slots[0], wake(one), by_precision(1e-6, 3e-6))
    assert abs(slots[1:]).max() < 1e-6 * abs(slots[0]).max()


@pytest.mark.parametrize("pusher", ["boris", "higuera-cary"])
def test_strong_plane_pulse_keeps_gamma_minus_uz(simulate, pusher):
    def error(cfl):
        settings = ("laser.a0=3", "laser.waist=3mm", "grid.r_max=40um", "grid.nr=8", "grid.nz=200")
        thin = ("species.electrons.density=1e10cm^-3", "species.electrons.r_max=5um", "run.distance=36um")
        run = simulate(PULSE + PLASMA, f"solver.pusher={pusher}", f"solver.cfl={cfl}", *settings, *thin)
        # With gamma - uz = 1 and gamma^2 = 1 + uz^2 + a^2 / 2, the largest uz is a0^2 / 4.
        return abs(run.dump().particle("electrons/momentum/z").max() / (m_e * c) / (9 / 4) - 1)

    assert error(1) < 0.01
    assert error(0.25) < 0.002


@pytest.mark.parametrize("window", [1.5, 0])
def test_pulse_that_leaves_the_box_never_returns(simulate, window):
    dumps = simulate(PULSE, f"grid.window={window}", "run.distance=160um", "output.every=20").series()
    energy = np.array([(dump.ring_area @ abs(envelope(dump)) ** 2).sum() for dump in dumps])
    assert np.diff(energy).max() < 1e-6 * energy[0]
    assert energy[len(energy) // 2 + 2 :].max() < 1e-8 * energy[0]


def test_dense_bunch_behind_the_pulse_raises_no_envelope(simulate):
    bunch = """
[species.bunch]
density = 5e20 cm^-3
profile = abs(z + 18 um) < 1 um
r_max = 2 um
uz = 1e5
"""
    dump = simulate(PULSE + bunch, "run.distance=200um", "laser.focus=100um", "grid.nr=32").dump()
    near = abs(dump.z - c * dump.t + 18e-6) < 3e-6
    assert abs(dump.mesh("rho")[0][0, near]).max() > 0.3 * e * 5e26
    assert abs(envelope(dump)[:, near]).max() < 1e-5 * 0.01


def test_pulse_that_starts_in_plasma_does_not_ring(simulate):
    run = simulate(
        PULSE + PLASMA, "species.electrons.profile=1", "solver.cfl=0.1", "run.steps=30", "output.every=1"
    )
    norms = np.array([(dump.ring_area @ abs(envelope(dump)) ** 2).sum() for dump in run.series()])
    # A start that ignored the plasma would ring by k_p^2 / k0^2, which is 2e-3.
    assert np.ptp(norms) < 1e-4 * norms[0]


def test_matched_channel_guides_with_a_long_step(simulate):
    depth = 4 / WAIST**2 * epsilon_0 * m_e * c**2 / e**2 / 1e24  # of a matched parabola at r = waist
    channel = f"species.electrons.profile=1 + {depth} * min(r / {WAIST} m, 3)^2"
    long_step = ("grid.z_min=-60um", "grid.z_max=40um", "grid.nz=50", "laser.length=12um", "solver.cfl=1")
    settings = ("species.electrons.density=1e18cm^-3", "solver.order_z=8", "solver.order_r=8", "grid.nr=20")
    run = simulate(PULSE + PLASMA, channel, *long_step, *settings, "run.distance=1.5mm", "output.every=50")
    peaks = [abs(envelope(dump)).max() for dump in run.series()]
    np.testing.assert_allclose(peaks, peaks[0], rtol=0.02)


@pytest.mark.parametrize(("model", "modes", "cells"), [("envelope", 1, 32), ("field", 2, 160)])
def test_pulse_that_grazes_the_wall_keeps_its_gaussian_amplitude(simulate, model, modes, cells):
    box = (
        "grid.z_min=-10um",
        "grid.z_max=10um",
        f"grid.nz={cells}",
        "grid.z_boundary=periodic",
        "grid.window=0",
    )
    narrow = ("grid.r_max=7.5um", "grid.nr=12", "laser.waist=3um", "solver.cfl=1", "run.distance=1mm")
    run = simulate(PULSE, *box, *narrow, f"laser.model={model}", f"grid.modes={modes}", steps=0)
    for _ in range(5):  # the spot grows to over twice the box's radius
        scalars = run.resume(2 * cells).scalars()
        assert scalars["a0"] == approx(0.01 / np.hypot(1, c * scalars["time"] / (K0 * 3e-6**2 / 2)), rel=0.02)
