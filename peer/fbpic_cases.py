#!/usr/bin/env python3
"""Run a case of cases/ in FBPIC (pip install fbpic pyfftw) and print its figures as JSON.

fbpic_cases.py lwfa --out lwfa.npz     the whole run; saves lineouts and fast electrons
fbpic_cases.py lwfa-full --steps 40    seconds per step, compilation excluded
"""

import argparse
import json
import resource
import time
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.constants import c, e, m_e, m_u

UM = 1e-6


@dataclass(frozen=True)
class Nitrogen:
    """A cylinder of N5+ ions, in the units of Case."""

    density: float
    zmin: float
    zmax: float
    rmax: float


@dataclass(frozen=True)
class Case:
    """Lengths in micrometres, density in cm^-3; `profile` is piecewise linear in z."""

    zmin: float
    zmax: float
    nz: int
    rmax: float
    nr: int
    modes: int
    cdt_over_dz: float
    steps: int
    a0: float
    waist: float
    ctau: float
    z0: float
    zfocus: float
    density: float
    profile: tuple[tuple[float, float], ...]
    plasma_rmax: float
    ppc: tuple[int, int, int]  # z, r, theta
    nitrogen: Nitrogen | None = None


# fmt: off
LWFA = Case(-10, 30, 800, 20, 50, 2, 1.0, 1800, 4.0, 5, 4.79668, 15, 15,
            4e18, ((30, 0), (70, 1), (1e4, 1)), 18, (2, 2, 4))
FILLED = ((-1e4, 1), (1e4, 1))
CASES = {
    "lwfa": LWFA,
    "downramp": Case(-40, 0, 1000, 24, 96, 2, 1.0, 4500, 2.5, 7, 4.5, -12, 20,
                     5e18, ((0, 0), (30, 1.6), (60, 1.6), (80, 1), (1e4, 1)), 22, (2, 2, 4)),
    "ionization": Case(-18, 0, 360, 14, 40, 2, 1.0, 1200, 3.0, 5, 2.5, -6, 15,
                       1.2e19, ((0, 0), (10, 1), (1e4, 1)), 10.5, (1, 2, 4), Nitrogen(1e17, 15, 25, 4.9)),
    "wake": Case(-80, 0, 1600, 48, 120, 2, 1.0, 2400, 0.01, 16, 10, -30, 0,
                 1.75e18, ((0, 0), (10, 1), (1e4, 1)), 46, (1, 2, 4)),
    "wake-small": Case(-32, 0, 320, 36, 24, 2, 1.0, 400, 0.01, 14, 4, -12, 12,
                       7e18, ((0, 0), (2, 1), (1e4, 1)), 34, (1, 2, 4)),
    "lwfa-full": replace(LWFA, profile=FILLED, steps=100),
    "bubble-slab": Case(-16.384, 0, 512, 40.96, 256, 4, 0.5, 10, 4.0, 16, 2.5, -8, -8,
                        1e18, FILLED, 40, (2, 2, 16)),
    "vacuum-wide": Case(-60, 0, 1200, 140, 700, 2, 1.0, 20, 0.01, 16, 10, -30, 20,
                        0, FILLED, 0, (1, 1, 1)),
}
# fmt: on


def add_nitrogen(sim: Any, gas: Nitrogen, ppc: tuple[int, int, int]) -> None:
    """The freed electrons are the last species, which is the one that save() keeps."""
    ions = sim.add_new_species(
        q=5 * e,
        m=14.007 * m_u,
        n=gas.density * 1e6,
        p_rmax=gas.rmax * UM,
        dens_func=lambda z, r: 1.0 * ((z > gas.zmin * UM) & (z < gas.zmax * UM)),
        p_nz=ppc[0],
        p_nr=ppc[1],
        p_nt=ppc[2],
    )
    ions.make_ionizable("N", target_species=sim.add_new_species(q=-e, m=m_e), level_start=5)


def build(case: Case, shape: str, smooth: bool, cuda: bool) -> Any:
    from fbpic.fields.smoothing import BinomialSmoother
    from fbpic.lpa_utils.laser import GaussianLaser, add_laser_pulse
    from fbpic.main import Simulation

    dz = (case.zmax - case.zmin) * UM / case.nz
    sim = Simulation(
        case.nz,
        case.zmax * UM,
        case.nr,
        case.rmax * UM,
        case.modes,
        case.cdt_over_dz * dz / c,
        zmin=case.zmin * UM,
        particle_shape=shape,
        boundaries={"z": "open", "r": "reflective"},
        verbose_level=0,
        use_cuda=cuda,
        smoother=BinomialSmoother(1, compensator=not smooth),
    )
    sim.ptcl = []
    if case.density > 0:
        knots, values = np.array(case.profile, dtype=float).T
        sim.add_new_species(
            q=-e,
            m=m_e,
            n=case.density * 1e6,
            p_zmin=max(knots[0], case.zmin) * UM,
            p_rmax=case.plasma_rmax * UM,
            dens_func=lambda z, r: np.interp(z / UM, knots, values, left=0),
            p_nz=case.ppc[0],
            p_nr=case.ppc[1],
            p_nt=case.ppc[2],
        )
    if case.nitrogen:
        add_nitrogen(sim, case.nitrogen, case.ppc)
    add_laser_pulse(
        sim, GaussianLaser(case.a0, case.waist * UM, case.ctau * UM / c, case.z0 * UM, zf=case.zfocus * UM)
    )
    sim.set_moving_window(v=c)
    return sim


def save(sim: Any, path: str) -> None:
    """Save what measures.py reads."""
    m0, m1 = (sim.comm.gather_grid(sim.fld.interp[m]) for m in (0, 1))
    energy = sum(abs(getattr(m1, "E" + k)) ** 2 + abs(c * getattr(m1, "B" + k)) ** 2 for k in "rtz")
    data = {
        "z": m0.z,
        "r": m0.r,
        "t": sim.time,
        "Ez": m0.Ez.real[:, 0],
        "Ex": 2 * m1.Er.real[:, 0],
        "laser": energy @ m0.r,
    }
    for species in sim.ptcl[-1:]:
        fast = species.uz > 1
        data |= {f"p_{k}": getattr(species, k)[fast] for k in ("z", "ux", "uy", "uz", "w")}
    np.savez_compressed(path, **data)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", choices=CASES)
    parser.add_argument("--shape", choices=("linear", "cubic"), default="cubic")
    parser.add_argument("--steps", type=int)
    parser.add_argument("--refine", type=float, default=1, help="divide dz and dt by this")
    parser.add_argument("--compensate", action="store_true", help="compensated current filter")
    parser.add_argument("--plasma-ahead", type=float, default=0, help="start this many um into the plasma")
    parser.add_argument("--cuda", action="store_true", help="on the GPU, if this FBPIC can use one")
    parser.add_argument("--out")
    args = parser.parse_args()
    case = CASES[args.case]
    case = replace(case, nz=round(case.nz * args.refine), steps=args.steps or round(case.steps * args.refine))
    case = replace(case, profile=tuple((z - args.plasma_ahead, value) for z, value in case.profile))

    np.random.seed(0)
    sim = build(case, args.shape, smooth=not args.compensate, cuda=args.cuda)
    warmup = 2  # compiles the kernels
    sim.step(warmup, show_progress=False)
    start = time.perf_counter()
    sim.step(case.steps - warmup, show_progress=False)
    seconds = time.perf_counter() - start
    if args.out:
        save(sim, args.out)
    print(
        json.dumps(
            {
                "case": args.case,
                "shape": args.shape,
                "device": "GPU" if sim.use_cuda else "CPU",
                "steps": case.steps,
                "seconds": round(seconds, 3),
                "seconds_per_step": seconds / (case.steps - warmup),
                "particles": sum(int(species.Ntot) for species in sim.ptcl),
                "peak_mib": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024,
            }
        )
    )


if __name__ == "__main__":
    main()
