"""Pulses, and the deck's [laser.NAME]."""

import math
from dataclasses import dataclass

from .base import Component, Unsupported, Vector, require
from .constants import c, m_e, q_e
from .deck import Deck, metres, number
from .grid import CylindricalGrid

# The share of a pulse's energy that may start outside the box, or past its antenna.
MOST_CUT_OFF = 0.01
ROUNDING = 1e-9


@dataclass(eq=False)
class LaserAntenna(Component):
    position: Vector
    normal_vector: Vector | None = None


@dataclass(eq=False)
class GaussianLaser(Component):
    wavelength: float
    waist: float
    duration: float
    propagation_direction: Vector
    polarization_direction: Vector
    focal_position: Vector
    centroid_position: Vector
    a0: float | None = None
    E0: float | None = None
    phi0: float | None = None
    zeta: float | None = None
    beta: float | None = None
    phi2: float | None = None
    name: str | None = None
    fill_in: bool = True

    def __post_init__(self) -> None:
        self.k0 = 2 * math.pi / self.wavelength
        unit = m_e * c**2 * self.k0 / q_e
        if self.E0 is not None:
            self.a0 = self.E0 / unit
        elif self.a0 is not None:
            self.E0 = self.a0 * unit
        else:
            raise ValueError("GaussianLaser needs a0 or E0")

    def write(self, deck: Deck, section: str, grid: CylindricalGrid, antenna: LaserAntenna | None) -> None:
        self.refuse("zeta beta", "there is no spatial chirp or angular dispersion")
        sign = sign_along_z(self.propagation_direction, "propagation_direction")
        for name in ("focal_position", "centroid_position"):
            if any(getattr(self, name)[:2]):
                raise Unsupported(f"a {name} off the axis", "pulses are centred on it")
        x, y, z = self.polarization_direction
        if abs(z) >= ROUNDING * math.hypot(x, y):
            raise Unsupported("this polarization_direction", "it must lie across z")
        outside = self._share_past(grid.lower_bound[1], -1) + self._share_past(grid.upper_bound[1], 1)
        if outside > MOST_CUT_OFF:
            raise Unsupported(
                "a centroid_position that leaves part of the pulse outside the box",
                "the whole pulse is put in at step 0, so lengthen the box or move the pulse",
            )
        if antenna is not None:
            self._check_antenna(antenna, sign)
            deck.notes.append(
                "a pulse starts whole in the box, so it also meets plasma behind its LaserAntenna"
            )
        deck.set(
            section,
            a0=number(self.a0 or 0),
            wavelength=metres(self.wavelength),
            waist=metres(self.waist),
            length=metres(c * self.duration),
            z=metres(self.centroid_position[2]),
            focus=metres(self.focal_position[2]),
            polarization=number(math.atan2(y, x)),
            phase=number(self.phi0 or 0),
            direction="+z" if sign > 0 else "-z",
            gdd=number(self.phi2, "s^2") if self.phi2 else None,
        )

    def _share_past(self, z: float, sign: int) -> float:
        length = c * math.hypot(self.duration, 2 * (self.phi2 or 0) / self.duration)
        return math.erfc(math.sqrt(2) * sign * (z - self.centroid_position[2]) / length) / 2

    def _check_antenna(self, antenna: LaserAntenna, sign: int) -> None:
        require(antenna, LaserAntenna)
        if antenna.normal_vector is not None:
            sign_along_z(antenna.normal_vector, "normal_vector")
        if self._share_past(antenna.position[2], sign) > MOST_CUT_OFF:
            raise Unsupported(
                "a LaserAntenna that part of the pulse has passed at step 0",
                "the antenna would leave that part out, so move it ahead of the pulse",
            )


def sign_along_z(vector: Vector, name: str) -> int:
    x, y, z = vector
    if math.hypot(x, y) >= ROUNDING * abs(z):
        raise Unsupported(f"this {name}", "it must lie along z")
    return 1 if z > 0 else -1
