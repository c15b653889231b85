"""The box, and the deck's [grid]."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .base import Component, Unsupported, Vector
from .constants import c
from .deck import Deck, metres, number, whole

Conditions = Sequence[str | None]

OPEN = ("open", "damped", "pml", "absorbing_silver_mueller")
CONDUCTING = ("reflective", "dirichlet", "pec", "none")


@dataclass(eq=False)
class CylindricalGrid(Component):
    """Each vector is [r, z], and may be given as two scalars instead."""

    number_of_cells: Sequence[int] = ()
    lower_bound: Vector = ()
    upper_bound: Vector = ()
    lower_boundary_conditions: Conditions = ()
    upper_boundary_conditions: Conditions = ()
    nr: int | None = None
    nz: int | None = None
    n_azimuthal_modes: int | None = None
    rmin: float | None = None
    rmax: float | None = None
    zmin: float | None = None
    zmax: float | None = None
    bc_rmin: str | None = None
    bc_rmax: str | None = None
    bc_zmin: str | None = None
    bc_zmax: str | None = None
    moving_window_velocity: Vector | None = None
    refined_regions: Sequence[Any] = ()
    lower_bound_particles: Vector | None = None
    upper_bound_particles: Vector | None = None
    rmin_particles: float | None = None
    rmax_particles: float | None = None
    zmin_particles: float | None = None
    zmax_particles: float | None = None
    lower_boundary_conditions_particles: Conditions | None = None
    upper_boundary_conditions_particles: Conditions | None = None
    bc_rmin_particles: str | None = None
    bc_rmax_particles: str | None = None
    bc_zmin_particles: str | None = None
    bc_zmax_particles: str | None = None
    guard_cells: Sequence[int] | None = None
    pml_cells: Sequence[int] | None = None

    def __post_init__(self) -> None:
        self._join("number_of_cells", "nr", "nz")
        self._join("lower_bound", "rmin", "zmin")
        self._join("upper_bound", "rmax", "zmax")
        self._join("lower_boundary_conditions", "bc_rmin", "bc_zmin")
        self._join("upper_boundary_conditions", "bc_rmax", "bc_zmax")

    def _join(self, vector: str, r: str, z: str) -> None:
        pair = getattr(self, vector)
        if pair is None or len(pair) == 0:
            pair = [getattr(self, r), getattr(self, z)]
        elif self.given(f"{r} {z}"):
            raise ValueError(f"CylindricalGrid takes {vector}, or {r} and {z}, but not both")
        if len(pair) != 2 or pair[1] is None or (pair[0] is None and not r.endswith("rmin")):
            raise ValueError(f"CylindricalGrid needs {vector} as [r, z], or {r} and {z}")
        for name, value in ((vector, pair), (r, pair[0]), (z, pair[1])):
            setattr(self, name, value)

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
        return whole(self.n_azimuthal_modes or 1)

    @property
    def window(self) -> float:
        return 0.0 if self.moving_window_velocity is None else self.moving_window_velocity[-1] / c

    def write(self, deck: Deck) -> None:
        self.refuse("refined_regions", "there is no mesh refinement")
        self.refuse("rmin", "the box starts on the axis")
        if self.moving_window_velocity is not None and any(self.moving_window_velocity[:-1]):
            raise Unsupported("this moving_window_velocity", "the window moves along z")
        if min(self.number_of_cells) < 1 or min(self.dr, self.dz) <= 0:
            raise ValueError("CylindricalGrid needs cells, and an upper_bound above its lower_bound")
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
        for side, end in (("lower", "min"), ("upper", "max")):
            bounds, conditions = (
                [getattr(self, f"{prefix}{axis}{end}_particles") for axis in "rz"] if pair is None else pair
                for prefix, pair in (
                    ("", getattr(self, f"{side}_bound_particles")),
                    ("bc_", getattr(self, f"{side}_boundary_conditions_particles")),
                )
            )
            box = getattr(self, f"{side}_bound")
            if any(at not in (None, edge or 0) for at, edge in zip(bounds, box, strict=True)):
                raise Unsupported(f"{side}_bound_particles", "particles fill the box of the fields")
            leaving = (None, "none", "absorbing", "open")
            along = (None, "periodic") if self.bc_zmin == "periodic" else leaving
            if conditions[1] not in along or (side == "upper" and conditions[0] not in leaving):
                raise Unsupported(
                    f"{side}_boundary_conditions_particles = {conditions}", "they follow those of the fields"
                )
