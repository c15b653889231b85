"""The rows of the table. A figure that could not be measured is NaN, and misses."""

from dataclasses import dataclass

COLUMNS = ("Check", "Theory", "Paper", "fdetd", "Tolerance", "Result")
RESULTS = {True: "pass", False: "MISS", None: "shown"}


@dataclass(frozen=True)
class Check:
    name: str
    ours: str
    passed: bool | None  # None for a figure that has no tolerance
    theory: str = ""
    paper: str = ""
    tolerance: str = ""


def percent(share: float) -> str:
    return f"{100 * share:.3g}%"


def close_to(name: str, ours: float, theory: float, share: float, paper: str = "") -> Check:
    error = ours / theory - 1
    shown = f"{ours:.3e} ({error:+.2%})"
    return Check(name, shown, bool(abs(error) <= share), f"{theory:.3e}", paper, percent(share))


def small_error(name: str, error: float, share: float, paper: str = "") -> Check:
    return Check(name, f"{error:.3%}", bool(abs(error) <= share), "0", paper, percent(share))


def table(checks: list[Check]) -> str:
    """Markdown, padded so that it reads in a terminal too."""
    rows = [(c.name, c.theory, c.paper, c.ours, c.tolerance, RESULTS[c.passed]) for c in checks]
    widths = [max(map(len, column)) for column in zip(COLUMNS, *rows, strict=True)]
    lines = [COLUMNS, tuple("-" * width for width in widths), *rows]
    return "".join(f"| {' | '.join(map(str.ljust, line, widths))} |\n" for line in lines)
