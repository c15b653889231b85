"""The pulse and the plasma of the paper's linear benchmarks, and what linear theory says of them."""

import numpy as np
from scipy.constants import c, e, epsilon_0, m_e
from scipy.interpolate import RectBivariateSpline

from fbpic_cases import UM
from measures import K0

WAVELENGTH = 2 * np.pi / K0
A0, WAIST, LENGTH = 0.01, 16.0, 10.0
KP = np.sqrt(1.75e24 * e**2 / (epsilon_0 * m_e)) / c * UM
FIELD_UNIT = m_e * c**2 / (e * UM)  # V/m

# 1 - vg/c
VACUUM_LAG = (K0 * WAIST) ** -2
PLASMA_LAG = VACUUM_LAG + (KP / K0) ** 2 / 2

# The wavenumbers of the pulse, and their shares of its amplitude.
WAVENUMBERS = K0 + np.linspace(-8, 8, 33) / LENGTH
SPECTRUM = np.exp(-(((WAVENUMBERS - K0) * LENGTH / 2) ** 2))
SPECTRUM /= SPECTRUM.sum()


def amplitude(r: np.ndarray, z: float, times: np.ndarray) -> np.ndarray:
    """|a| as [r, time], for a pulse that starts in uniform plasma at its focus, z = 0.

    Each wavenumber is a Gaussian beam with its own frequency, so the pulse diffracts, slows and disperses.
    """
    k, frequency = WAVENUMBERS[:, None], np.hypot(WAVENUMBERS, KP)[:, None]
    q = 1 + 2j / WAIST**2 * ((z - times) / K0 + times / frequency)
    waves = A0 * SPECTRUM[:, None] / q * np.exp(1j * (k * z - frequency * times))
    return abs(np.sum(waves * np.exp(-((r[:, None, None] / WAIST) ** 2) / q), axis=1))


def linear_wake(r: np.ndarray, z: np.ndarray, time: float) -> dict[str, np.ndarray]:
    """Er and Ez as [r, z], in V/m: E = -grad phi, where d2(phi)/dt2 + kp^2 phi = kp^2 |a|^2 / 4."""
    radii, places = np.arange(-3, r[-1] + 3), np.arange(z[0] - 3, z[-1] + 3)
    nodes, weights = np.polynomial.legendre.leggauss(40)
    phi = np.empty((len(radii), len(places)))
    for column, place in enumerate(places):
        first, last = place - 4 * LENGTH, min(time, place + 4 * LENGTH)
        times = first + (last - first) * (nodes + 1) / 2
        response = KP * np.sin(KP * (time - times)) * weights * (last - first) / 2
        phi[:, column] = amplitude(radii, place, times) ** 2 / 4 @ response
    spline = RectBivariateSpline(radii, places, -FIELD_UNIT * phi, kx=5, ky=5)
    return {"r": spline(r, z, dx=1), "z": spline(r, z, dy=1)}
