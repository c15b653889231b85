"""What our subclasses add to those of picmistandard: positional arguments, and no keyword lost in silence."""

import os
from collections.abc import Iterator
from typing import Any, ClassVar

import picmistandard
from pydantic import BaseModel, ValidationError

from . import constants, other_codes

picmistandard.register_codename("fdetd", case_insensitive_options=True)
picmistandard.register_constants(constants)


class Unsupported(ValueError):
    """The script asks for something that fdetd cannot do."""

    def __init__(self, what: str, reason: str) -> None:
        super().__init__(f"fdetd does not support {what}: {reason}")


class Component(picmistandard.PICMI_Extension):
    """Its values are read when the deck is written, so that a later change to them counts."""

    positional: ClassVar[str] = ""  # the order of the arguments, where it is not that of the fields
    _dropped: frozenset[str] = frozenset()

    def __init__(self, /, *arguments: Any, **keywords: Any) -> None:
        title, fields = type(self).__name__, type(self).model_fields
        order = self.positional.split() or list(fields)
        if len(arguments) > len(order):
            raise TypeError(f"{title} takes at most {len(order)} arguments")
        values: dict[str, Any] = {}
        for keyword, value in [*zip(order, arguments, strict=False), *keywords.items()]:
            name, value = self._field_of_alias.get(keyword, keyword), plain(value)
            if value is None and (name in values or (name in fields and fields[name].default_factory)):
                continue
            if values.get(name) not in (None, value):
                raise ValueError(f"{title} is given two values of {name}: leave one out")
            values[name] = value
        foreign = {name: values.pop(name) for name in list(values) if name.startswith(other_codes.PREFIXES)}
        try:
            super().__init__(**self._complete(values))
        except ValidationError as error:
            if unknown := [str(e["loc"][0]) for e in error.errors() if e["type"] == "extra_forbidden"]:
                raise TypeError(f"{title} has no argument {', '.join(unknown)}") from None
            raise
        for name, value in values.items():
            self._share_list(name, value)
        for name, value in foreign.items():
            setattr(self, name, value)

    def _complete(self, values: dict[str, Any]) -> dict[str, Any]:
        """Turns the arguments into those that the standard's class takes."""
        return values

    def __setattr__(self, name: str, value: Any) -> None:
        if name in self._field_of_alias or not name.startswith(other_codes.PREFIXES):
            super().__setattr__(name, value if name.startswith("_") else plain(value))
            self._share_list(name, value)
        elif other_codes.may_be_dropped(name, plain(value)):
            self._dropped |= {name}
        else:
            raise Unsupported(f"{type(self).__name__}({name})", "dropping it could change the result")

    def _share_list(self, name: str, value: Any) -> None:
        """The standard stores a copy, which would miss what the script does to its own list."""
        if isinstance(value, list) and self.__dict__.get(name) == value:
            self.__dict__[name] = value

    def refuse(self, names: str, reason: str) -> None:
        """Refuses any of these arguments that is neither absent nor zero."""
        for name in names.split():
            value = getattr(self, name)
            if any(value) if isinstance(value, list) else value:
                raise Unsupported(f"{type(self).__name__}({name})", reason)

    def given(self, names: str) -> list[str]:
        return [name for name in names.split() if getattr(self, name) is not None]

    def xyz(self, name: str) -> list[Any]:
        if len(vector := getattr(self, name)) != 3:
            raise ValueError(f"{type(self).__name__} needs {name} as [x, y, z]")
        return vector

    def held(self) -> list[Any]:
        return list(self.__dict__.values())


def plain(value: Any) -> Any:
    """Paths, tuples and NumPy's types, as the standard's own."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, tuple):
        return list(value)
    return value.tolist() if hasattr(value, "tolist") else value


def components(value: Any, seen: set[Component]) -> Iterator[Component]:
    """All that a component or a list holds. The standard's own classes may have dropped keywords."""
    if isinstance(value, list):
        for item in value:
            yield from components(item, seen)
    elif isinstance(value, BaseModel) and value not in seen:
        if not isinstance(value, Component):
            raise Unsupported(type(value).__name__, "use the classes of fdetd.picmi")
        seen.add(value)
        yield value
        yield from components(value.held(), seen)


def require(value: Any, *kinds: type) -> None:
    if not isinstance(value, kinds):
        wanted = " or ".join(kind.__name__ for kind in kinds)
        raise Unsupported(f"{type(value).__name__} here", f"use {wanted}")
