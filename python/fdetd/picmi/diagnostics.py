"""What a script wants in its dumps, and the deck's [output]."""

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import picmistandard
from pydantic import Field

from .base import Component, Unsupported
from .deck import Deck
from .dumps import Request, kept_apart
from .grid import CylindricalGrid
from .snapshots import LabFrameFieldDiagnostic, LabFrameParticleDiagnostic, Snapshots
from .species import Species, members, name_in_deck
from .timeline import Timeline

MESHES = ("E", "B", "J", "rho")
PARTICLE_DATA = "position momentum weighting charge mass id x y z ux uy uz w"


class FieldDiagnostic(picmistandard.PICMI_FieldDiagnostic, Component):
    step_min: float | None = None
    step_max: float | None = None
    file_prefix: str | None = Field(None, alias="warpx_file_prefix")


class ParticleDiagnostic(picmistandard.PICMI_ParticleDiagnostic, Component):
    step_min: float | None = None
    step_max: float | None = None
    file_prefix: str | None = Field(None, alias="warpx_file_prefix")


Periodic = FieldDiagnostic | ParticleDiagnostic
OfFields = FieldDiagnostic | LabFrameFieldDiagnostic
OfParticles = ParticleDiagnostic | LabFrameParticleDiagnostic


def check_region(diagnostic: FieldDiagnostic | Snapshots, grid: CylindricalGrid) -> None:
    for name in ("number_of_cells", "lower_bound", "upper_bound"):
        if list(getattr(diagnostic, name, None) or getattr(diagnostic.grid, name)) != list(
            getattr(grid, name)
        ):
            raise Unsupported(f"{type(diagnostic).__name__}({name})", "a dump holds the solver's whole grid")


def meshes_of(diagnostic: OfFields) -> set[str]:
    wanted = MESHES if diagnostic.data_list is None else diagnostic.data_list
    meshes = {re.sub(r"^([EBJ])[xyzrt]$", r"\1", name) for name in wanted}
    if unknown := meshes - set(MESHES):
        raise Unsupported(f"{sorted(unknown)} in data_list", f"use {', '.join(MESHES)}")
    return meshes


def titles_of(diagnostic: OfParticles, names: Mapping[Species, str]) -> dict[str, str]:
    """The script's name of each species, by its name in the deck."""
    if unknown := set(diagnostic.data_list or ()) - set(PARTICLE_DATA.split()):
        raise Unsupported(f"{sorted(unknown)} in data_list", "use position, momentum and weighting")
    chosen = names if diagnostic.species is None else members(diagnostic.species)
    titles = {name_in_deck(one, names): one.name or names[one] for one in chosen}
    for title in titles.values():
        if "/" in title or title == ".":
            raise ValueError(f"HDF5 cannot hold a species named {title!r}")
    return titles


def requests_of(
    deck: Deck, diagnostics: Sequence[Periodic | Snapshots], names: Mapping[Species, str], timeline: Timeline
) -> list[Request]:
    periods = [one.period for one in diagnostics if isinstance(one, Periodic)]
    if min(periods, default=1) < 1:
        raise Unsupported(f"the period {min(periods)!r}", "give a number of steps, of 1 or more")
    # Periods that are not in the deck's steps are rounded to this, or they would have no common divisor.
    unit = 1
    if periods and not timeline.is_scripts:
        unit = timeline.every or max(1, round(timeline.lab_steps(min(periods))))
    requests = []
    for diagnostic in diagnostics:
        if not isinstance(diagnostic, ParticleDiagnostic):
            check_region(diagnostic, timeline.frame.grid)
        if isinstance(diagnostic, Periodic):
            when = periodic_steps(deck, diagnostic, timeline, unit)
        else:
            when = snapshot_steps(deck, diagnostic, timeline)
        requests.append(
            Request(
                folder=Path(diagnostic.write_dir or "diags").absolute(),
                alias=diagnostic.file_prefix or diagnostic.name,
                meshes=meshes_of(diagnostic) if isinstance(diagnostic, OfFields) else set(),
                species=titles_of(diagnostic, names) if isinstance(diagnostic, OfParticles) else {},
                **when,
            )
        )
    return kept_apart(requests)


def periodic_steps(deck: Deck, diagnostic: Periodic, timeline: Timeline, unit: int) -> dict[str, Any]:
    period, first = diagnostic.period, diagnostic.step_min or 0
    last = math.inf if diagnostic.step_max is None else diagnostic.step_max
    if not timeline.is_scripts:
        period = unit * max(1, round(timeline.lab_steps(period) / unit))
        first, last = timeline.lab_steps(first) - unit / 2, timeline.lab_steps(last) + unit / 2
        deck.notes.append(
            f"a {type(diagnostic).__name__} of period {diagnostic.period} shows the laboratory, "
            f"every {period} of its steps ({period * timeline.step:.6g} s)"
        )
    return {"period": period, "first": first, "last": last}


def snapshot_steps(deck: Deck, series: Snapshots, timeline: Timeline) -> dict[str, Any]:
    numbers = {round(time / timeline.step): number for number, time in series.times().items()}
    if series.time_start:
        deck.notes.append("snapshots begin at time_start, which FBPIC and WarpX ignore")
    if getattr(series, "z_subsampling", 1) != 1:
        deck.notes.append("z_subsampling has no effect: a snapshot has the grid's cells")
    period = math.gcd(*numbers, round(series.dt_snapshots / timeline.step))
    return {"period": period, "first": min(numbers), "last": max(numbers), "numbers": numbers}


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
