"""Species, and the ionization that links them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import picmistandard
from pydantic import Field

from .base import Component, Unsupported
from .beams import write_beam
from .deck import Deck
from .distributions import Bunch, Layout, Plasma
from .frame import Frame
from .particles import identify
from .plasma import write_plasma


class Species(picmistandard.PICMI_Species, Component):
    positional = (
        "particle_type name charge_state charge mass initial_distribution particle_shape density_scale method"
    )
    charge: float | str | None = None
    mass: float | str | None = None

    def write(self, deck: Deck, name: str, layout: Layout | None, self_field: bool, frame: Frame) -> None:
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
            write_plasma(deck, section, distribution, layout, particle, scale, frame)


picmistandard.PICMI_MultiSpecies.Species_class = Species


class MultiSpecies(picmistandard.PICMI_MultiSpecies, Component):
    charges: Any = Field(None, frozen=True)
    masses: Any = Field(None, frozen=True)
    _as_made: dict[str, str] = {}

    def model_post_init(self, context: Any) -> None:
        self._as_made = {name: repr(getattr(self, name)) for name in self._per_species_fields}

    def _share_list(self, name: str, value: Any) -> None:
        """Its species are made once, so it keeps the standard's copies."""

    def held(self) -> list[Any]:
        for name, text in self._as_made.items():
            if repr(getattr(self, name)) != text:
                raise Unsupported(f"a change to MultiSpecies.{name}", "change one of its species instead")
        return list(self)

    def __iter__(self) -> Iterator[Species]:
        return iter(self.species_instances_list)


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


class FieldIonization(picmistandard.PICMI_FieldIonization, Component):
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
