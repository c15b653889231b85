"""What the PICMI classes share: their keywords, refusals and notes."""

import dataclasses
from collections.abc import Sequence
from typing import Any

Vector = Sequence[float]
Bounds = Sequence[float | None]
ZERO = (0.0, 0.0, 0.0)
UNBOUNDED = (None, None, None)

OTHER_CODES = ("warp_", "warpx_", "fbpic_")

# Other codes' keywords are dropped with a note, except those that hold one of these: they change the physics,
# or which particles a dump holds.
PHYSICAL_KEYWORDS = (
    "boost",
    "collisions",
    "do_not_",
    "embedded_boundary",
    "end_moving_window",
    "start_moving_window",
    "ionization",
    "qed",
    "radiation_reaction",
    "reflection_model",
    "resampling",
    "restart",
    "rigid",
    "zinject_plane",
    "potential_",
    "density_min",
    "density_max",
    "plot_filter_function",
    "random_fraction",
    "uniform_stride",
)
MUST_STAY_ON = ("fbpic_move_positions", "fbpic_move_momenta")


class Unsupported(ValueError):
    """The script asks for something that fdetd cannot do."""

    def __init__(self, what: str, reason: str) -> None:
        super().__init__(f"fdetd does not support {what}: {reason}")


class KeywordSorter(type):
    """Sets aside the keywords that are no fields of a dataclass."""

    def __call__(cls, *arguments: Any, **keywords: Any) -> Any:
        own = getattr(cls, "__dataclass_fields__", {})
        extra = {name: keywords.pop(name) for name in list(keywords) if name not in own}
        made = super().__call__(*arguments, **keywords)
        made.foreign = {name: extra.pop(name) for name in list(extra) if name.startswith(OTHER_CODES)}
        for name, value in made.foreign.items():
            physical = any(part in name for part in PHYSICAL_KEYWORDS) and value not in (None, False)
            if physical or (name in MUST_STAY_ON and not value):
                raise Unsupported(f"{cls.__name__}({name})", "dropping it would change the result")
        made.take_keywords(extra)
        return made


class Component(metaclass=KeywordSorter):
    foreign: dict[str, Any]

    def take_keywords(self, keywords: dict[str, Any]) -> None:
        if keywords:
            raise TypeError(f"{type(self).__name__} has no argument {', '.join(keywords)}")

    def refuse(self, names: str, reason: str) -> None:
        """Refuses any of these arguments that is neither absent nor zero."""
        for name in names.split():
            if is_set(getattr(self, name)):
                raise Unsupported(f"{type(self).__name__}({name})", reason)

    def given(self, names: str) -> list[str]:
        return [name for name in names.split() if getattr(self, name) is not None]

    def foreign_keywords(self) -> set[str]:
        """Of this component, and of those that it holds."""
        assert dataclasses.is_dataclass(self)
        parts = (getattr(self, field.name) for field in dataclasses.fields(self))
        return set(self.foreign).union(*(p.foreign_keywords() for p in parts if isinstance(p, Component)))


def is_set(value: Any) -> bool:
    if isinstance(value, str) or not hasattr(value, "__iter__"):
        return bool(value)
    return any(map(is_set, value))


def require(value: Any, *kinds: type) -> None:
    if not isinstance(value, kinds):
        wanted = " or ".join(kind.__name__ for kind in kinds)
        raise Unsupported(f"{type(value).__name__} here", f"use {wanted}")
