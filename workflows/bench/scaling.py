"""How the cost follows the threads, the size and the kind of case. Each row is a ratio to `lwfa-full`."""

import statistics
import tempfile
import time
from dataclasses import dataclass, replace

from .runs import Bench, Run, deck_of, median_run

BASE = "lwfa-full"
SHORT = "run.steps=20"
ELECTRONS = "species.electrons"
# All the particles are in one row of tiles, a tenth of the box long, and move with the window.
BUNCH = (
    f"{ELECTRONS}.profile=(z > 0 um) * (z < 2 um)",
    f"{ELECTRONS}.r_max=3um",
    f"{ELECTRONS}.uz=100",
    f"{ELECTRONS}.density=1e16cm^-3",
    f"{ELECTRONS}.ppc_z=32",
    f"{ELECTRONS}.ppc_r=8",
    f"{ELECTRONS}.ppc_theta=16",
)
# Five electrons of each atom are part of the plasma already, and the pulse frees the other two.
DOPANT = tuple(
    f"species.nitrogen.{setting}"
    for setting in ("particle=N", "charge_state=5", "ionize_into=electrons", "density=4e16cm^-3",
                    "r_max=18um", "ppc_z=1", "ppc_r=1", "ppc_theta=4")
)  # fmt: skip


@dataclass(frozen=True)
class Variant:
    name: str
    overrides: tuple[str, ...]
    modes: int = 2


def with_modes(modes: int, ppc_theta: int) -> Variant:
    overrides = (f"grid.modes={modes}", f"{ELECTRONS}.ppc_theta={ppc_theta}", "run.steps=6")
    return Variant(f"{modes} modes, {4 * ppc_theta} per cell", overrides, modes)


VARIANTS = (
    Variant("10 times the cells", ("grid.nz=4000", "grid.z_min=-170um", "grid.nr=100", "grid.r_max=40um",
                                   f"{ELECTRONS}.r_max=36um", "run.steps=5")),
    Variant("10 times the particles", (f"{ELECTRONS}.ppc_z=5", f"{ELECTRONS}.ppc_r=4",
                                       f"{ELECTRONS}.ppc_theta=8", "run.steps=5")),
    Variant("odd sizes, 27 per cell", ("grid.nz=797", "grid.nr=53", SHORT,
                                       *(f"{ELECTRONS}.ppc_{axis}=3" for axis in ("z", "r", "theta")))),
    Variant("8 per cell", (f"{ELECTRONS}.ppc_z=1", SHORT)),
    Variant("1 keV", (f"{ELECTRONS}.temperature=1keV", "run.steps=100")),
    Variant("1% of nitrogen, 4 per cell", (*DOPANT, SHORT)),
    with_modes(3, 6),
    with_modes(4, 4),
    with_modes(6, 12),
)  # fmt: skip


def particle_seconds(run: Run) -> float:
    return run.stage_seconds[0] + run.stage_seconds[1]


def costs(run: Run, modes: int) -> tuple[float, ...]:
    slots = 2 * modes - 1
    return (
        run.step_seconds / (run.particles * slots),
        particle_seconds(run) / (run.particles * slots),
        (run.step_seconds - particle_seconds(run)) / (run.cells * slots),
    )


def print_variants(bench: Bench) -> None:
    print(f"\nCost per slot, over that of {BASE} in the run before")
    print(f"  {'':26}{'step/particle':>15}{'push+deposit':>14}{'rest/cell':>11}{'particles':>11}{'MiB':>7}")
    for variant in VARIANTS:
        pairs = [
            (bench.run_ours(BASE, SHORT), bench.run_ours(BASE, *variant.overrides))
            for _ in range(bench.rounds)
        ]
        ratios = [
            [own / base for base, own in zip(costs(first, 2), costs(second, variant.modes), strict=True)]
            for first, second in pairs
        ]
        step, particle, cell = (statistics.median(column) for column in zip(*ratios, strict=True))
        run = median_run(second for _, second in pairs)
        sizes = f"{run.particles:11,.0f}{run.peak_mib:7.0f}"
        print(f"  {variant.name:26}{step:15.2f}{particle:14.2f}{cell:11.2f}{sizes}", flush=True)


def print_threads(bench: Bench) -> None:
    print(f"\nSpeed on {bench.threads} threads, over that on one")
    for name, case, overrides in (
        (BASE, BASE, ("run.steps=40",)),
        ("bubble-slab", "bubble-slab", ("run.steps=3",)),
        ("a bunch in a few tiles", BASE, (*BUNCH, SHORT)),
    ):
        gains = [
            replace(bench, threads=1).run_ours(case, *overrides).step_seconds
            / bench.run_ours(case, *overrides).step_seconds
            for _ in range(bench.rounds)
        ]
        print(
            f"  {name:26}{statistics.median(gains):6.2f} ({min(gains):.2f} to {max(gains):.2f})", flush=True
        )


def print_set_up(bench: Bench) -> None:
    print("\nSeconds of fd-init, to a file")
    for case in ("bubble-slab", "vacuum-wide"):
        with tempfile.TemporaryDirectory() as folder:
            begun = time.perf_counter()
            bench.tool("fd-init", deck_of(case), "-o", f"{folder}/state.h5")
            print(f"  {case:26}{time.perf_counter() - begun:6.1f}")


def print_scaling(bench: Bench) -> None:
    print_threads(bench)
    print_variants(bench)
    print_set_up(bench)
