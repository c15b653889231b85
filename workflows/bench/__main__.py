"""Times the decks of cases/, alone or side by side with FBPIC and Wake-T. See docs/speed.md."""

import argparse
import os
import platform
import re
import sys
from pathlib import Path

from .accuracy import print_time_to_accuracy
from .ranks import print_ranks
from .runs import ROOT, SHAPE_ORDERS, Bench
from .scaling import print_scaling
from .stages import time_alone, time_beside_peer
from .whole_stages import WHOLE_STAGES, time_whole_stage

DEFAULT_CASES = ["lwfa-full", "bubble-slab", "vacuum-wide"]


def print_header(benches: list[Bench]) -> None:
    bench = benches[0]
    git = ["git", "-C", ROOT, "describe", "--always", "--dirty"]
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"commit     {bench.output_of(*git).strip() if (ROOT / '.git').exists() else 'unknown'}")
    print(f"processor  {model[1] if model else platform.machine()}")
    print(f"threads    {bench.threads}")
    print(f"device     {bench.device}")
    for each in benches:
        compiler = (each.build / "compiler").read_text().splitlines()[0]
        print(f"build      {each.build}: {each.tool('fd-run', '--version').splitlines()[1]}")
        print(f"flags      {' '.join(re.sub(r' (-isystem |-I|-W)[^ ]+', '', compiler).split())}")
    if bench.peer:
        for peer in ("FBPIC", "Wake-T"):
            print(f"{peer:11}{bench.peer_version(peer) or 'not installed'}")


def parse_arguments(processors: int) -> argparse.Namespace:
    known = sorted(deck.stem for deck in (ROOT / "cases").glob("*.ini"))
    parser = argparse.ArgumentParser(prog="bench", description=__doc__)
    parser.add_argument("what", choices=("stages", "scaling", "ranks", "accuracy"))
    parser.add_argument("cases", nargs="*", help=f"any of {', '.join(known)}")
    parser.add_argument("--builds", type=Path, nargs="+", default=[ROOT / "build"])
    parser.add_argument("--threads", type=int, default=processors)
    parser.add_argument("--rounds", type=int, help="3, or 1 of a whole stage")
    parser.add_argument("--device", choices=("cpu", "cuda"), default="cpu")
    parser.add_argument("--shapes", nargs="+", choices=SHAPE_ORDERS, default=list(SHAPE_ORDERS))
    parser.add_argument("--blas-threads", type=int, help="FBPIC's (the faster of 1 and --threads)")
    parser.add_argument("--peer", metavar="PYTHON", help="a Python that has FBPIC and Wake-T")
    arguments = parser.parse_args()
    if unknown := [case for case in arguments.cases if case not in known]:
        parser.error(f"there is no case '{unknown[0]}'; choose from {', '.join(known)}")
    if arguments.threads < 1 or (arguments.rounds is not None and arguments.rounds < 1):
        parser.error("threads and rounds must be 1 or more")
    if arguments.what == "accuracy" and not arguments.peer:
        parser.error("accuracy needs --peer")
    return arguments


def main() -> None:
    processors = sorted(os.sched_getaffinity(0))
    arguments = parse_arguments(len(processors))
    os.sched_setaffinity(0, processors[: arguments.threads])  # both codes inherit the same cores
    benches = [
        Bench(build, arguments.threads, arguments.rounds or 3, arguments.device, arguments.peer)
        for build in arguments.builds
    ]
    blas_choices = [arguments.blas_threads] if arguments.blas_threads else sorted({1, arguments.threads})
    print_header(benches)
    if arguments.what == "scaling":
        print_scaling(benches[0])
    elif arguments.what == "ranks":
        print_ranks(benches[0])
    elif arguments.what == "accuracy":
        print_time_to_accuracy(benches[0], arguments.shapes, blas_choices)
    else:
        for case in arguments.cases or [*DEFAULT_CASES, *(WHOLE_STAGES if arguments.peer else ())]:
            sys.stdout.flush()
            if case in WHOLE_STAGES:
                time_whole_stage(benches, case, arguments.rounds or 1, blas_choices)
            elif arguments.peer:
                time_beside_peer(benches, case, arguments.shapes, blas_choices)
            else:
                time_alone(benches[0], case)


main()
