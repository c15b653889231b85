"""The frame of a script, whose steps FBPIC and WarpX count, and the laboratory's times that they reach."""

import math
from dataclasses import dataclass

from .base import Unsupported
from .constants import c
from .deck import Deck, number
from .grid import CylindricalGrid

LEAST_BOOST = 1.5
SLOWEST_WINDOW = 0.5


@dataclass(frozen=True)
class Frame:
    gamma: float
    grid: CylindricalGrid

    def __post_init__(self) -> None:
        if not 1 <= self.gamma < math.inf:
            raise ValueError(f"gamma_boost = {self.gamma} must be 1 or more")
        if self.boosted and not SLOWEST_WINDOW <= self.grid.window <= 1 + 1e-9:
            raise Unsupported(
                "gamma_boost with this moving_window_velocity", "the window must move along +z, at about c"
            )

    @property
    def boosted(self) -> bool:
        return self.gamma > 1

    @property
    def beta(self) -> float:
        return math.sqrt(1 - self.gamma**-2)

    @property
    def stretch(self) -> float:
        """The length of the box in the frame, over that in the laboratory."""
        return 1 / (self.gamma * (1 - self.beta * self.grid.window))

    def lab_time(self, time: float, z: float) -> float:
        """At a time of the frame, that of the place in the window which started at `z`."""
        return self.stretch * (time + self.gamma * self.beta * z / c)

    def own_time(self, lab_time: float, z: float) -> float:
        return lab_time / self.stretch - self.gamma * self.beta * z / c

    def write(self, deck: Deck) -> None:
        if not self.boosted:
            return
        if self.gamma < LEAST_BOOST:
            deck.notes.append(f"a gamma_boost under {LEAST_BOOST} gains nothing, so the run is unboosted")
        else:
            deck.set("solver", boost=number(self.gamma))
        if not math.isclose(self.grid.window, 1):
            deck.notes.append(
                "moving_window_velocity is the laboratory's, as in WarpX; FBPIC takes it for the frame's"
            )
