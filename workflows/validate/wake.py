"""The paper's third benchmark: the fields of a linear wake, point by point."""

import numpy as np
from matplotlib.figure import Figure
from scipy.ndimage import gaussian_filter1d

from .checks import Check, small_error
from .runs import MODELS, Map, Output
from .theory import WAIST, WAVELENGTH, linear_wake

LINEOUT_RADII = {"z": 0.0, "r": WAIST / 2}  # where each component is largest
TOLERANCES = {"field": 0.01, "potential": 0.01, "envelope": 0.002}
PAPER = {"field": "a few % at 16 cells", "potential": "", "envelope": "about 0.1%"}


def cycle_average(field: Map, values: np.ndarray) -> np.ndarray:
    """Removes the second harmonic, which the full field has inside the pulse and the theory leaves out."""
    return gaussian_filter1d(values, WAVELENGTH / 2 / (field.z[1] - field.z[0]), axis=1, mode="nearest")


def judge(output: Output) -> list[Check]:
    figure = Figure((10, 5.5), layout="constrained")
    axes = figure.subplots(2, 2, sharex=True)
    checks = []
    for model in MODELS:
        run = output.run(f"linear-wake-{model}")
        start = round(run.centroid[0])
        for (component, radius), (top, bottom) in zip(LINEOUT_RADII.items(), axes.T, strict=True):
            field = run.last(f"E/{component}")
            ours = cycle_average(field, field.values)
            theory = cycle_average(field, linear_wake(field.r, field.z, field.time + start)[component])
            error = (ours - theory) / abs(theory).max()
            name = f"Linear wake, largest error of E{component}: {model}"
            checks.append(small_error(name, abs(error).max(), TOLERANCES[model], PAPER[model]))

            row = abs(field.r - radius).argmin()
            top.plot(field.z, ours[row] / 1e6, label=model)
            bottom.plot(field.z, 100 * error[row])
            if model == MODELS[-1]:
                top.plot(field.z, theory[row] / 1e6, "k--", label="theory")
                top.set_ylabel(f"E{component} at r = {radius:g} µm (MV/m)")
                bottom.set(xlabel="z (µm)", ylabel="error (% of the peak)")
    axes[0, 0].legend()
    output.save(figure, "wake")
    return checks
