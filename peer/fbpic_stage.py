#!/usr/bin/env python3
"""Run cases/stage.ini in FBPIC's boosted frame, and print the witness and the time as JSON.

fbpic_stage.py              gamma = 10 and 24 cells per wavelength, which give the energy to 1%
fbpic_stage.py --cells 16   quicker, and 2% low
"""

import argparse
import json
import resource
import time
from typing import Any

import numpy as np
from scipy.constants import c, e, m_e, m_p

UM = 1e-6
BOX, RADIUS, ROWS, LENGTH, WAIST, FOCUS = 60 * UM, 100 * UM, 100, 8000 * UM, 25 * UM, 250 * UM


def profile(z: np.ndarray, r: np.ndarray) -> np.ndarray:
    return np.interp(z / UM, [0, 500, 7500, 8000], [0, 1, 1, 0]) * (1 + 0.15 * (r / WAIST) ** 2)


def build(gamma: float, cells: float, shape: str, cuda: bool) -> tuple[Any, Any, Any]:
    """The simulation, its witness and its frame, set up as FBPIC's manual advises."""
    from fbpic.fields.smoothing import BinomialSmoother
    from fbpic.lpa_utils.boosted_frame import BoostConverter
    from fbpic.lpa_utils.bunch import add_particle_bunch_gaussian
    from fbpic.lpa_utils.laser import GaussianLaser, add_laser_pulse
    from fbpic.main import Simulation

    boost, nz = BoostConverter(gamma), round(BOX / (0.8 * UM) * cells)
    dt = min(RADIUS / ROWS / (2 * gamma), BOX / nz) / c
    sim = Simulation(
        nz,
        0,
        ROWS,
        RADIUS,
        2,
        dt,
        zmin=-BOX,
        gamma_boost=gamma,
        v_comoving=-c * boost.beta0,
        particle_shape=shape,
        boundaries={"z": "open", "r": "reflective"},
        verbose_level=0,
        use_cuda=cuda,
        smoother=BinomialSmoother(1, compensator=True),
    )
    sim.ptcl = []
    for q, m in ((-e, m_e), (e, 1000 * m_p)):  # the ions stand for a fixed background
        np.random.seed(0)
        sim.add_new_species(
            q=q,
            m=m,
            n=1e24,
            dens_func=profile,
            boost_positions_in_dens_func=True,
            p_zmin=0,
            p_zmax=LENGTH,
            p_rmax=80 * UM,
            p_nz=1,
            p_nr=2,
            p_nt=4,
        )
    witness = add_particle_bunch_gaussian(
        sim,
        -e,
        m_e,
        1.5 * UM,
        1 * UM,
        1 * UM,
        200,
        0,
        1e-12 / e,
        20000,
        tf=(FOCUS + 42 * UM) / c,
        zf=FOCUS,
        boost=boost,
        z_injection_plane=0,
        symmetrize=True,
    )
    add_laser_pulse(
        sim,
        GaussianLaser(1, WAIST, 7 * UM / c, -22 * UM, zf=FOCUS),
        gamma_boost=gamma,
        method="antenna",
        z0_antenna=0,
    )
    sim.set_moving_window(v=c)
    return sim, witness, boost


def bunch(witness: Any, boost: Any) -> dict[str, float]:
    """The witness within 20 um of the axis. Past the plasma, these figures need no common time."""
    core = np.hypot(witness.x, witness.y) < 20 * UM
    energy = (boost.gamma0 * (1 / witness.inv_gamma + boost.beta0 * witness.uz))[core]
    return {
        "share": core.mean(),
        "mean_gamma": energy.mean(),
        "rms_gamma": energy.std(),
        "emittance_um": np.sqrt(np.linalg.det(np.cov(witness.x[core], witness.ux[core]))) / UM,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gamma", type=float, default=10)
    parser.add_argument("--cells", type=float, default=24, help="per laser wavelength")
    parser.add_argument("--shape", choices=("linear", "cubic"), default="linear")
    parser.add_argument("--steps", type=int, help="stop early, for a sample of the time")
    parser.add_argument("--cuda", action="store_true", help="on the GPU, if this FBPIC can use one")
    args = parser.parse_args()
    sim, witness, boost = build(args.gamma, args.cells, args.shape, args.cuda)
    # Until the witness's tail, 46 um behind the front, is 100 um past the plasma.
    exit_z = LENGTH + 100 * UM
    steps = args.steps or int(boost.gamma0 * (exit_z + 46 * UM - boost.beta0 * exit_z) / c / sim.dt)
    warmup = 2  # compiles the kernels
    sim.step(warmup, show_progress=False)
    start = time.perf_counter()
    sim.step(steps - warmup, show_progress=False)
    cost = {
        "device": "GPU" if sim.use_cuda else "CPU",
        "steps": steps,
        "seconds": round(time.perf_counter() - start, 3),
        "peak_mib": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024,
    }
    print(json.dumps(vars(args) | cost | bunch(witness, boost)))


if __name__ == "__main__":
    main()
