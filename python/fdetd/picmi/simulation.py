"""Gathers a script's parts into a deck, and runs it."""

import os
import shlex
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, NoReturn

import picmistandard
from pydantic import Field, PrivateAttr

from . import dumps
from .base import Component, Unsupported, components, require
from .beams import write_plane
from .constants import c
from .deck import Deck, free_name, whole
from .diagnostics import requests_of, write_output
from .distributions import PseudoRandomLayout, UniformDistribution
from .frame import Frame
from .grid import CylindricalGrid
from .lasers import GaussianLaser, LaserAntenna
from .plasma import Slab, ends_of
from .runner import Runner
from .snapshots import Snapshots
from .solver import ElectromagneticSolver, write_pusher, write_shape
from .species import MultiSpecies, Species, members
from .timeline import Timeline, steps_in


class Simulation(picmistandard.PICMI_Simulation, Component):
    """`fdetd_settings` overrides keys of the deck. `fdetd_directory` holds the deck and the checkpoints."""

    positional = (
        "solver time_step_size max_steps max_time verbose particle_shape gamma_boost load_balancing "
        "fdetd_settings fdetd_directory fdetd_launch"
    )
    fdetd_settings: Any = Field(default_factory=dict)
    fdetd_directory: str = "fdetd_run"
    fdetd_launch: str = ""  # such as "mpirun -n 4"
    random_seed: int | Literal["default"] | None = Field(None, alias="warpx_random_seed")
    particle_pusher_algo: str | None = Field(None, alias="warpx_particle_pusher_algo")
    to_last_snapshot: bool | None = Field(None, alias="warpx_compute_max_step_from_btd")
    plasma_end: float | None = Field(None, alias="warpx_zmax_plasma_to_compute_max_step")
    _steps_taken: int = 0  # the script's, which are those of its frame
    _runner: Runner = PrivateAttr(default_factory=Runner)
    _noted: set[str] = PrivateAttr(default_factory=set)

    def add_species_through_plane(self, species: Any, *arguments: Any, **keywords: Any) -> None:
        if not isinstance(species, Species | MultiSpecies):
            raise Unsupported(f"add_species_through_plane({species!r})", "give a Species")
        super().add_species_through_plane(species, *arguments, **keywords)

    def add_laser(self, laser: GaussianLaser, injection_method: LaserAntenna | None = None) -> None:
        super().add_laser(laser, injection_method)

    def extension(self) -> NoReturn:
        raise Unsupported("Simulation.extension", "the run is another process, so read its dumps")

    def initialize_inputs(self) -> None:
        """WarpX scripts call this and initialize_warpx before they step. Here both only check the script."""
        self._translate(self._steps_taken)

    initialize_warpx = initialize_inputs

    def write_input_file(self, file_name: str | os.PathLike[str] = "deck.ini") -> None:
        deck, _ = self._translate(self._final_step() or 0)
        if self._final_step() is None:
            self._note(["with no max_steps or max_time, the deck has run.steps = 0"])
        self._note(self._timeline().notes(self._final_step() or 0))
        Path(file_name).write_text(deck.text(), encoding="utf-8")

    def step(self, nsteps: int | None = None) -> None:
        """Takes `nsteps` more steps. Without it, goes to max_steps or max_time, or else takes one."""
        final = self._final_step()
        if nsteps is None:
            nsteps = 1 if final is None else max(0, final - self._steps_taken)
        if nsteps < 0:
            raise ValueError(f"step({nsteps}): a run cannot go back")
        last = self._steps_taken + whole(nsteps)
        deck, requests = self._translate(last)
        self._runner.check(deck, self.fdetd_directory)
        timeline = self._timeline()
        self._note(deck.notes + timeline.notes(max(last, final or 0)) + dumps.make_folders(requests))
        end = None if final is None else timeline.last_step(final)
        launch, quiet = shlex.split(self.fdetd_launch), self.verbose == 0
        self._runner.run(deck, launch, quiet, lambda source: dumps.deliver(source, requests, end))
        self._steps_taken = last

    def run(self) -> None:
        if self._final_step() is None:
            raise ValueError("run() needs max_steps or max_time")
        self.step()

    def _solver(self) -> ElectromagneticSolver:
        require(self.solver, ElectromagneticSolver)
        require(self.solver.grid, CylindricalGrid)
        self.solver.grid.catch_up()
        return self.solver

    def _timeline(self) -> Timeline:
        solver = self._solver()
        solver.grid.check_cells()
        frame = Frame(1 if self.gamma_boost is None else self.gamma_boost, solver.grid)
        return Timeline(
            frame,
            solver.time_step(self.time_step_size, frame.stretch),
            solver.longest_step(self.time_step_size, frame),
            [diagnostic for diagnostic in self.diagnostics if isinstance(diagnostic, Snapshots)],
        )

    def _final_step(self) -> int | None:
        timeline = self._timeline()
        grid, steps = timeline.frame.grid, self.max_steps
        if self.plasma_end is not None:
            if grid.window <= 0:
                raise ValueError("warpx_zmax_plasma_to_compute_max_step needs a window that moves along +z")
            steps = timeline.own_steps_to((self.plasma_end - grid.lower_bound[1]) / (c * grid.window))
        limits = [] if steps is None else [steps]
        if self.max_time is not None:
            limits.append(steps_in(self.max_time, timeline.own_step))
        if self.to_last_snapshot and timeline.times:
            return max(min(limits, default=0), timeline.own_steps_to(timeline.times[-1]))
        return min(limits, default=None)

    def _translate(self, last_step: int) -> tuple[Deck, list[dumps.Request]]:
        parts = list(components(self, set()))
        deck, solver = Deck(), self._solver()
        solver.grid.write(deck)
        timeline = self._timeline()
        frame = timeline.frame
        solver.write(deck, timeline.step)
        frame.write(deck)
        deck.set("run", steps=timeline.last_step(last_step), seed=self._seed(deck))
        for i, (laser, antenna) in enumerate(self._rows("lasers", "laser_injection_methods")):
            laser.write(deck, f"laser.pulse{i + 1}" if i else "laser", frame, antenna, self._slabs())
        names = self._write_species(deck, frame)
        shapes = [species.particle_shape for species in names if species.particle_shape is not None]
        if not shapes or (len(shapes) < len(names) and "particle_shape" in self.model_fields_set):
            shapes.append(self.particle_shape)
        write_shape(deck, shapes)
        write_pusher(deck, [self.particle_pusher_algo, *(species.method for species in names)])
        for interaction in dict.fromkeys(self.interactions + [i for one in names for i in one.interactions]):
            interaction.write(deck, names)
        for i, applied in enumerate(self.applied_fields):
            applied.write(deck, f"external.field{i + 1}" if i else "external")
        requests = requests_of(deck, self.diagnostics, names, timeline)
        write_output(deck, requests)
        if frame.boosted:
            note_needless_ions(deck)
        for setting, value in self.fdetd_settings.items():
            deck.override(setting, value)
        if unused := sorted({name for part in parts for name in part._dropped}):
            deck.notes.append(f"these keywords of other codes have no effect: {', '.join(unused)}")
        self._note(deck.notes)
        return deck, requests

    def _slabs(self) -> list[Slab]:
        """Where there surely is plasma. An expression may be zero anywhere."""
        kinds = [species.initial_distribution for species in members(self.species)]
        return [ends_of(one) for one in kinds if isinstance(one, UniformDistribution) and one.density]

    def _write_species(self, deck: Deck, frame: Frame) -> dict[Species, str]:
        names: dict[Species, str] = {}
        planes = ("injection_plane_positions", "injection_plane_normal_vectors")
        rows = self._rows("species", "layouts", "initialize_self_fields", *planes)
        for group, layout, self_field, plane, normal in rows:
            for species in members(group):
                if species in names or (species.name and species.name in (other.name for other in names)):
                    raise ValueError(f"the species {species.name!r} is added twice")
                names[species] = free_name(species.name or species.particle_type or "species", names.values())
                species.write(deck, names[species], layout, bool(self_field), frame)
                if plane is not None:
                    bunch = species.initial_distribution
                    write_plane(deck, f"beam.{names[species]}", bunch, plane, normal, self._slabs())
        return names

    def _rows(self, *names: str) -> Iterator[tuple[Any, ...]]:
        """Lists that go side by side. A script that gives them itself may leave some empty."""
        count = len(getattr(self, names[0]))
        columns = [getattr(self, name) or [None] * count for name in names]
        if any(len(column) != count for column in columns):
            raise ValueError(f"the Simulation's {', '.join(names)} must be equally long")
        return zip(*columns, strict=True)

    def _seed(self, deck: Deck) -> int | None:
        wishes = [layout.seed for layout in self.layouts if isinstance(layout, PseudoRandomLayout)]
        seeds = {seed for seed in (*wishes, self.random_seed) if isinstance(seed, int)}
        if len(seeds) > 1:
            deck.notes.append("a run has one seed, which is the sum of those given")
        return sum(seeds) if seeds else None

    def _note(self, notes: list[str]) -> None:
        for note in notes:
            if note not in self._noted:
                self._noted.add(note)
                print(f"fdetd.picmi: note: {note}", file=sys.stderr)


def note_needless_ions(deck: Deck) -> None:
    for section, keys in deck.sections.items():
        is_ion = section.startswith("species.") and (keys["particle"] == "proton" or "charge_state" in keys)
        if is_ion and "ionize_into" not in keys:
            deck.notes.append(f"the boost needs no ions: leave out {section} unless their motion matters")
