"""Translates PICMI's expressions, in which everything is a bare SI number, into a deck's formulas.

The text is parsed and never evaluated. The formula is built from our own words and from numbers alone.
"""

import ast
import math
import re
from collections.abc import Mapping
from typing import Any

from . import constants
from .base import Component, Unsupported
from .deck import number

POSITION = {name: f"({name} / 1 m)" for name in "xyz"}
POSITION_AND_TIME = POSITION | {"t": "(t / 1 s)"}

CONSTANTS = {
    "pi": math.pi,
    "e": math.e,
    "clight": constants.c,
    "epsilon0": constants.ep0,
    "mu0": constants.mu0,
    "q_e": constants.q_e,
    "m_e": constants.m_e,
    "m_p": constants.m_p,
    "m_u": constants.m_u,
    "kb": constants.kb,
}

UNARY = "sin cos tan asin acos atan sinh cosh tanh exp log log10 erf sqrt abs sign floor ceil"
BINARY = "atan2 hypot min max"

# By name and number of arguments, in the spellings of Python, numexpr and WarpX.
FUNCTIONS = {
    **{(name, 1): name + "({0})" for name in UNARY.split()},
    **{(name, 2): name + "({0}, {1})" for name in BINARY.split()},
    **{(f"arc{name}", 1): f"a{name}({{0}})" for name in ("sin", "cos", "tan")},
    ("arctan2", 2): "atan2({0}, {1})",
    ("fabs", 1): "abs({0})",
    ("minimum", 2): "min({0}, {1})",
    ("maximum", 2): "max({0}, {1})",
    ("pow", 2): "({0}^{1})",
    ("fmod", 2): "(sign({0}) * mod(abs({0}), abs({1})))",
    ("heaviside", 2): "({0} == 0 ? {1} : {0} > 0)",
    ("where", 3): "({0} ? {1} : {2})",
}

OPERATORS: dict[type, str] = {
    ast.Add: "({0} + {1})",
    ast.Sub: "({0} - {1})",
    ast.Mult: "({0} * {1})",
    ast.Div: "({0} / {1})",
    ast.Pow: "({0}^{1})",
    ast.FloorDiv: "floor({0} / {1})",
    ast.Mod: "mod({0}, {1})",
    ast.BitAnd: "({0} && {1})",
    ast.BitOr: "({0} || {1})",
    ast.UAdd: "{0}",
    ast.USub: "(-{0})",
    ast.Not: "({0} == 0)",
    ast.Invert: "({0} == 0)",
}
COMPARISONS: dict[type, str] = {
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Eq: "==",
    ast.NotEq: "!=",
}


def parse(expression: str | float) -> ast.expr:
    text = " ".join(str(expression).split())
    text = text.replace("^", "**").replace("&&", " and ").replace("||", " or ")
    if not re.search(r"\belse\b", text):
        text = re.sub(r"\bif ?\(", "where(", text)
    try:
        return ast.parse(text, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise Unsupported(f"the expression {expression!r}", "it is not one formula") from None


def translate(expression: str | float, variables: Mapping[str, str], parameters: Mapping[str, float]) -> str:
    numbers = {**CONSTANTS, **parameters}

    def literal(value: float) -> str:
        text = number(value)
        return f"({text})" if text.startswith("-") else text

    def formula(node: ast.expr) -> str:
        match node:
            case ast.Constant(value=int() | float() as value):
                return literal(value)
            case ast.Name(id=name) if name in variables:
                return variables[name]
            case ast.Name(id=name) if name in numbers:
                return literal(numbers[name])
            case ast.UnaryOp(op=sign, operand=operand):
                return OPERATORS[type(sign)].format(formula(operand))
            case ast.BinOp(left=left, op=operator, right=right) if type(operator) in OPERATORS:
                return OPERATORS[type(operator)].format(formula(left), formula(right))
            case ast.BoolOp(op=joint, values=values):
                return f"({(' && ' if isinstance(joint, ast.And) else ' || ').join(map(formula, values))})"
            case ast.Compare(left=left, ops=ops, comparators=rest) if set(map(type, ops)) <= set(COMPARISONS):
                terms = [formula(term) for term in (left, *rest)]
                links = (f"{terms[i]} {COMPARISONS[type(op)]} {terms[i + 1]}" for i, op in enumerate(ops))
                return f"({' && '.join(links)})"
            case ast.IfExp(test=test, body=body, orelse=otherwise):
                return FUNCTIONS["where", 3].format(*map(formula, (test, body, otherwise)))
            case ast.Call(func=ast.Name(id=name), args=args, keywords=[]) if (name, len(args)) in FUNCTIONS:
                return FUNCTIONS[name, len(args)].format(*map(formula, args))
        raise Unsupported(
            f"{ast.unparse(node)!r} in the expression {expression!r}",
            f"use numbers, {', '.join(variables)}, constants given as keywords, and common functions",
        )

    return formula(parse(expression))


class WithExpressions(Component):
    """A component whose other keywords are the constants of its expressions."""

    def __setattr__(self, name: str, value: Any) -> None:
        if name in self.__dict__.get("user_defined_kw", ()):
            self.user_defined_kw[name] = value
        else:
            super().__setattr__(name, value)

    def formula(self, expression: str, variables: Mapping[str, str]) -> str:
        if hidden := variables.keys() & self.user_defined_kw.keys():
            raise ValueError(f"{', '.join(sorted(hidden))} is a coordinate: give the constant another name")
        return translate(expression, variables, self.user_defined_kw)
