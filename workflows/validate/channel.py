"""An envelope in a matched channel keeps its amplitude for 100,000 steps."""

import numpy as np
from matplotlib.figure import Figure

from measures import K0

from .checks import Check, small_error
from .runs import Output

RAYLEIGH_LENGTH = K0 * 30.0**2 / 2  # of the pulse in examples/channel.ini


def judge(output: Output) -> list[Check]:
    run = output.run("channel")
    amplitude, centimetres = run.scalars["a0"] / run.scalars["a0"][0], run.time / 1e4

    figure = Figure((10, 3), layout="constrained")
    whole, detail = figure.subplots(1, 2)
    whole.plot(centimetres, amplitude, label="in the channel")
    whole.plot(centimetres, 1 / np.hypot(1, run.time / RAYLEIGH_LENGTH), "k--", label="theory in vacuum")
    whole.set(xlabel="distance (cm)", ylabel="a0 over its first value")
    whole.legend()
    detail.axhspan(-2, 2, color="0.85")
    detail.plot(centimetres, 100 * (amplitude - 1))
    detail.set(xlabel="distance (cm)", ylabel="change of a0 (%)")
    output.save(figure, "channel")

    name = f"Matched channel, largest change of a0 in {run.scalars['step'][-1]:,.0f} steps"
    return [small_error(name, abs(amplitude - 1).max(), 0.02)]
