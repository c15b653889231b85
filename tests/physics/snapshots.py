"""A pulse as complex amplitudes at [angle, r, z], and its moments. Everything is in SI."""

import h5py
import numpy as np
from scipy.constants import c, e, m_e
from scipy.signal import hilbert

ANGLES = 2 * np.pi * np.arange(16) / 16


def unit_field(wavelength):
    """E at a = 1."""
    return m_e * c**2 / e * 2 * np.pi / wavelength


def cartesian(dump, name):
    """The x and y components of E or B."""
    radial, azimuthal = dump.mesh(f"{name}/r"), dump.mesh(f"{name}/t")
    slots = np.arange(len(radial))
    turns = np.outer(ANGLES, (slots + 1) // 2)
    basis = np.where((slots % 2 == 0) & (slots > 0), np.sin(turns), np.cos(turns))
    turned = np.tensordot(basis, radial + 1j * azimuthal, 1) * np.exp(1j * ANGLES)[:, None, None]
    return np.array([turned.real, turned.imag])


class Snapshot:
    """`amplitude` is [component, angle, r, z], and goes as exp(i abs(k) z): Ex and Ey, or an envelope's a."""

    def __init__(self, run):
        self.dump = dump = run.dump()
        self.theta, self.r, self.z = np.meshgrid(ANGLES, dump.r, dump.z, indexing="ij", sparse=True)
        self.x, self.y = self.r * np.cos(self.theta), self.r * np.sin(self.theta)
        with h5py.File(dump.path) as file:
            envelope = file[dump.meshes].get("laserEnvelope")
            if envelope is None:
                self.amplitude = hilbert(cartesian(dump, "E"))
            else:
                carrier = np.exp(1j * envelope.attrs["angularFrequency"] * (dump.z / c - dump.t))
                self.amplitude = (envelope[()] * carrier)[None]
        self.weights = (abs(self.amplitude) ** 2).sum(axis=0) * dump.ring_area[:, None]

    def mean(self, quantity):
        quantity, weights = np.broadcast_arrays(quantity, self.weights)
        return np.average(quantity, weights=weights)

    def waist(self):
        return np.sqrt(2 * self.mean(self.r**2))

    def duration(self):
        """The rms of the intensity."""
        return np.sqrt(self.mean((self.z - self.mean(self.z)) ** 2)) / c

    def chirp(self):
        """The slope of the local wavenumber along z."""
        steps = (self.amplitude[..., 1:] * self.amplitude[..., :-1].conj()).sum(axis=(0, 1))
        steps = self.dump.ring_area @ steps
        return np.polyfit(
            self.dump.z[1:], np.angle(steps / steps.sum()) / self.dump.dz, 1, w=np.sqrt(abs(steps))
        )[0]

    def distance_from(self, expected):
        """The rms difference from another amplitude, over that one's rms."""
        expected = np.broadcast_to(expected, self.amplitude.shape)
        area = self.dump.ring_area[:, None]
        return np.sqrt((area * abs(self.amplitude - expected) ** 2).sum() / (area * abs(expected) ** 2).sum())
