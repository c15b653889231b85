#!/usr/bin/env python3
"""Times the decks of cases/ stage by stage, alone or side by side with FBPIC. See docs/development.md."""

import argparse
import json
import os
import platform
import re
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DEFAULT_CASES = ["lwfa-full", "bubble-slab", "vacuum-wide"]
STAGES = ("push", "deposit", "correct", "envelope", "fields")
SHAPE_ORDERS = {"cubic": 3, "linear": 1}
# Fewer steps than the case's own, but enough to cover FBPIC's periodic loading of plasma.
PEER_STEPS = {"lwfa-full": 32}


@dataclass(frozen=True)
class Run:
    """One timed run of either code. Only ours has stages and cells."""

    step_seconds: float
    peak_mib: float
    particles: float
    cells: float = 0
    stage_seconds: tuple[float, ...] = ()


def output_of(command: list[str], environment: dict[str, str]) -> str:
    try:
        result = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    except OSError as error:
        sys.exit(f"bench: cannot run {command[0]}: {error.strerror}")
    if result.returncode != 0:
        sys.exit(f"bench: {' '.join(command)} exited with {result.returncode}:\n{result.stderr}")
    return result.stdout


@dataclass(frozen=True)
class Bench:
    build: Path
    threads: int
    rounds: int
    peer: str | None

    def environment(self) -> dict[str, str]:
        names = ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS", "MKL_NUM_THREADS")
        return {**os.environ, **dict.fromkeys(names, str(self.threads))}

    def run_ours(self, case: str, shape: str) -> Run:
        with tempfile.TemporaryDirectory() as folder:
            timing = Path(folder) / "timing.tsv"
            command = [str(self.build / "bin/fd-run"), str(ROOT / "cases" / f"{case}.ini")]
            command += ["-d", f"{folder}/out", "--timing", str(timing)]
            output_of([*command, "-s", f"solver.shape={SHAPE_ORDERS[shape]}"], self.environment())
            figures = {name: float(value) for name, value in map(str.split, timing.read_text().splitlines())}
        stages = tuple(figures[f"{stage}_seconds"] / figures["steps"] for stage in STAGES)
        return Run(sum(stages), figures["peak_mib"], figures["particles"], figures["cells"], stages)

    def run_peer(self, case: str, shape: str, blas_threads: int) -> Run:
        environment = self.environment() | {"OPENBLAS_NUM_THREADS": str(blas_threads)}
        environment.pop("OPENBLAS_CORETYPE", None)
        command = [str(self.peer), str(ROOT / "peer/fbpic_cases.py"), case, "--shape", shape]
        if case in PEER_STEPS:
            command += ["--steps", str(PEER_STEPS[case])]
        figures = json.loads(output_of(command, environment).splitlines()[-1])
        run = Run(figures["seconds_per_step"], figures["peak_mib"], figures["particles"])
        progress = f"FBPIC, {shape}, BLAS threads {blas_threads}: {1e3 * run.step_seconds:.1f} ms per step"
        print(f"({case}: {progress})", file=sys.stderr)
        return run


def median_run(runs: list[Run]) -> Run:
    return sorted(runs, key=lambda run: run.step_seconds)[len(runs) // 2]


def print_header(bench: Bench) -> None:
    git = ["git", "-C", str(ROOT), "describe", "--always", "--dirty"]
    commit = output_of(git, dict(os.environ)).strip() if (ROOT / ".git").exists() else "unknown"
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    compiler = (bench.build / "compiler").read_text().splitlines()[0]
    print(f"commit     {commit}")
    print(f"processor  {model[1] if model else platform.machine()}")
    print(f"flags      {' '.join(re.sub(r' (-isystem |-I|-W)[^ ]+', '', compiler).split())}")
    print(f"threads    {bench.threads}")
    if bench.peer:
        version = "from importlib.metadata import version; print(version('fbpic'))"
        print(f"FBPIC      {output_of([bench.peer, '-c', version], dict(os.environ)).strip()}")


def print_stages(case: str, runs: list[Run]) -> None:
    run = median_run(runs)
    print(f"\n{case}: {run.cells:,.0f} cells, {run.particles:,.0f} particles, {run.peak_mib:.0f} MiB at most")
    print(f"  {'stage':10}{'ms/step':>10}{'ns/particle':>13}{'ns/cell':>10}")
    for name, seconds in (*zip(STAGES, run.stage_seconds, strict=True), ("total", run.step_seconds)):
        per_particle = f"{1e9 * seconds / run.particles:.2f}" if run.particles else "-"
        print(f"  {name:10}{1e3 * seconds:10.2f}{per_particle:>13}{1e9 * seconds / run.cells:10.1f}")


def print_ratio(our_shape: str, ours: list[Run], peer_shape: str, peers: list[Run]) -> None:
    ratios = [peer.step_seconds / our.step_seconds for our, peer in zip(ours, peers, strict=True)]
    codes = "  against  ".join(
        f"{code} {shape:6} {1e3 * run.step_seconds:8.1f} ms {run.peak_mib:5.0f} MiB"
        for code, shape, run in (
            ("fdetd", our_shape, median_run(ours)),
            ("FBPIC", peer_shape, median_run(peers)),
        )
    )
    print(f"  {codes}:  {statistics.median(ratios):.1f} times ({min(ratios):.1f} to {max(ratios):.1f})")


def compare(bench: Bench, case: str) -> None:
    ours: dict[str, list[Run]] = {shape: [] for shape in SHAPE_ORDERS}
    peers: dict[str, list[Run]] = {shape: [] for shape in SHAPE_ORDERS}
    blas_choices = sorted({1, bench.threads})
    for _ in range(bench.rounds):
        for shape in SHAPE_ORDERS:
            ours[shape].append(bench.run_ours(case, shape))
            # The first turn tries each choice of BLAS threads; later ones keep the best.
            trials = {threads: bench.run_peer(case, shape, threads) for threads in blas_choices}
            best, run = min(trials.items(), key=lambda trial: trial[1].step_seconds)
            blas_choices = [best]
            peers[shape].append(run)
            if not run.particles:
                break  # shapes make no difference
    print_stages(case, ours["cubic"])
    print(
        f"  Time per step and peak memory. Rounds: {bench.rounds}. FBPIC's BLAS threads: {blas_choices[0]}."
    )
    for our_shape, peer_shape in (("cubic", "cubic"), ("cubic", "linear"), ("linear", "linear")):
        if peers[peer_shape]:
            print_ratio(our_shape, ours[our_shape], peer_shape, peers[peer_shape])


def main() -> None:
    processors = sorted(os.sched_getaffinity(0))
    known = sorted(deck.stem for deck in (ROOT / "cases").glob("*.ini"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=DEFAULT_CASES, help=f"any of {', '.join(known)}")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--threads", type=int, default=len(processors))
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--peer", metavar="PYTHON", help="a Python that has FBPIC")
    arguments = parser.parse_args()
    if unknown := [case for case in arguments.cases if case not in known]:
        parser.error(f"there is no case '{unknown[0]}'; choose from {', '.join(known)}")
    if min(arguments.threads, arguments.rounds) < 1:
        parser.error("threads and rounds must be 1 or more")

    os.sched_setaffinity(0, processors[: arguments.threads])  # both codes inherit the same cores
    bench = Bench(arguments.build, arguments.threads, arguments.rounds, arguments.peer)
    print_header(bench)
    for case in arguments.cases:
        sys.stdout.flush()
        if bench.peer:
            compare(bench, case)
        else:
            print_stages(case, [bench.run_ours(case, "cubic") for _ in range(bench.rounds)])


if __name__ == "__main__":
    main()
