"""Cold plasma oscillations in each mode.

A momentum u = grad(phi) has no curl, so it drives no magnetic field, and E = (m c wp / e) u sin(wp t).
"""

import numpy as np
import pytest
from pytest import approx
from scipy.constants import c, e, epsilon_0, m_e
from scipy.optimize import curve_fit

from simulation import by_precision

DENSITY, WIDTH, BOX_LENGTH = 1e25, 12e-6, 24e-6
STRENGTH, TURN = 1e-4, 0.6  # the turn puts part of the wave in each of a mode's two slots
K = 2 * np.pi / BOX_LENGTH
PLASMA_FREQUENCY = np.sqrt(DENSITY * e**2 / (epsilon_0 * m_e))


def deck(m):
    """phi = STRENGTH WIDTH s^m exp(-s^2) cos(m theta - TURN) cos(K z), with s = r / WIDTH."""
    s, kz, angle = f"(r / ({WIDTH} m))", f"(z / ({1 / K} m))", f"({m} * theta - {TURN})"
    bell = f"{STRENGTH} * {s}^{m} * exp(-({s}^2))"
    ur = f"({bell} * ({m} / {s} - 2 * {s}) * cos{angle} * cos{kz})"
    ut = f"(-{bell} * {m} / {s} * sin{angle} * cos{kz})"
    return f"""
[grid]
z_min = 0 um
z_max = {BOX_LENGTH} m
nz = 48
r_max = 42 um
nr = 84
modes = 4
z_boundary = periodic
r_boundary = reflecting

[run]
steps = 88

[species.electrons]
density = {DENSITY} m^-3
ppc_z = 1
ux = {ur} * cos(theta) - {ut} * sin(theta)
uy = {ur} * sin(theta) + {ut} * cos(theta)
uz = -{K * WIDTH} * {bell} * cos{angle} * sin{kz}

[output]
every = 8
fields = E
particles = none
"""


def field_at_its_peak(m, dump):
    """Er, Etheta and Ez as [component, slot, r, z]."""
    s, kz = dump.r[:, None] / WIDTH, K * dump.z
    bell = m_e * c * PLASMA_FREQUENCY / e * STRENGTH * s**m * np.exp(-(s**2))
    cosine, sine = np.zeros((2, 7, 1, 1))  # the slots of cos(m theta - TURN) and of sin(m theta - TURN)
    if m == 0:
        cosine[0] = np.cos(TURN)
    else:
        cosine[2 * m - 1], cosine[2 * m] = np.cos(TURN), np.sin(TURN)
        sine[2 * m - 1], sine[2 * m] = -np.sin(TURN), np.cos(TURN)
    er = bell * (m / s - 2 * s) * cosine * np.cos(kz)
    et = -bell * m / s * sine * np.cos(kz)
    ez = -K * WIDTH * bell * cosine * np.sin(kz)
    return np.array([er, et, ez])


@pytest.mark.parametrize("m", [0, 1, 2, 3])
def test_frequency_amplitude_and_shape(simulate, m):
    dumps = simulate(deck(m)).series()
    weight = np.sqrt(dumps[0].ring_area)[:, None]
    theory = (weight * field_at_its_peak(m, dumps[0])).ravel()
    fields = np.array([(weight * [dump.mesh(f"E/{k}") for k in "rtz"]).ravel() for dump in dumps])
    history = fields @ theory / (theory @ theory)

    def wave(t, amplitude, frequency, phase):
        return amplitude * np.sin(frequency * t + phase)

    times = [PLASMA_FREQUENCY * dump.t for dump in dumps]
    amplitude, frequency, _ = curve_fit(wave, times, history, p0=(1, 1, 0.01))[0]
    assert frequency == approx(1, rel=0.01)
    assert amplitude == approx(1, rel=0.01)
    # Nothing else appears: no other mode, and no fault beside the axis.
    rest = np.linalg.norm(fields - np.outer(history, theory), axis=1).max()
    assert rest < by_precision(0.02, 0.04) * np.linalg.norm(theory)
