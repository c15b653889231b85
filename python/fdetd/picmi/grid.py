"""The box, and the deck's [grid]."""

from typing import Any

import picmistandard

from .base import Component, Unsupported
from .constants import c
from .deck import Deck, metres, number, whole

OPEN = ("open", "damped", "pml", "absorbing_silver_mueller")
CONDUCTING = ("reflective", "dirichlet", "pec", "none")


class CylindricalGrid(picmistandard.PICMI_CylindricalGrid, Component):
    moving_window_velocity: list[float | None] | None = None
    guard_cells: Any = None
    pml_cells: Any = None

    def _complete(self, values: dict[str, Any]) -> dict[str, Any]:
        for vector, scalars, *_ in self._axis_groups:
            for name, value in zip(scalars, values.get(vector) or (), strict=False):
                if values.get(name) not in (None, value):
                    raise ValueError(f"CylindricalGrid's {vector} and {name} disagree: leave one out")
        # The axis may be left out.
        if bound := values.get("lower_bound"):
            return values | {"lower_bound": [bound[0] or 0, *bound[1:]]}
        return values | {"rmin": values.get("rmin") or 0}

    def __setattr__(self, name: str, value: Any) -> None:
        if name in type(self).model_fields:
            self.catch_up()
        super().__setattr__(name, value)

    def catch_up(self) -> None:
        """After a vector has changed in place, its scalars and the particles' bounds must follow it."""
        self._resolve_grid()

    def add_refined_region(self, *arguments: object, **keywords: object) -> None:
        raise Unsupported("add_refined_region", "there is no mesh refinement")

    @property
    def dr(self) -> float:
        return self.upper_bound[0] / self.number_of_cells[0]

    @property
    def dz(self) -> float:
        return (self.upper_bound[1] - self.lower_bound[1]) / self.number_of_cells[1]

    @property
    def modes(self) -> int:
        return 1 if self.n_azimuthal_modes is None else self.n_azimuthal_modes

    @property
    def window(self) -> float:
        return ((self.moving_window_velocity or [0])[-1] or 0) / c

    def check_cells(self) -> None:
        if min(self.number_of_cells) < 1 or min(self.dr, self.dz) <= 0:
            raise ValueError("CylindricalGrid needs cells, and an upper_bound above its lower_bound")

    def write(self, deck: Deck) -> None:
        if self.refined_regions:
            raise Unsupported("refined_regions", "there is no mesh refinement")
        self.refuse("rmin", "the box starts on the axis")
        if self.moving_window_velocity is not None and any(self.moving_window_velocity[:-1]):
            raise Unsupported("this moving_window_velocity", "the window moves along z")
        self.check_cells()
        self._check_particle_boundaries()
        deck.set(
            "grid",
            z_min=metres(self.lower_bound[1]),
            z_max=metres(self.upper_bound[1]),
            nz=whole(self.number_of_cells[1]),
            r_max=metres(self.upper_bound[0]),
            nr=whole(self.number_of_cells[0]),
            modes=self.modes,
            window=number(self.window),
            z_boundary=self._ends(deck),
            r_boundary=self._wall(),
        )

    def _ends(self, deck: Deck) -> str:
        ends = {self.lower_boundary_conditions[1], self.upper_boundary_conditions[1]}
        if ends == {"periodic"}:
            return "periodic"
        if ends <= set(OPEN):
            return "open"
        if ends <= {*OPEN, *CONDUCTING} and abs(self.window) > 0.99:
            deck.notes.append("the ends of the moving window are open, not conducting")
            return "open"
        raise Unsupported(f"the boundary conditions {ends} along z", "both ends are open, or both periodic")

    def _wall(self) -> str:
        wall = self.upper_boundary_conditions[0]
        if wall not in OPEN + CONDUCTING:
            raise Unsupported(f"the boundary condition {wall!r} at rmax", "use open or reflective")
        return "absorbing" if wall in OPEN else "reflecting"

    def _check_particle_boundaries(self) -> None:
        for side in ("lower", "upper"):
            if getattr(self, f"{side}_bound_particles") != getattr(self, f"{side}_bound"):
                raise Unsupported(f"{side}_bound_particles", "particles fill the box of the fields")
        for side, edge in (("upper", "rmax"), ("lower", "zmin"), ("upper", "zmax")):
            vector, scalar = f"{side}_boundary_conditions_particles", f"bc_{edge}_particles"
            fields, particles = getattr(self, f"bc_{edge}"), getattr(self, scalar)
            allowed = [None, "periodic"] if fields == "periodic" else [None, "none", "absorbing", "open"]
            if not {vector, scalar} & self.model_fields_set:
                allowed.append(fields)  # the standard's default
            if particles not in allowed:
                raise Unsupported(f"{particles!r} in {vector}", "particles leave, unless the box is periodic")
