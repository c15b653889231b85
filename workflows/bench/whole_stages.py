"""Whole accelerator stages: our command, with its set-up and output, against a peer's steps alone."""

import json
import math
import statistics
import tempfile
import time
from dataclasses import dataclass

from .runs import Bench, spread

ELECTRON_ENERGY = 8.1871057769e-14  # J
WITNESS = ("--species", "witness", "--select", "r < 20 um")  # as the peers' drivers choose it


@dataclass(frozen=True)
class Witness:
    mean_gamma: float
    rms_gamma: float
    emittance_um: float  # in x


@dataclass(frozen=True)
class WholeStage:
    """The driver prints JSON with `seconds`, `peak_mib`, `device` and the fields of a Witness."""

    overrides: tuple[str, ...]
    peer: str  # also the name of its package
    driver: tuple[str, ...]  # a script in peer/, and its arguments
    sample: tuple[str, ...]  # more arguments, for a short run that tells the best BLAS threads
    reference: Witness  # cases/README.md says where it is from; NaN where there is none
    warm_up: tuple[str, ...] = ()  # more arguments, for an untimed run that compiles the peer


WHOLE_STAGES = {
    "stage": WholeStage(
        overrides=("solver.boost=auto",),
        peer="FBPIC",
        driver=("fbpic_stage.py",),
        sample=("--steps", "60"),
        reference=Witness(616, 21.7, 1.45),
    ),
    "stage-long": WholeStage(
        overrides=("solver.boost=auto",),
        peer="Wake-T",
        driver=("waket_stage.py", "stage-long"),
        sample=(),
        reference=Witness(9012, 183, math.nan),
        warm_up=("--steps", "2"),
    ),
}


@dataclass(frozen=True)
class Outcome:
    setting: str
    seconds: float
    peak_mib: float
    witness: Witness


def run_ours(bench: Bench, case: str) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        run = bench.run_in(folder, case, *WHOLE_STAGES[case].overrides)
        seconds = time.perf_counter() - start
        state = f"{folder}/state.h5"
        gamma = bench.tool("fd-init", "--gamma", state).strip()
        figures = json.loads(bench.tool("fd-diag", "scalars", state, "--json", *WITNESS))
    energy, rms, emittance = (
        float("nan") if figures[name] is None else figures[name]
        for name in ("bunch_energy", "bunch_energy_spread", "bunch_emittance_x")
    )
    witness = Witness(1 + energy / ELECTRON_ENERGY, rms / ELECTRON_ENERGY, 1e6 * emittance)
    return Outcome(f"{bench.build}, boost {gamma}, {run.steps} steps", seconds, run.peak_mib, witness)


def run_peer(bench: Bench, stage: WholeStage, blas_threads: int, *options: str) -> Outcome:
    figures = bench.peer_figures(blas_threads, *stage.driver, *options)
    witness = Witness(figures["mean_gamma"], figures["rms_gamma"], figures["emittance_um"])
    setting = f"on the {figures['device']}, BLAS threads {blas_threads}"
    return Outcome(setting, figures["seconds"], figures["peak_mib"], witness)


def best_blas_threads(bench: Bench, stage: WholeStage, choices: list[int]) -> int:
    if len(choices) == 1 or not stage.sample:
        return choices[0]
    return min(choices, key=lambda threads: run_peer(bench, stage, threads, *stage.sample).seconds)


def print_row(code: str, outcomes: list[Outcome], reference: Witness) -> None:
    seconds = statistics.median(outcome.seconds for outcome in outcomes)
    last = outcomes[-1]
    pairs = zip(vars(last.witness).values(), vars(reference).values(), strict=True)
    witness = "".join(
        f"{value:#9.4g} " + (" " * 7 if math.isnan(wanted) else f"{value / wanted - 1:+7.1%}")
        for value, wanted in pairs
    )
    print(f"  {code:10}{seconds:9.1f}{last.peak_mib:7.0f}{witness}  {last.setting}")


def time_whole_stage(benches: list[Bench], case: str, rounds: int, blas_choices: list[int]) -> None:
    """Each of `benches` is a build of ours. They take turns with each other, and with the peer if any."""
    stage, first = WHOLE_STAGES[case], benches[0]
    print(f"\n{case}: the whole run, and its witness against the reference. Rounds: {rounds}.", flush=True)
    has_peer = first.peer and first.peer_version(stage.peer)
    if first.peer and not has_peer:
        print(f"  {first.peer} has no {stage.peer}, so ours runs alone: see peer/requirements.txt")
    if has_peer and stage.warm_up:
        first.peer_figures(1, *stage.driver, *stage.warm_up)
    blas_threads = best_blas_threads(first, stage, blas_choices) if has_peer else 0
    ours: list[list[Outcome]] = [[] for _ in benches]
    peers: list[Outcome] = []
    for _ in range(rounds):
        for bench, outcomes in zip(benches, ours, strict=True):
            outcomes.append(run_ours(bench, case))
        if has_peer:
            peers.append(run_peer(first, stage, blas_threads))

    headings = "".join(f"{name:>17}" for name in ("mean gamma", "rms gamma", "emittance x, um"))
    print(f"  {'':10}{'seconds':>9}{'MiB':>7}{headings}")
    wanted = (
        " " * 17 if math.isnan(value) else f"{value:9g}{'':8}" for value in vars(stage.reference).values()
    )
    print(f"  {'reference':26}{''.join(wanted)}".rstrip())
    for outcomes in ours:
        print_row("fdetd", outcomes, stage.reference)
    if not peers:
        return
    print_row(stage.peer, peers, stage.reference)
    for bench, outcomes in zip(benches, ours, strict=True):
        ratios = [peer.seconds / our.seconds for our, peer in zip(outcomes, peers, strict=True)]
        memory = outcomes[-1].peak_mib / peers[-1].peak_mib
        if statistics.median(ratios) >= 1:
            pace = f"{spread(ratios)} as fast"
        else:
            pace = f"{spread([1 / ratio for ratio in ratios])} as slow"
        print(f"  {bench.build}: {pace} as {stage.peer}, in {memory:.0%} of its memory")
