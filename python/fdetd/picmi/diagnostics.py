"""What a script wants in its dumps, and the deck's [output]."""

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import picmistandard
from pydantic import Field

from .base import Component, Unsupported
from .deck import Deck
from .dumps import Request
from .grid import CylindricalGrid
from .species import Species, members, name_in_deck

MESHES = ("E", "B", "J", "rho")
PARTICLE_DATA = "position momentum weighting charge mass id x y z ux uy uz w"


class FieldDiagnostic(picmistandard.PICMI_FieldDiagnostic, Component):
    step_min: float | None = None
    step_max: float | None = None
    file_prefix: str | None = Field(None, alias="warpx_file_prefix")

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


class ParticleDiagnostic(picmistandard.PICMI_ParticleDiagnostic, Component):
    step_min: float | None = None
    step_max: float | None = None
    file_prefix: str | None = Field(None, alias="warpx_file_prefix")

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
    if diagnostic.period < 1:
        raise Unsupported(f"the period {diagnostic.period!r}", "give a number of steps, of 1 or more")
    return Request(
        folder=Path(diagnostic.write_dir or "diags").absolute(),
        alias=diagnostic.file_prefix or diagnostic.name,
        period=diagnostic.period,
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
