"""cases/ionization.ini against the figures of FBPIC in peer/measures.py."""

from .checks import Check
from .fbpic import compare
from .runs import Output


def judge(output: Output) -> list[Check]:
    return compare(output, "ionization")
