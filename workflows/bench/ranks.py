"""MPI ranks against threads on one machine, and from their messages a model of many nodes."""

import math
import statistics
from dataclasses import replace

from .runs import Bench, Run, median_run

CASE = "bubble-slab"
CASE_COLUMNS = 512 + 48  # that hold plasma
COLUMN_BLOCK = 32

# The cluster of the model, and the box that it runs.
CORES_PER_NODE = 64
BYTES_PER_SECOND = 10e9
LATENCY = 5e-6
COLLECTIVES_PER_STEP = 8
LONG_BOX = 16384


def model_seconds(core_seconds: float, middle: Run, columns: int, nodes: int) -> float:
    """A step with one rank on each node. No message overlaps with work, and a border is half a block off."""
    if nodes == 1:
        return core_seconds * columns / CASE_COLUMNS / CORES_PER_NODE
    work = core_seconds * (columns / nodes + COLUMN_BLOCK / 2) / CASE_COLUMNS / CORES_PER_NODE
    hops = middle.exchanges + COLLECTIVES_PER_STEP * math.log2(nodes) + nodes  # the last is a sum in turn
    return work + middle.sent_bytes / BYTES_PER_SECOND + hops * LATENCY


def print_model(core_seconds: float, middle: Run) -> None:
    network = f"{BYTES_PER_SECOND / 1e9:g} GB/s and {1e6 * LATENCY:g} us"
    print(f"\nA MODEL, for nodes of {CORES_PER_NODE} such cores, {network}")
    boxes = (f"{LONG_BOX} columns", "512 per node")
    print(f"  {'nodes':>6}" + "".join(f"{box + ': ms':>20}{'efficiency':>12}" for box in boxes))
    for nodes in (1, 2, 4, 8, 16, 32, 64):
        row = f"  {nodes:6}"
        for columns in (LONG_BOX, 512 * nodes):
            seconds = model_seconds(core_seconds, middle, columns, nodes)
            ideal = model_seconds(core_seconds, middle, columns, 1) / nodes
            row += f"{1e3 * seconds:20.1f}{ideal / seconds:12.0%}"
        print(row)


def print_ranks(bench: Bench) -> None:
    split = replace(bench, threads=1, ranks=bench.threads)
    pairs = [(bench.run_ours(CASE), split.run_ours(CASE)) for _ in range(bench.rounds)]
    speeds = [threads.step_seconds / ranks.step_seconds for threads, ranks in pairs]
    whole = median_run(threads for threads, _ in pairs)
    print(f"\n{CASE}: {whole.step_seconds * 1e3:.0f} ms per step on one rank of {bench.threads} threads")
    spread = f"{min(speeds):.0%} to {max(speeds):.0%}"
    print(f"  {split.ranks} ranks of one thread have {statistics.median(speeds):.0%} of its speed ({spread})")
    four = replace(split, ranks=4).run_ours(CASE)
    share = four.peak_mib / whole.peak_mib
    print(f"  With 4 ranks the largest takes {four.peak_mib:.0f} MiB, {share:.0%} of {whole.peak_mib:.0f}")
    print(f"  and sends {four.sent_bytes / 1e6:.1f} MB in a step, in {four.exchanges:.0f} exchanges")
    print_model(whole.step_seconds * bench.threads, four)
