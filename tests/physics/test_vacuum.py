"""A pulse in vacuum, against Gaussian optics."""

import numpy as np
import pytest
from pytest import approx
from scipy.constants import c, e, epsilon_0, m_e
from scipy.signal import hilbert

from simulation import by_precision

A0, WAIST, LENGTH, WAVELENGTH = 1.5, 4e-6, 4e-6, 0.8e-6
TRAVEL = 50e-6  # to the focus: 0.8 Rayleigh lengths

PULSE = f"""
[grid]
z_min = -16 um
z_max = 16 um
nz = 320
r_max = 20 um
nr = 50
window = 1

[solver]
cfl = 1

[run]
distance = {TRAVEL} m

[laser]
a0 = {A0}
waist = {WAIST} m
length = {LENGTH} m
z = 0 um
focus = {TRAVEL} m
"""


def peak_field(wavelength=WAVELENGTH):
    return A0 * m_e * c**2 / e * 2 * np.pi / wavelength


def waist_of(dump):
    fluence = sum(field**2 for field in dump.transverse_field()).sum(axis=1)
    return np.sqrt(2 * np.average(dump.r**2, weights=fluence * dump.ring_area))


def field_on_axis(dump):
    """The analytic signals of Ex and Ey, extrapolated in r^2 from the first two rings."""
    return [hilbert((9 * field[0] - field[1]) / 8) for field in dump.transverse_field()]


@pytest.mark.parametrize("start", [0, 20e-6, 45e-6])
def test_a0_waist_and_energy_at_the_focus(simulate, start):
    distance = f"{TRAVEL - start:.3g}m"
    run = simulate(PULSE, f"laser.focus={distance}", f"run.distance={distance}")
    dump, scalars = run.dump(), run.scalars()
    assert abs(field_on_axis(dump)[0]).max() == approx(peak_field(), rel=0.01)
    assert waist_of(dump) == approx(WAIST, rel=0.01)
    assert scalars["a0"] == approx(A0, rel=0.01)
    energy = epsilon_0 * peak_field() ** 2 / 2 * np.pi * WAIST**2 / 2 * np.sqrt(np.pi / 2) * LENGTH
    assert scalars["field_energy"] == approx(energy, rel=0.01)


@pytest.mark.parametrize("cfl", [1, 0.5])
def test_pulse_falls_behind_light(simulate, cfl):
    first, last = simulate(PULSE, f"solver.cfl={cfl}", "output.every=10000").series()
    delay = c * last.t - (last.centroid() - first.centroid())
    assert delay == approx(c * last.t / (2 * np.pi / WAVELENGTH * WAIST) ** 2, rel=0.01)


def test_wavelength_polarization_and_phase_are_measured_back(simulate):
    wavelength, polarization, phase, travel = 1.03e-6, np.radians(30), 1.0, 10e-6
    dump = simulate(
        PULSE,
        f"laser.wavelength={wavelength}m",
        "laser.polarization=30deg",
        f"laser.phase={phase}rad",
        f"laser.focus={travel}m",
        f"run.distance={travel}m",
    ).dump()
    ex, ey = field_on_axis(dump)
    peak = np.argmax(abs(ex))
    assert np.hypot(abs(ex[peak]), abs(ey[peak])) == approx(peak_field(wavelength), rel=0.01)
    assert ey[peak] / ex[peak] == approx(np.tan(polarization), rel=1e-3)

    turn_per_cell = np.angle(np.vdot(ex[:-1], ex[1:]))
    assert 2 * np.pi * dump.dz / turn_per_cell == approx(wavelength, rel=0.01)

    # At the focus the field goes as cos(k (z - c t) - phase).
    carrier = np.exp(1j * (2 * np.pi / wavelength * (dump.z - c * dump.t) - phase))
    assert np.angle(np.vdot(carrier, ex)) == approx(0, abs=0.01)


def test_circular_polarization_has_a0_in_each_component(simulate):
    ex, ey = field_on_axis(
        simulate(PULSE, "laser.polarization=circular", "laser.focus=5um", "run.distance=5um").dump()
    )
    peak = np.argmax(abs(ex))
    assert abs(ex[peak]) == approx(peak_field(), rel=0.01)
    assert (ey[peak] / ex[peak]) ** 2 == approx(-1, abs=1e-3)


def test_turning_the_polarization_changes_no_history(simulate):
    def history(angle):
        run = simulate(PULSE, f"laser.polarization={angle}deg", steps=1)
        moments = [run.scalars()] + [run.resume(30).scalars() for _ in range(3)]
        return np.array([(moment["field_energy"], moment["a0"]) for moment in moments])

    along_x = history(0)
    for angle in (45, 90):
        np.testing.assert_allclose(history(angle), along_x, rtol=by_precision(1e-12, 1e-5))
