"""One timed run of fdetd or of a peer."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
STAGES = ("push", "deposit", "correct", "envelope", "fields")
SHAPE_ORDERS = {"cubic": 3, "linear": 1}


@dataclass(frozen=True)
class Run:
    """Times are per step. Only ours has cells, stages and output."""

    step_seconds: float
    peak_mib: float
    particles: float
    steps: int
    cells: float = 0
    stage_seconds: tuple[float, ...] = ()
    output_seconds: float = 0
    sent_bytes: float = 0
    exchanges: float = 0


def median_run(runs: Iterable[Run]) -> Run:
    ordered = sorted(runs, key=lambda run: run.step_seconds)
    return ordered[len(ordered) // 2]


def spread(ratios: list[float]) -> str:
    extremes = f" ({min(ratios):.1f} to {max(ratios):.1f})" if len(ratios) > 1 else ""
    return f"{statistics.median(ratios):.1f} times{extremes}"


def deck_of(case: str) -> str:
    return str(ROOT / "cases" / f"{case}.ini")


@dataclass(frozen=True)
class Bench:
    build: Path
    threads: int
    rounds: int
    device: str
    peer: str | None
    ranks: int = 1

    def output_of(self, *command: object, **variables: object) -> str:
        names = ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS", "MKL_NUM_THREADS")
        settings = dict.fromkeys(names, self.threads) | variables
        environment = os.environ | {name: str(value) for name, value in settings.items()}
        environment.pop("OPENBLAS_CORETYPE", None)
        words = [str(word) for word in command]
        try:
            result = subprocess.run(words, env=environment, capture_output=True, text=True, check=False)
        except OSError as error:
            sys.exit(f"bench: cannot run {words[0]}: {error.strerror}")
        if result.returncode != 0:
            sys.exit(f"bench: {' '.join(words)} exited with {result.returncode}:\n{result.stderr}")
        return result.stdout

    def tool(self, name: str, *arguments: object) -> str:
        launcher = (
            ["mpirun", "--oversubscribe", "--bind-to", "none", "-n", self.ranks] if self.ranks > 1 else []
        )
        return self.output_of(*launcher, self.build / "bin" / name, *arguments)

    def run_in(self, folder: str, case: str, *overrides: str) -> Run:
        timing = Path(folder) / "timing.tsv"
        options = ["-d", folder, "--timing", timing, "--device", self.device]
        self.tool("fd-run", deck_of(case), *options, *(f"--set={override}" for override in overrides))
        figures = {name: float(value) for name, value in map(str.split, timing.read_text().splitlines())}
        steps = int(figures["steps"])
        stages = tuple(figures[f"{stage}_seconds"] / steps for stage in STAGES)
        sizes = figures["peak_mib"], figures["particles"], steps, figures["cells"]
        traffic = figures.get("sent_bytes_per_step", 0), figures.get("exchanges_per_step", 0)
        return Run(sum(stages), *sizes, stages, figures["output_seconds"] / steps, *traffic)

    def run_ours(self, case: str, *overrides: str) -> Run:
        with tempfile.TemporaryDirectory() as folder:
            return self.run_in(folder, case, *overrides)

    def peer_version(self, package: str) -> str:
        """Empty if the peer's Python lacks the package."""
        found = f"importlib.metadata.distributions(name={package!r})"
        program = f"import importlib.metadata; print(next((each.version for each in {found}), ''))"
        return self.output_of(self.peer, "-c", program).strip()

    def peer_figures(self, blas_threads: int, driver: str, *arguments: object) -> dict[str, Any]:
        arguments += ("--cuda",) if self.device == "cuda" else ()
        script = ROOT / "peer" / driver
        printed = self.output_of(self.peer, script, *arguments, OPENBLAS_NUM_THREADS=blas_threads)
        return json.loads(printed.splitlines()[-1])

    def run_peer(self, case: str, blas_threads: int, *options: object) -> Run:
        figures = self.peer_figures(blas_threads, "fbpic_cases.py", case, *options)
        run = Run(figures["seconds_per_step"], figures["peak_mib"], figures["particles"], figures["steps"])
        setting = " ".join(str(word) for word in (case, *options))
        took = f"{1e3 * run.step_seconds:.1f} ms per step on the {figures['device']}"
        print(f"(FBPIC {setting}, BLAS threads {blas_threads}: {took})", file=sys.stderr)
        return run
