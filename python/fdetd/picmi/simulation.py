"""Gathers a script's parts into a deck, and runs it."""

import math
import os
import shlex
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn

from . import dumps
from .applied_fields import AnalyticAppliedField, ConstantAppliedField
from .base import Component, Unsupported, require
from .deck import Deck, free_name, whole
from .diagnostics import Diagnostic, FieldDiagnostic, ParticleDiagnostic, request_of, write_output
from .distributions import Layout, PseudoRandomLayout
from .lasers import GaussianLaser, LaserAntenna
from .runner import Runner
from .solver import ElectromagneticSolver
from .species import FieldIonization, MultiSpecies, Species, members

SHAPE_ORDERS = {"NGP": 0, "linear": 1, "quadratic": 2, "cubic": 3}


@dataclass(eq=False)
class Simulation(Component):
    """`fdetd_settings` overrides keys of the deck. `fdetd_directory` holds the deck and the checkpoints."""

    solver: ElectromagneticSolver | None = None
    time_step_size: float | None = None
    max_steps: int | None = None
    max_time: float | None = None
    verbose: int | None = None
    particle_shape: str | int | None = "linear"
    gamma_boost: float | None = None
    load_balancing: Any = None
    fdetd_settings: Mapping[str, object] = field(default_factory=dict)
    fdetd_directory: str | os.PathLike[str] = "fdetd_run"
    fdetd_launch: str = ""  # such as "mpirun -n 4"

    def __post_init__(self) -> None:
        self.species: list[Species | MultiSpecies] = []
        self.layouts: list[Layout | None] = []
        self.initialize_self_fields: list[bool] = []
        self.lasers: list[GaussianLaser] = []
        self.laser_injection_methods: list[LaserAntenna | None] = []
        self.applied_fields: list[ConstantAppliedField | AnalyticAppliedField] = []
        self.interactions: list[FieldIonization] = []
        self.diagnostics: list[Diagnostic] = []
        self._steps_taken = 0
        self._runner: Runner | None = None
        self._noted: set[str] = set()

    def add_species(
        self,
        species: Species | MultiSpecies,
        layout: Layout | None,
        initialize_self_field: bool | None = None,
    ) -> None:
        require(species, Species, MultiSpecies)
        self.species.append(species)
        self.layouts.append(layout)
        self.initialize_self_fields.append(bool(initialize_self_field))

    def add_species_through_plane(self, *arguments: object, **keywords: object) -> NoReturn:
        raise Unsupported("add_species_through_plane", "a bunch feels the fields from step 0")

    def add_laser(self, laser: GaussianLaser, injection_method: LaserAntenna | None = None) -> None:
        require(laser, GaussianLaser)
        self.lasers.append(laser)
        self.laser_injection_methods.append(injection_method)

    def add_applied_field(self, applied_field: ConstantAppliedField | AnalyticAppliedField) -> None:
        require(applied_field, ConstantAppliedField, AnalyticAppliedField)
        self.applied_fields.append(applied_field)

    def add_interaction(self, interaction: FieldIonization) -> None:
        require(interaction, FieldIonization)
        self.interactions.append(interaction)

    def add_diagnostic(self, diagnostic: Diagnostic) -> None:
        require(diagnostic, FieldDiagnostic, ParticleDiagnostic)
        self.diagnostics.append(diagnostic)

    def set_max_step(self, max_steps: int) -> None:
        self.max_steps = max_steps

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
        self._note(dumps.make_folders(requests))
        self._runner = self._runner or Runner(Path(self.fdetd_directory), shlex.split(self.fdetd_launch))
        self._runner.run(deck, self.verbose == 0, lambda source: dumps.deliver(source, requests, final))
        self._steps_taken = last

    def _solver(self) -> ElectromagneticSolver:
        require(self.solver, ElectromagneticSolver)
        assert self.solver is not None
        return self.solver

    def _final_step(self) -> int | None:
        limits = [] if self.max_steps is None else [whole(self.max_steps)]
        if self.max_time is not None:
            limits.append(math.ceil(self.max_time / self._solver().time_step(self.time_step_size) - 1e-9))
        return min(limits, default=None)

    def _translate(self, last_step: int) -> tuple[Deck, list[dumps.Request]]:
        if self.gamma_boost not in (None, 1):
            raise Unsupported("gamma_boost", "there is no boosted frame, so leave it out")
        deck, solver = Deck(), self._solver()
        solver.write(deck, self.time_step_size)
        deck.set("solver", shape=self._shape(deck))
        deck.set("run", steps=last_step, seed=self._seed(deck))
        for i, (laser, antenna) in enumerate(zip(self.lasers, self.laser_injection_methods, strict=True)):
            laser.write(deck, f"laser.pulse{i + 1}" if i else "laser", solver.grid, antenna)
        names = self._write_species(deck)
        for interaction in self.interactions:
            interaction.write(deck, names)
        for i, applied in enumerate(self.applied_fields):
            applied.write(deck, f"external.field{i + 1}" if i else "external")
        requests = [request_of(diagnostic, solver.grid, names) for diagnostic in self.diagnostics]
        write_output(deck, requests)
        for setting, value in self.fdetd_settings.items():
            deck.override(setting, value)
        if unused := self._unused_keywords():
            deck.notes.append(f"these keywords of other codes have no effect: {', '.join(unused)}")
        self._note(deck.notes)
        return deck, requests

    def _write_species(self, deck: Deck) -> dict[Species, str]:
        names: dict[Species, str] = {}
        added = zip(self.species, self.layouts, self.initialize_self_fields, strict=True)
        for group, layout, self_field in added:
            for species in members(group):
                if species in names or (species.name and species.name in (other.name for other in names)):
                    raise ValueError(f"the species {species.name!r} is added twice")
                names[species] = free_name(species.name or species.particle_type or "species", names.values())
                species.write(deck, names[species], layout, self_field, self._solver().grid)
        return names

    def _shape(self, deck: Deck) -> int | None:
        shape = self.particle_shape
        if shape is None:
            return None
        order = SHAPE_ORDERS.get(shape) if isinstance(shape, str) else shape
        if order is None:
            raise Unsupported(f"the particle_shape {shape!r}", f"use {', '.join(SHAPE_ORDERS)}")
        if order not in (1, 3):
            deck.notes.append(f"the particle_shape is {'cubic' if order else 'linear'}, not {shape}")
        return 1 if order <= 1 else 3

    def _seed(self, deck: Deck) -> int | None:
        random = [layout for layout in self.layouts if isinstance(layout, PseudoRandomLayout)]
        seeds = [whole(layout.seed) for layout in random if layout.seed is not None]
        if len(set(seeds)) > 1:
            deck.notes.append("a run has one seed, which is the sum of the layouts' seeds")
        return sum(set(seeds)) if seeds else None

    def _unused_keywords(self) -> list[str]:
        parts: list[Component | None] = [self, *self.species, *self.layouts, *self.interactions]
        parts += [*self.lasers, *self.laser_injection_methods, *self.applied_fields, *self.diagnostics]
        keywords = {name for part in parts if part is not None for name in part.foreign_keywords()}
        return sorted(keywords - {"warpx_file_prefix"})

    def _note(self, notes: list[str]) -> None:
        for note in notes:
            if note not in self._noted:
                self._noted.add(note)
                print(f"fdetd.picmi: note: {note}", file=sys.stderr)
