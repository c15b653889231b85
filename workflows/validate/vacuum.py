"""The paper's first benchmark: the group velocity in vacuum, and the errors against resolution and order."""

from collections import defaultdict
from dataclasses import dataclass
from math import factorial

import numpy as np
from matplotlib.figure import Figure

from .checks import Check, close_to, small_error
from .runs import MODELS, Output, Run
from .theory import SPECTRUM, VACUUM_LAG, WAVELENGTH, WAVENUMBERS

TRAVEL = 100.0  # the paper's, to which the errors of shorter runs are scaled
MEASURABLE_LOSS = 1e-6  # a smaller one is lost among the digits, and the tails that cross the box's ends


@dataclass(frozen=True)
class Point:
    cells: int
    energy_loss: float
    series_loss: float  # what the Taylor series alone should lose
    centroid_error: float  # in wavelengths


def lag(run: Run) -> float:
    return float(1 - np.polyfit(run.time, run.centroid, 1)[0])


def series_loss(taylor: int, step: float, steps: float) -> float:
    """Each step multiplies a wave of frequency w by the series of exp(-i w dt), cut after `taylor` terms."""
    gain = abs(sum((-1j * WAVENUMBERS * step) ** n / factorial(n) for n in range(taylor + 1)))
    return float(1 - np.average(gain ** (2 * steps), weights=SPECTRUM**2))


def measure(run: Run, taylor: int, cells: int) -> Point:
    energy, steps, time = run.scalars["field_energy"], run.scalars["step"][-1], run.time[-1]
    return Point(
        cells,
        energy_loss=(1 - energy[-1] / energy[0]) * TRAVEL / time,
        series_loss=series_loss(taylor, time / steps, steps) * TRAVEL / time,
        centroid_error=(VACUUM_LAG - lag(run)) * TRAVEL / WAVELENGTH,
    )


def read_scan(output: Output, model: str) -> dict[tuple[int, int], list[Point]]:
    """The runs named scan-MODEL-TAYLOR-ORDER-CELLS, by their two orders."""
    names = (path.name for path in (output.folder / "runs").glob(f"scan-{model}-*[0-9]"))
    scan = defaultdict(list)
    for taylor, order, cells in sorted(tuple(map(int, name.split("-")[2:])) for name in names):
        scan[taylor, order].append(
            measure(output.run(f"scan-{model}-{taylor}-{order}-{cells}"), taylor, cells)
        )
    return scan


def draw(scans: dict[str, dict[tuple[int, int], list[Point]]]) -> Figure:
    figure = Figure((10, 6), layout="constrained")
    axes = figure.subplots(2, len(scans), sharex=True, sharey="row")
    for (model, scan), (energy, centroid) in zip(scans.items(), axes.T, strict=True):
        for (taylor, order), points in scan.items():
            cells = [point.cells for point in points]
            style = "o--" if order == 20 else "s-"
            label = f"taylor = {taylor}, order_z = {order}"
            energy.semilogy(cells, [abs(point.energy_loss) for point in points], style, label=label)
            centroid.semilogy(cells, [abs(point.centroid_error) for point in points], style)
        centroid.axhline(VACUUM_LAG * TRAVEL / WAVELENGTH, color="black", label="the delay by diffraction")
        energy.set_title(f"model = {model}")
        energy.legend(fontsize="small")
        centroid.set_xlabel("cells per wavelength")
    axes[0, 0].set_ylabel("|change of energy| in 100 µm")
    axes[1, 0].set_ylabel("|error of the centroid| / λ in 100 µm")
    axes[1, -1].legend(fontsize="small")
    return figure


def judge(output: Output) -> list[Check]:
    checks = [
        close_to(
            f"Vacuum, 1 − vg/c: {model}", lag(output.run(f"vacuum-{model}")), VACUUM_LAG, 0.01, "6.33e-05"
        )
        for model in MODELS
    ]
    scans = {model: read_scan(output, model) for model in MODELS}
    output.save(draw(scans), "vacuum")
    for model in ("field", "potential"):
        points = [p for line in scans[model].values() for p in line if p.series_loss > MEASURABLE_LOSS]
        worst = np.max([abs(p.energy_loss / p.series_loss - 1) for p in points] or np.nan)
        checks.append(small_error(f"Vacuum, energy loss against the series' own: {model}", worst, 0.05))
    return checks
