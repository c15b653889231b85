"""Fields that only push particles, and the deck's [external.NAME]."""

from collections.abc import Mapping

import picmistandard

from .base import Component
from .deck import Deck, between, number, only_where
from .expressions import POSITION_AND_TIME, WithExpressions

UNITS = {"Ex": "V/m", "Ey": "V/m", "Ez": "V/m", "Bx": "T", "By": "T", "Bz": "T"}


class ConstantAppliedField(picmistandard.PICMI_ConstantAppliedField, Component):
    def write(self, deck: Deck, section: str) -> None:
        formulas = {name: number(getattr(self, name)) for name in self.given(" ".join(UNITS))}
        write_field(deck, section, formulas, self)


class AnalyticAppliedField(picmistandard.PICMI_AnalyticAppliedField, WithExpressions):
    def write(self, deck: Deck, section: str) -> None:
        texts = {name: getattr(self, f"{name}_expression") for name in UNITS}
        formulas = {k: self.formula(text, POSITION_AND_TIME) for k, text in texts.items() if text is not None}
        write_field(deck, section, formulas, self)


def write_field(deck: Deck, section: str, formulas: Mapping[str, str], field: Component) -> None:
    sides = zip("xyz", field.xyz("lower_bound"), field.xyz("upper_bound"), strict=True)
    inside = [condition for side in sides for condition in between(*side)]
    for name, formula in formulas.items():
        deck.set(section, **{name: only_where(inside, f"{formula} * 1 {UNITS[name]}")})
