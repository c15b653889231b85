"""The time of each stage, alone or side by side with FBPIC."""

from dataclasses import replace

from .runs import SHAPE_ORDERS, STAGES, Bench, Run, median_run, spread

# Fewer steps than the case's own, but enough to cover FBPIC's periodic loading of plasma.
PEER_STEPS = {"lwfa-full": 32, "bubble-slab": 4}
# These are timed whole, with our output, against a run of FBPIC that writes nothing.
WHOLE_RUNS = ("lwfa", "downramp", "wake", "wake-small")


def print_stages(case: str, runs: list[Run]) -> None:
    run = median_run(runs)
    print(f"\n{case}: {run.cells:,.0f} cells, {run.particles:,.0f} particles, {run.peak_mib:.0f} MiB at most")
    print(f"  {'stage':10}{'ms/step':>10}{'ns/particle':>13}{'ns/cell':>10}")
    output = [("output", run.output_seconds)] if case in WHOLE_RUNS else []
    for name, seconds in (*zip(STAGES, run.stage_seconds, strict=True), *output, ("total", run.step_seconds)):
        per_particle = f"{1e9 * seconds / run.particles:.2f}" if run.particles else "-"
        print(f"  {name:10}{1e3 * seconds:10.2f}{per_particle:>13}{1e9 * seconds / run.cells:10.1f}")


def run_case(bench: Bench, case: str, shape: str = "cubic") -> Run:
    run = bench.run_ours(case, f"solver.shape={SHAPE_ORDERS[shape]}")
    return replace(run, step_seconds=run.step_seconds + run.output_seconds) if case in WHOLE_RUNS else run


def time_alone(bench: Bench, case: str) -> None:
    print_stages(case, [run_case(bench, case) for _ in range(bench.rounds)])


def print_ratio(our_shape: str, ours: list[Run], peer_shape: str, peers: list[Run]) -> None:
    ratios = [peer.step_seconds / our.step_seconds for our, peer in zip(ours, peers, strict=True)]
    codes = "  against  ".join(
        f"{code} {shape:6} {1e3 * run.step_seconds:8.1f} ms {run.peak_mib:5.0f} MiB"
        for code, shape, run in (
            ("fdetd", our_shape, median_run(ours)),
            ("FBPIC", peer_shape, median_run(peers)),
        )
    )
    print(f"  {codes}:  {spread(ratios)}")


def time_beside_peer(benches: list[Bench], case: str, shapes: list[str], blas_choices: list[int]) -> None:
    """Each of `benches` is a build of ours. They take turns with each other and with FBPIC."""
    ours: list[dict[str, list[Run]]] = [{shape: [] for shape in shapes} for _ in benches]
    peers: dict[str, list[Run]] = {shape: [] for shape in shapes}
    steps = ["--steps", PEER_STEPS[case]] if case in PEER_STEPS and benches[0].device == "cpu" else []
    for _ in range(benches[0].rounds):
        for shape in shapes:
            for bench, runs in zip(benches, ours, strict=True):
                runs[shape].append(run_case(bench, case, shape))
            # The first turn tries each choice of BLAS threads; later ones keep the best.
            trials = {n: benches[0].run_peer(case, n, "--shape", shape, *steps) for n in blas_choices}
            best, run = min(trials.items(), key=lambda trial: trial[1].step_seconds)
            blas_choices = [best]
            peers[shape].append(run)
            if not run.particles:
                break  # shapes make no difference
    for bench, runs in zip(benches, ours, strict=True):
        print_stages(case, runs[shapes[0]])
        print(f"  Build: {bench.build}. Rounds: {bench.rounds}. FBPIC's BLAS threads: {blas_choices[0]}.")
        for our_shape, peer_shape in (("cubic", "cubic"), ("cubic", "linear"), ("linear", "linear")):
            if runs.get(our_shape) and peers.get(peer_shape):
                print_ratio(our_shape, runs[our_shape], peer_shape, peers[peer_shape])
