"""The numerical method and the time step, and the deck's [solver]."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .base import Component, Unsupported, Vector, require
from .constants import c
from .deck import Deck, number
from .grid import CylindricalGrid

METHOD_ARGUMENTS = (
    "method stencil_order source_smoother field_smoother subcycling galilean_velocity "
    "divE_cleaning divB_cleaning pml_divE_cleaning pml_divB_cleaning"
)

# How much the axis shortens the stable step of a cylindrical Yee solver with 1, 2, ... modes.
YEE_AXIS_TERMS = (0.2105, 1.0, 3.5234, 8.5104, 15.5059, 24.5037)


@dataclass(eq=False)
class BinomialSmoother(Component):
    n_pass: Sequence[int] | None = None
    compensation: Sequence[bool] | None = None
    stride: Sequence[int] | None = None
    alpha: Vector | None = None


@dataclass(eq=False)
class ElectromagneticSolver(Component):
    grid: CylindricalGrid
    method: str | None = None
    stencil_order: Sequence[int] | None = None
    cfl: float | None = None
    source_smoother: BinomialSmoother | None = None
    field_smoother: BinomialSmoother | None = None
    subcycling: int | None = None
    galilean_velocity: Vector | None = None
    divE_cleaning: bool | None = None
    divB_cleaning: bool | None = None
    pml_divE_cleaning: bool | None = None
    pml_divB_cleaning: bool | None = None

    def time_step(self, time_step_size: float | None) -> float:
        """That of the code which the script is for, so that its steps span the same time."""
        if self.cfl is None and time_step_size is not None:
            return time_step_size
        grid = self.grid
        limit = min(grid.dr, grid.dz)
        if self.method == "Yee":
            many = grid.modes > len(YEE_AXIS_TERMS)
            axis = (grid.modes - 1) ** 2 - 0.4 if many else YEE_AXIS_TERMS[grid.modes - 1]
            limit = ((1 + axis) / grid.dr**2 + 1 / grid.dz**2) ** -0.5
        step = (1 if self.cfl is None else self.cfl) * limit / c
        if time_step_size is not None and not math.isclose(step, time_step_size, rel_tol=1e-9):
            raise ValueError("the solver's cfl and time_step_size give different steps: leave one out")
        return step

    def write(self, deck: Deck, time_step_size: float | None) -> None:
        require(self.grid, CylindricalGrid)
        self.grid.write(deck)
        cfl = c * self.time_step(time_step_size) / self.grid.dz
        if not 0 < cfl <= 1 + 1e-9:
            raise Unsupported(
                f"a cfl or time_step_size that gives c dt = {cfl:.4g} dz", "it must be above 0 and at most dz"
            )
        deck.set("solver", cfl=number(min(cfl, 1)))
        if unused := self.given(METHOD_ARGUMENTS) + self.grid.given("guard_cells pml_cells"):
            deck.notes.append(f"fdetd's own solver and filter take the place of {', '.join(unused)}")
