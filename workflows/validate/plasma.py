"""The paper's second benchmark: the group velocity in plasma."""

import numpy as np
from matplotlib.figure import Figure

from .checks import Check, close_to
from .runs import MODELS, Output
from .theory import PLASMA_LAG


def judge(output: Output) -> list[Check]:
    figure = Figure((7, 3.5), layout="constrained")
    axes = figure.subplots()
    axes.axhspan(0.99e4 * PLASMA_LAG, 1.01e4 * PLASMA_LAG, color="0.85", label="theory ± 1%")
    checks = []
    for model, style in zip(MODELS, ("o", "x", "-"), strict=True):
        run = output.run(f"plasma-{model}")
        inside = run.centroid > 0
        lag = 1 - np.polyfit(run.time[inside], run.centroid[inside], 1)[0]
        checks.append(close_to(f"Plasma, 1 − vg/c: {model}", lag, PLASMA_LAG, 0.01, "5.634e-04"))
        middles = (run.centroid[1:] + run.centroid[:-1]) / 2
        axes.plot(middles, 1e4 * (1 - np.diff(run.centroid) / np.diff(run.time)), style, label=model)
    axes.set(xlabel="z of the pulse (µm)", ylabel="10⁴ (1 − vg/c)")
    axes.legend()
    output.save(figure, "plasma")
    return checks
