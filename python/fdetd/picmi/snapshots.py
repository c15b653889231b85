"""The diagnostics that ask for times of the laboratory."""

import math
import re

import picmistandard
from pydantic import Field

from .base import Component, Unsupported


class LabFrameFieldDiagnostic(picmistandard.PICMI_LabFrameFieldDiagnostic, Component):
    file_prefix: str | None = Field(None, alias="warpx_file_prefix")
    intervals: int | str | None = Field(None, alias="warpx_intervals")

    def times(self) -> dict[int, float]:
        return times_of(self)


class LabFrameParticleDiagnostic(picmistandard.PICMI_LabFrameParticleDiagnostic, Component):
    file_prefix: str | None = Field(None, alias="warpx_file_prefix")
    intervals: int | str | None = Field(None, alias="warpx_intervals")

    def times(self) -> dict[int, float]:
        return times_of(self)


Snapshots = LabFrameFieldDiagnostic | LabFrameParticleDiagnostic


def times_of(series: Snapshots) -> dict[int, float]:
    """The time of each snapshot, by its number."""
    numbers = range(series.num_snapshots) if series.intervals is None else numbers_in(str(series.intervals))
    if not (numbers and 0 < series.dt_snapshots < math.inf and 0 <= series.time_start < math.inf):
        raise ValueError(
            f"{type(series).__name__} needs num_snapshots and dt_snapshots above 0, and no time_start below 0"
        )
    return {n: series.time_start + n * series.dt_snapshots for n in numbers}


def numbers_in(intervals: str) -> set[int]:
    """WarpX's slices, which include their stop."""
    numbers: set[int] = set()
    for part in intervals.split(","):
        match = re.fullmatch(r"(\d*):(\d+)(?::([1-9]\d*)?)?", "".join(part.split()))
        if not match:
            raise Unsupported(f"{part!r} in warpx_intervals", "give start:stop or start:stop:period")
        numbers.update(range(int(match[1] or 0), int(match[2]) + 1, int(match[3] or 1)))
    return numbers
