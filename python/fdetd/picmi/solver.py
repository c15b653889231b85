"""The numerical method and the time step, and the deck's [solver]."""

import math
from typing import Any

import picmistandard

from .base import Component, Unsupported
from .constants import c
from .deck import Deck, number
from .frame import Frame

METHOD_ARGUMENTS = (
    "method stencil_order source_smoother field_smoother subcycling galilean_velocity "
    "divE_cleaning divB_cleaning pml_divE_cleaning pml_divB_cleaning"
)

SHAPE_ORDERS = {"NGP": 0, "linear": 1, "quadratic": 2, "cubic": 3}
PUSHERS = {"boris": "boris", "higuera-cary": "higuera-cary", "higuera": "higuera-cary", "vay": "higuera-cary"}

# How much the axis shortens the stable step of a cylindrical Yee solver with 1, 2, ... modes.
YEE_AXIS_TERMS = (0.2105, 1.0, 3.5234, 8.5104, 15.5059, 24.5037)


class BinomialSmoother(picmistandard.PICMI_BinomialSmoother, Component):
    def _complete(self, values: dict[str, Any]) -> dict[str, Any]:
        return {name: [one] * 2 if isinstance(one, int | float) else one for name, one in values.items()}


class ElectromagneticSolver(picmistandard.PICMI_ElectromagneticSolver, Component):
    stencil_order: Any = None

    def time_step(self, time_step_size: float | None, stretch: float = 1) -> float:
        """That of the code which the script is for, in a frame that stretches the box by this much."""
        if self.cfl is None and time_step_size is not None:
            return time_step_size * stretch
        grid = self.grid
        limit = min(grid.dr, grid.dz * stretch)
        if self.method == "Yee":
            many = grid.modes > len(YEE_AXIS_TERMS)
            axis = (grid.modes - 1) ** 2 - 0.4 if many else YEE_AXIS_TERMS[grid.modes - 1]
            limit = ((1 + axis) / grid.dr**2 + 1 / (grid.dz * stretch) ** 2) ** -0.5
        step = (1 if self.cfl is None else self.cfl) * limit / c
        if time_step_size is not None and not math.isclose(step, time_step_size * stretch, rel_tol=1e-9):
            raise ValueError("the solver's cfl and time_step_size give different steps: leave one out")
        return step

    def longest_step(self, time_step_size: float | None, frame: Frame) -> float:
        """For the deck. The frame sees gamma times it, which must not exceed the script's step there."""
        own = self.time_step(time_step_size, frame.stretch)
        step = own / frame.stretch
        if time_step_size is None:
            step = min(self.time_step(None), own / frame.gamma)
        if not 0 < (cfl := c * step / self.grid.dz) <= 1 + 1e-9:
            hint = f", in the laboratory; divide WarpX's time_step_size by {frame.stretch:.6g}"
            raise Unsupported(
                f"a cfl or time_step_size that gives c dt = {cfl:.4g} dz",
                "it must be above 0 and at most dz" + (hint if frame.boosted and time_step_size else ""),
            )
        return step

    def write(self, deck: Deck, step: float) -> None:
        if not self.grid.window:
            self.refuse("galilean_velocity", "it would move the box, so use moving_window_velocity")
        deck.set("solver", cfl=number(min(c * step / self.grid.dz, 1)))
        if unused := self.given(METHOD_ARGUMENTS) + self.grid.given("guard_cells pml_cells"):
            deck.notes.append(f"fdetd's own solver and filter take the place of {', '.join(unused)}")


def write_shape(deck: Deck, wishes: list[Any]) -> None:
    orders = {SHAPE_ORDERS.get(wish, wish) for wish in wishes if wish is not None}
    shapes = {1 if order <= 1 else 3 for order in orders}
    if len(shapes) > 1:
        raise Unsupported("a particle_shape that differs between species", "give them all the same")
    if orders - shapes:
        deck.notes.append(f"the particle_shape is the nearest one, {'cubic' if 3 in shapes else 'linear'}")
    deck.set("solver", shape=min(shapes, default=None))


def write_pusher(deck: Deck, wishes: list[str | None]) -> None:
    pushers = {PUSHERS.get(wish.lower()) for wish in wishes if wish is not None}
    if None in pushers or len(pushers) > 1:
        raise Unsupported(
            f"{sorted(set(filter(None, wishes)))} as method or warpx_particle_pusher_algo",
            "all species share one of Boris, Higuera-Cary and Vay",
        )
    for pusher in pushers:
        deck.set("solver", pusher=pusher)
        deck.notes.append(f"every species has the {pusher} pusher")
