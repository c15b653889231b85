"""A deck under construction. A script's numbers and names reach its text only through this module."""

import math
import os
import re
from collections.abc import Iterable
from typing import SupportsFloat

LONGEST_NAME = 32


def number(value: SupportsFloat, unit: str = "") -> str:
    if isinstance(value, str) or not math.isfinite(value):
        raise ValueError(f"{value!r} is not a finite number")
    return f"{float(value):.15g} {unit}".rstrip()


def metres(value: SupportsFloat) -> str:
    return number(value, "m")


def whole(value: SupportsFloat) -> int:
    if isinstance(value, str) or not float(value).is_integer():
        raise ValueError(f"{value!r} is not a whole number")
    return int(float(value))


def one_line(text: str) -> str:
    if not text.isprintable() or re.search("[#;]", text):
        raise ValueError(f"a deck cannot hold {text!r}: it has a #, a ; or a control character")
    return text


def path(file: str | os.PathLike[str]) -> str:
    return one_line(os.path.abspath(file))


def free_name(wish: str, taken: Iterable[str]) -> str:
    """The nearest name that a deck allows. Decks ignore letter case."""
    used = {name.lower() for name in taken} | {"all", "none"}
    stem = re.sub(r"\W", "_", wish, flags=re.ASCII)
    stem = stem if stem[:1].isalpha() else f"s{stem}"
    name, count = stem[:LONGEST_NAME], 1
    while name.lower() in used:
        count += 1
        name = f"{stem[: LONGEST_NAME - 3]}_{count}"
    return name


def between(variable: str, low: float | None, high: float | None) -> list[str]:
    """The conditions that keep a coordinate within bounds, which may be absent or infinite."""
    sides = ((">=", low, -math.inf), ("<", high, math.inf))
    return [f"{variable} {sign} {metres(at)}" for sign, at, far in sides if at is not None and at != far]


def only_where(conditions: list[str], formula: str) -> str:
    return f"{' && '.join(conditions)} ? {formula} : 0" if conditions else formula


class Deck:
    def __init__(self) -> None:
        self.sections: dict[str, dict[str, str]] = {}
        self.notes: list[str] = []
        self.refilled: set[str] = set()  # the sections of plasma that goes on entering the box

    def set(self, section: str, **values: str | int | None) -> None:
        given = {key: str(value) for key, value in values.items() if value is not None}
        self.sections.setdefault(section, {}).update(given)

    def override(self, setting: str, value: object) -> None:
        if not re.fullmatch(r"\w+(\.\w+){1,2}", setting, flags=re.ASCII):
            raise ValueError(f"{setting!r} is not of the form SECTION.KEY")
        section, _, key = setting.rpartition(".")
        self.sections.setdefault(section, {})[key] = one_line(str(value))

    def settings(self) -> dict[str, str]:
        return {f"{title}.{key}": text for title, keys in self.sections.items() for key, text in keys.items()}

    def text(self) -> str:
        lines = ["# Written by fdetd.picmi."]
        for title, keys in self.sections.items():
            lines += ["", f"[{title}]", *(f"{key} = {value}" for key, value in keys.items())]
        return "\n".join(lines) + "\n"
