"""Plasma that reaches the outer wall for a millimetre, against a box twice as wide."""

from .checks import Check, small_error
from .runs import Output, wake_difference


def judge(output: Output) -> list[Check]:
    difference = wake_difference(output.run("wall-narrow"), output.run("wall-wide"))
    return [small_error("Plasma at the wall, change of the wake in a box twice as wide", difference, 0.02)]
