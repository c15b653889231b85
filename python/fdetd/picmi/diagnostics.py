"""What a script wants in its dumps, and the deck's [output]."""

import math
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from .base import Component, Unsupported, Vector
from .deck import Deck, whole
from .dumps import Request
from .grid import CylindricalGrid
from .species import MultiSpecies, Species, members, name_in_deck

MESHES = ("E", "B", "J", "rho")
PARTICLE_DATA = "position momentum weighting charge mass id x y z ux uy uz w"


@dataclass(eq=False)
class FieldDiagnostic(Component):
    grid: CylindricalGrid
    period: int
    data_list: Sequence[str] | None = None
    write_dir: str | os.PathLike[str] | None = None
    step_min: int | None = None
    step_max: int | None = None
    number_of_cells: Sequence[int] | None = None
    lower_bound: Vector | None = None
    upper_bound: Vector | None = None
    parallelio: bool | None = None
    name: str | None = None

    def meshes(self, grid: CylindricalGrid) -> set[str]:
        for name in ("number_of_cells", "lower_bound", "upper_bound"):
            wanted = getattr(self.grid if getattr(self, name) is None else self, name)
            if list(wanted) != list(getattr(grid, name)):
                raise Unsupported(f"FieldDiagnostic({name})", "a dump holds the solver's whole grid")
        wanted = MESHES if self.data_list is None else self.data_list
        meshes = {re.sub(r"^([EBJ])[xyzrt]$", r"\1", name) for name in wanted}
        if unknown := meshes - set(MESHES):
            raise Unsupported(f"{sorted(unknown)} in data_list", f"use {', '.join(MESHES)}")
        return meshes


@dataclass(eq=False)
class ParticleDiagnostic(Component):
    period: int
    species: Species | MultiSpecies | Sequence[Species | MultiSpecies] | None = None
    data_list: Sequence[str] | None = None
    write_dir: str | os.PathLike[str] | None = None
    step_min: int | None = None
    step_max: int | None = None
    parallelio: bool | None = None
    name: str | None = None

    def titles(self, names: Mapping[Species, str]) -> dict[str, str]:
        """The script's name of each species, by its name in the deck."""
        if unknown := set(self.data_list or ()) - set(PARTICLE_DATA.split()):
            raise Unsupported(f"{sorted(unknown)} in data_list", "use position, momentum and weighting")
        chosen = names if self.species is None else members(self.species)
        titles = {name_in_deck(one, names): one.name or names[one] for one in chosen}
        for title in titles.values():
            if "/" in title or title == ".":
                raise ValueError(f"HDF5 cannot hold a species named {title!r}")
        return titles


Diagnostic = FieldDiagnostic | ParticleDiagnostic


def request_of(diagnostic: Diagnostic, grid: CylindricalGrid, names: Mapping[Species, str]) -> Request:
    if isinstance(diagnostic.period, str) or diagnostic.period < 1:
        raise Unsupported(f"the period {diagnostic.period!r}", "give a number of steps, of 1 or more")
    return Request(
        folder=Path(diagnostic.write_dir or "diags").absolute(),
        alias=diagnostic.foreign.get("warpx_file_prefix") or diagnostic.name,
        period=whole(diagnostic.period),
        first=diagnostic.step_min or 0,
        last=math.inf if diagnostic.step_max is None else diagnostic.step_max,
        meshes=diagnostic.meshes(grid) if isinstance(diagnostic, FieldDiagnostic) else set(),
        species=diagnostic.titles(names) if isinstance(diagnostic, ParticleDiagnostic) else {},
    )


def write_output(deck: Deck, requests: Sequence[Request]) -> None:
    """A deck has one series of dumps, which must hold what any diagnostic wants."""
    periods = [request.period for request in requests]
    every = math.gcd(*periods)
    if periods and every < min(periods):
        deck.notes.append(
            f"these periods cost a dump every {every} steps: make them multiples of the shortest"
        )
    deck.set(
        "output",
        every=every,
        fields=" ".join(sorted({mesh for request in requests for mesh in request.meshes})) or "none",
        particles=" ".join(sorted({name for request in requests for name in request.species})) or "none",
    )
