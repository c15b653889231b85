"""The time that each code needs to bring `wake` within 1% of theory, in amplitude and in delay."""

import json
import sys
import tempfile
from pathlib import Path

from .runs import ROOT, SHAPE_ORDERS, Bench

TOLERANCE = 0.01
# Cells per wavelength, from the coarsest. The time step follows dz.
OUR_CELLS = (6, 8, 10, 12, 16)
PEER_CELLS = (12, 14, 16, 20, 24)
CELLS_OF = {"wake": 16, "wake-small": 8}
WAKE_COLUMNS = 1600
# The box of `wake` fills during the run. On average, plasma has come this far into it.
MEAN_FILL_UM = 80 * 2 / 3


def errors_of(bench: Bench, label: str, case: str, path: object) -> tuple[float, float]:
    figures = json.loads(bench.output_of(bench.peer, ROOT / "peer/measures.py", case, path))
    amplitude, delay = figures["amplitude_error"], figures["delay_error"]
    print(f"  {label}: amplitude {amplitude:+.2%}, delay {delay:+.2%}", flush=True)
    return abs(amplitude), abs(delay)


def our_seconds(bench: Bench) -> float:
    """Whole runs of `wake`, at ever finer dz."""
    for cells in OUR_CELLS:
        with tempfile.TemporaryDirectory() as folder:
            columns = WAKE_COLUMNS * cells // CELLS_OF["wake"]
            run = bench.run_in(folder, "wake", f"grid.nz={columns}")
            dump = max(Path(folder).glob("diags/*.h5"))
            if max(errors_of(bench, f"fdetd, wake, cubic, {cells} cells", "wake", dump)) <= TOLERANCE:
                return run.steps * run.step_seconds
    sys.exit("bench: no grid brings fdetd within the tolerance")


def coarsest_peer_cells(bench: Bench, options: list[str]) -> int | None:
    """By the delay alone, in FBPIC's favour: the rows of `wake-small` are too coarse for its amplitude."""
    for cells in PEER_CELLS:
        with tempfile.TemporaryDirectory() as folder:
            out = f"{folder}/run.npz"
            bench.run_peer(
                "wake-small", 1, *options, "--refine", cells / CELLS_OF["wake-small"], "--out", out
            )
            _, delay = errors_of(bench, f"FBPIC, wake-small, {options[1]}, {cells} cells", "wake-small", out)
            if delay <= TOLERANCE:
                return cells
    return None


def peer_seconds(bench: Bench, shape: str, blas_choices: list[int]) -> float | None:
    """A whole run is long, so the grid comes from `wake-small`, and the time from 18 steps of `wake`."""
    options = ["--shape", shape, "--compensate"]
    cells = coarsest_peer_cells(bench, options)
    if cells is None:
        return None
    refine = cells / CELLS_OF["wake"]
    sample = ["--refine", refine, "--steps", 18, "--plasma-ahead", MEAN_FILL_UM]
    seconds = min(bench.run_peer("wake", n, *options, *sample).step_seconds for n in blas_choices)
    return seconds * 2400 * refine


def print_time_to_accuracy(bench: Bench, shapes: list[str], blas_choices: list[int]) -> None:
    print(f"\nTime to bring wake within {TOLERANCE:.0%}. Cells are per wavelength.")
    ours = our_seconds(bench)
    print(f"  fdetd: {ours:.0f} s", flush=True)
    for shape in sorted(shapes, key=SHAPE_ORDERS.__getitem__):
        if seconds := peer_seconds(bench, shape, blas_choices):
            print(f"  FBPIC, {shape}: {seconds:.0f} s, by extrapolation: {seconds / ours:.0f} times ours")
        else:
            print(f"  FBPIC, {shape}: not within the tolerance at {PEER_CELLS[-1]} cells")
