"""Which of a deck's particles a PICMI type, charge and mass stand for."""

import math
import re
from dataclasses import dataclass

from .base import Unsupported
from .constants import m_e, m_p, m_u, q_e
from .deck import number, whole

# The charge in units of e, and the mass.
ELEMENTARY = {"electron": (-1, m_e), "positron": (1, m_e), "proton": (1, m_p)}

# WarpX scripts may give a charge or a mass as text.
SYMBOLS = {"q_e": q_e, "-q_e": -q_e, "m_e": m_e, "m_p": m_p}

# In daltons. They only turn a thermal velocity into a temperature.
GAS_WEIGHTS = {"H": 1.008, "He": 4.0026, "N": 14.007, "O": 15.999, "Ne": 20.18, "Ar": 39.95, "Kr": 83.798}

# An ion that has only a charge and a mass needs an element with enough electrons to lose.
ANY_ION = "U"

# Scripts round their constants.
TOLERANCE = 1e-3


@dataclass(frozen=True)
class Particle:
    name: str
    mass: float | None
    keys: dict[str, str]


def identify(
    kind: str | None, charge_state: float | None, charge: float | str | None, mass: float | str | None
) -> Particle:
    charge, mass = value_of(charge), value_of(mass)
    state = charge_state if charge is None else charge / q_e
    if state is not None and not agrees(charge_state, state):
        raise ValueError(f"charge={charge} and charge_state={charge_state:g} disagree: leave one out")
    for name, (own_state, own_mass) in ELEMENTARY.items():
        named = kind == name or (kind is None and state is not None and mass is not None)
        if named and agrees(state, own_state) and agrees(mass, own_mass):
            return Particle(name, own_mass, {"particle": name})
    what = f"particle_type={kind!r} with charge={charge}, charge_state={charge_state} and mass={mass}"
    is_ion = re.fullmatch("[A-Z][a-z]?", kind) if kind else mass is not None and mass > m_u / 2
    if not is_ion:
        raise Unsupported(what, "use electron, positron, proton, or an element's symbol")
    if state is None or state < 0 or not agrees(state, round(state)):
        raise Unsupported(what, "an ion needs one whole charge_state, of 0 or more")
    name = kind or ANY_ION
    keys = {"particle": name, "charge_state": str(whole(round(state)))}
    if mass is not None:
        keys["mass"] = number(mass / m_u)
    elif name in GAS_WEIGHTS:
        mass = GAS_WEIGHTS[name] * m_u
    return Particle(name, mass, keys)


def value_of(given: float | str | None) -> float | None:
    if isinstance(given, str) and given not in SYMBOLS:
        raise Unsupported(f"the charge or mass {given!r}", "give a number")
    return SYMBOLS[given] if isinstance(given, str) else given


def agrees(given: float | None, expected: float) -> bool:
    return given is None or math.isclose(given, expected, rel_tol=TOLERANCE)
