"""Species, and the ionization that links them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .base import Component, Unsupported
from .beams import write_beam
from .deck import Deck
from .distributions import Bunch, Layout, Plasma
from .grid import CylindricalGrid
from .particles import identify
from .plasma import write_plasma

PUSHERS = {"Boris": "boris", "Higuera-Cary": "higuera-cary", "Vay": "higuera-cary"}


@dataclass(eq=False)
class Species(Component):
    particle_type: str | None = None
    name: str | None = None
    charge_state: int | None = None
    charge: float | str | None = None
    mass: float | str | None = None
    initial_distribution: Plasma | Bunch | None = None
    particle_shape: str | int | None = None
    density_scale: float | None = None
    method: str | None = None

    def write(
        self, deck: Deck, name: str, layout: Layout | None, self_field: bool, grid: CylindricalGrid
    ) -> None:
        particle = identify(self.particle_type, self.charge_state, self.charge, self.mass)
        distribution = self.initial_distribution
        scale = 1 if self.density_scale is None else self.density_scale
        section = f"beam.{name}" if isinstance(distribution, Bunch) else f"species.{name}"
        deck.set(section, **particle.keys)
        if isinstance(distribution, Bunch):
            write_beam(deck, section, distribution, layout, particle, scale)
            deck.set(section, self_field="yes" if self_field else "no")
        elif distribution is None:
            deck.set(section, density=0)
        elif not isinstance(distribution, Plasma):
            raise Unsupported(
                f"a {type(distribution).__name__} as initial_distribution", "give one distribution"
            )
        elif self_field:
            raise Unsupported("initialize_self_field for a plasma", "it starts neutral, so use a bunch")
        else:
            write_plasma(deck, section, distribution, layout, particle, scale, grid)
        self._write_method(deck)

    def _write_method(self, deck: Deck) -> None:
        if self.particle_shape is not None:
            deck.notes.append("every species has the particle_shape of the Simulation")
        if self.method is None:
            return
        if self.method not in PUSHERS:
            raise Unsupported(f"Species(method={self.method!r})", f"use {', '.join(PUSHERS)}")
        pusher = deck.sections["solver"].setdefault("pusher", PUSHERS[self.method])
        deck.notes.append(f"every species has the {pusher} pusher")


@dataclass(eq=False)
class MultiSpecies(Component):
    """Species on one distribution. Each argument is a list, or one value for all."""

    particle_types: Sequence[str] | str | None = None
    names: Sequence[str] | str | None = None
    charge_states: Sequence[int | None] | int | None = None
    charges: Sequence[float | None] | float | None = None
    masses: Sequence[float | None] | float | None = None
    proportions: Sequence[float] | float | None = None
    initial_distribution: Plasma | Bunch | None = None
    particle_shape: str | int | None = None

    def __post_init__(self) -> None:
        arguments: dict[str, Any] = {
            "particle_type": self.particle_types,
            "name": self.names,
            "charge_state": self.charge_states,
            "charge": self.charges,
            "mass": self.masses,
            "density_scale": self.proportions,
        }
        lists = {k: v for k, v in arguments.items() if hasattr(v, "__len__") and not isinstance(v, str)}
        lengths = set(map(len, lists.values())) or {1}
        if len(lengths) > 1:
            raise ValueError("the lists of a MultiSpecies must be equally long")
        arguments |= {
            "initial_distribution": self.initial_distribution,
            "particle_shape": self.particle_shape,
        }
        self.species_instances_list = [
            Species(**(arguments | {key: values[i] for key, values in lists.items()}))
            for i in range(lengths.pop())
        ]

    def __len__(self) -> int:
        return len(self.species_instances_list)

    def __iter__(self) -> Iterator[Species]:
        return iter(self.species_instances_list)

    def __getitem__(self, key: int | str) -> Species:
        if isinstance(key, str):
            return {one.name: one for one in self}[key]
        return self.species_instances_list[key]


def members(group: Species | MultiSpecies | Sequence[Species | MultiSpecies]) -> list[Species]:
    if isinstance(group, Species):
        return [group]
    if not isinstance(group, MultiSpecies | list | tuple):
        raise TypeError(f"{group!r} is no Species")
    return [species for part in group for species in members(part)]


def name_in_deck(species: Species, names: Mapping[Species, str]) -> str:
    if species not in names:
        raise ValueError(f"the species {species.name or species.particle_type!r} needs add_species")
    return names[species]


@dataclass(eq=False)
class FieldIonization(Component):
    model: str
    ionized_species: Species
    product_species: Species

    def write(self, deck: Deck, names: Mapping[Species, str]) -> None:
        if self.model != "ADK":
            raise Unsupported(f"FieldIonization(model={self.model!r})", "use ADK")
        section = f"species.{name_in_deck(self.ionized_species, names)}"
        keys = deck.sections.get(section, {})
        if "charge_state" not in keys or self.ionized_species.particle_type is None:
            raise Unsupported("this ionized_species", "it must be a plasma whose particle_type is an element")
        if "ionize_into" in keys:
            raise Unsupported(
                "a second FieldIonization of one species", "its electrons all go to one species"
            )
        deck.set(section, ionize_into=name_in_deck(self.product_species, names))
