"""Turns a script's steps and snapshots into the deck's steps, which are the laboratory's."""

import math
from collections.abc import Sequence
from fractions import Fraction

from .base import Unsupported
from .frame import Frame
from .snapshots import Snapshots

ROUNDING = 1e-9
MOST_PARTS = 100  # into which the time between snapshots is cut, to meet the times of others


class Timeline:
    """`own_step` is the script's, in its frame. `step` is shortened until each snapshot falls on one."""

    def __init__(self, frame: Frame, own_step: float, longest_step: float, series: Sequence[Snapshots]):
        self.frame, self.own_step, self.step = frame, own_step, longest_step
        self.times = sorted(time for one in series for time in one.times().values())
        self.every = 0  # the steps between possible snapshots
        if series:
            interval = common_interval(series)
            self.every = steps_in(interval, longest_step)
            self.step = interval / self.every
        self.is_scripts = not frame.boosted and math.isclose(self.step, own_step, rel_tol=ROUNDING)

    def lab_steps(self, own_steps: float) -> float:
        """How long these steps last at one place in the window."""
        return own_steps * self.own_step * self.frame.stretch / self.step

    def last_step(self, own_steps: int) -> int:
        """The last time that the whole box has reached, or the last snapshot that its front has begun."""
        if self.is_scripts:
            return own_steps
        grid, time = self.frame.grid, own_steps * self.own_step
        back, front = (self.frame.lab_time(time, z[1]) for z in (grid.lower_bound, grid.upper_bound))
        begun = [round(at / self.step) for at in self.times if at <= front + ROUNDING * self.step]
        return max(0, steps_in(back, self.step), *begun)

    def own_steps_to(self, lab_time: float) -> int:
        """Those after which the whole box has reached this time."""
        return max(0, steps_in(self.frame.own_time(lab_time, self.frame.grid.lower_bound[1]), self.own_step))

    def notes(self, own_steps: int) -> list[str]:
        """On a run that ends after these steps."""
        end = self.last_step(own_steps) * self.step
        notes = []
        if self.frame.boosted:
            notes.append(
                "max_steps, max_time and step() count in the boosted frame, as in FBPIC and WarpX: "
                f"{own_steps} steps reach t = {end:.6g} s in the laboratory"
            )
        if self.times and self.times[-1] > end + self.step / 2:
            notes.append(f"the snapshots after t = {end:.6g} s need more steps")
        return notes


def steps_in(time: float, step: float) -> int:
    return math.ceil(time / step - ROUNDING * max(1, time / step / 1000))


def common_interval(series: Sequence[Snapshots]) -> float:
    """The longest time of which every snapshot's is a multiple."""
    shortest = min(one.dt_snapshots for one in series)
    parts = 1
    for ratio in (time / shortest for one in series for time in (one.dt_snapshots, one.time_start)):
        parts = math.lcm(parts, Fraction(ratio).limit_denominator(MOST_PARTS).denominator)
        if parts > MOST_PARTS or not math.isclose(ratio * parts, round(ratio * parts), rel_tol=ROUNDING):
            raise Unsupported(
                "these values of dt_snapshots and time_start",
                "a run has one series of dumps, so make them multiples of the shortest dt_snapshots",
            )
    return shortest / parts
