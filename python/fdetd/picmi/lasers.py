"""Pulses, and the deck's [laser.NAME]."""

import math
from typing import Any

import picmistandard

from .base import Component, Unsupported
from .constants import c, m_e, q_e
from .deck import Deck, metres, number
from .frame import Frame
from .grid import CylindricalGrid
from .particles import agrees
from .plasma import Slab

# The share of a pulse's energy that may start outside the box, or past its antenna.
MOST_CUT_OFF = 0.01
ROUNDING = 1e-9


class LaserAntenna(picmistandard.PICMI_LaserAntenna, Component):
    pass


class GaussianLaser(picmistandard.PICMI_GaussianLaser, Component):
    """`phi2` keeps the energy, as in FBPIC: `a0`, `E0` and `duration` are those of the pulse without it."""

    def _complete(self, values: dict[str, Any]) -> dict[str, Any]:
        a0, field, wavelength = (values.get(name) for name in ("a0", "E0", "wavelength"))
        if a0 is None or field is None or not wavelength:
            return values
        if not agrees(a0, expected := field * q_e * wavelength / (2 * math.pi * m_e * c**2)):
            raise ValueError(f"a0 = {a0:g} and E0 disagree, as E0 gives a0 = {expected:g}: leave one out")
        return values | {"a0": None}  # the standard allows less rounding than scripts have

    def write(
        self, deck: Deck, section: str, frame: Frame, antenna: LaserAntenna | None, slabs: list[Slab]
    ) -> None:
        self.refuse("zeta beta", "there is no spatial chirp or angular dispersion")
        sign = sign_along_z(self, "propagation_direction")
        if frame.boosted and sign < 0:
            raise Unsupported("gamma_boost with this propagation_direction", "the pulse must travel along +z")
        for name in ("focal_position", "centroid_position"):
            if any(self.xyz(name)[:2]):
                raise Unsupported(f"a {name} off the axis", "pulses are centred on it")
        x, y, z = self.xyz("polarization_direction")
        if abs(z) >= ROUNDING * math.hypot(x, y):
            raise Unsupported("this polarization_direction", "it must lie across z")
        grid = frame.grid
        outside = self._share_past(grid.lower_bound[1], -1) + self._share_past(grid.upper_bound[1], 1)
        plane = None
        if antenna is not None:
            self._check_antenna(antenna, sign)
            at = antenna.position[2]
            differs = outside > MOST_CUT_OFF or any(self._meets_before(at, sign, slab) for slab in slabs)
            if differs and not frame.boosted and self._passes_in_box(at, sign, grid):
                plane = metres(at)
            else:
                deck.notes.append(
                    "a pulse starts whole in the box, so it also meets plasma behind its LaserAntenna"
                )
        if outside > MOST_CUT_OFF and plane is None:
            raise Unsupported(
                "a centroid_position that leaves part of the pulse outside the box",
                "lengthen the box, move the pulse, or in an unboosted run give it a LaserAntenna in the box",
            )
        if self.phi2:
            deck.notes.append("phi2 keeps the energy and lowers the peak, as in FBPIC; WarpX keeps the peak")
        deck.set(
            section,
            a0=number(self.a0),
            wavelength=metres(self.wavelength),
            waist=metres(self.waist),
            length=metres(c * self.duration),
            z=metres(self.centroid_position[2]),
            focus=metres(self.focal_position[2]),
            polarization=number(math.atan2(y, x)),
            phase=number(self.phi0 or 0),
            direction="+z" if sign > 0 else "-z",
            gdd=number(self.phi2, "s^2") if self.phi2 else None,
            antenna=plane,
        )

    def _meets_before(self, plane: float, sign: int, slab: Slab) -> bool:
        near, far = slab[::sign]
        return sign * (plane - near) > 0 and self._share_past(far, -sign) > MOST_CUT_OFF

    def _passes_in_box(self, plane: float, sign: int, grid: CylindricalGrid) -> bool:
        travel = grid.window * sign * (plane - self.centroid_position[2])
        return bool(grid.lower_bound[1] <= plane - travel <= grid.upper_bound[1])

    def _share_past(self, z: float, sign: int) -> float:
        length = c * math.hypot(self.duration, 2 * (self.phi2 or 0) / self.duration)
        return math.erfc(math.sqrt(2) * sign * (z - self.centroid_position[2]) / length) / 2

    def _check_antenna(self, antenna: LaserAntenna, sign: int) -> None:
        if antenna.normal_vector is not None and sign_along_z(antenna, "normal_vector") != sign:
            raise ValueError("the antenna's normal_vector and the propagation_direction disagree")
        if self._share_past(antenna.xyz("position")[2], sign) > MOST_CUT_OFF:
            raise Unsupported(
                "a LaserAntenna that part of the pulse has passed at step 0",
                "the antenna would leave that part out, so move it ahead of the pulse",
            )


def sign_along_z(owner: Component, name: str) -> int:
    x, y, z = owner.xyz(name)
    if math.hypot(x, y) >= ROUNDING * abs(z):
        raise Unsupported(f"this {name}", "it must lie along z")
    return 1 if z > 0 else -1
