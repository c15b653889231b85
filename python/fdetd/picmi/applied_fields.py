"""Fields that only push particles, and the deck's [external.NAME]."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from .base import UNBOUNDED, Bounds, Component
from .deck import Deck, between, number, only_where
from .expressions import POSITION_AND_TIME, WithExpressions, translate

UNITS = {"Ex": "V/m", "Ey": "V/m", "Ez": "V/m", "Bx": "T", "By": "T", "Bz": "T"}


@dataclass(eq=False)
class ConstantAppliedField(Component):
    Ex: float | None = None
    Ey: float | None = None
    Ez: float | None = None
    Bx: float | None = None
    By: float | None = None
    Bz: float | None = None
    lower_bound: Bounds = UNBOUNDED
    upper_bound: Bounds = UNBOUNDED

    def write(self, deck: Deck, section: str) -> None:
        formulas = {name: number(getattr(self, name)) for name in self.given(" ".join(UNITS))}
        write_field(deck, section, formulas, self.lower_bound, self.upper_bound)


@dataclass(eq=False)
class AnalyticAppliedField(WithExpressions):
    Ex_expression: str | None = None
    Ey_expression: str | None = None
    Ez_expression: str | None = None
    Bx_expression: str | None = None
    By_expression: str | None = None
    Bz_expression: str | None = None
    lower_bound: Bounds = UNBOUNDED
    upper_bound: Bounds = UNBOUNDED

    def expressions(self) -> Sequence[str | None]:
        return [getattr(self, f"{name}_expression") for name in UNITS]

    def write(self, deck: Deck, section: str) -> None:
        formulas = {
            name: translate(text, POSITION_AND_TIME, self.user_defined_kw)
            for name, text in zip(UNITS, self.expressions(), strict=True)
            if text is not None
        }
        write_field(deck, section, formulas, self.lower_bound, self.upper_bound)


def write_field(deck: Deck, section: str, formulas: Mapping[str, str], lower: Bounds, upper: Bounds) -> None:
    inside = [condition for side in zip("xyz", lower, upper, strict=True) for condition in between(*side)]
    for name, formula in formulas.items():
        deck.set(section, **{name: only_where(inside, f"{formula} * 1 {UNITS[name]}")})
