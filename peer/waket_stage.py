#!/usr/bin/env python3
"""Run a whole stage of cases/README.md in Wake-T, on one core, and print its witness and its cost as JSON.

waket_stage.py stage-long --steps 2   the first run also compiles, so time a second one
waket_stage.py stage-long
waket_stage.py stage --refine 2       halves every cell and step
"""

import argparse
import json
import resource
import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.constants import c, e, m_e

UM = 1e-6
REST_MEV = m_e * c**2 / e / 1e6


@dataclass(frozen=True)
class Pulse:
    """As [laser] of a deck. Here and below, lengths are in micrometres."""

    a0: float
    waist: float
    length: float
    z: float
    focus: float


@dataclass(frozen=True)
class Beam:
    """As [beam.NAME] of a deck."""

    picocoulombs: float
    count: int
    gamma: float
    z: float
    focus: float
    sigma_z: float
    sigma_r: float
    emittance: float
    energy_spread: float = 0


@dataclass(frozen=True)
class Stage:
    """Between a ramp at each end, the density is `density` (1 + `curvature` r^2), in cm^-3."""

    length: float
    ramp: float
    density: float
    curvature: float
    box_length: float
    r_max: float
    plasma_r_max: float
    nz: int
    nr: int
    step: float  # between solutions of the wake
    driver: Pulse | Beam
    witness: Beam


STAGES = {
    "stage": Stage(
        length=8000,
        ramp=500,
        density=1e18,
        curvature=0.15 / 25**2,
        box_length=60,
        r_max=100,
        plasma_r_max=80,
        nz=120,
        nr=100,
        step=40,
        driver=Pulse(a0=1, waist=25, length=7, z=-22, focus=250),
        witness=Beam(1, 20000, gamma=200, z=-42, focus=250, sigma_z=1, sigma_r=1.5, emittance=1),
    ),
    "stage-long": Stage(
        length=160000,
        ramp=4000,
        density=1.7e17,
        curvature=4 / (0.077588**2 * 40**4),
        box_length=160,
        r_max=200,
        plasma_r_max=128,
        nz=320,
        nr=100,
        step=400,
        driver=Pulse(a0=1.7, waist=50, length=22, z=-70, focus=8750),
        witness=Beam(0.01, 5000, gamma=1957, z=-125, focus=-125, sigma_z=0.5, sigma_r=3, emittance=3),
    ),
    "beam-stage": Stage(
        length=30000,
        ramp=1000,
        density=7e16,
        curvature=0,
        box_length=180,
        r_max=80,
        plasma_r_max=80,
        nz=288,
        nr=128,
        step=250,
        driver=Beam(
            500,
            20000,
            1 + 1000 / REST_MEV,
            z=-50,
            focus=-50,
            sigma_z=12,
            sigma_r=4,
            emittance=20,
            energy_spread=0.005,
        ),
        witness=Beam(50, 5000, 1 + 500 / REST_MEV, z=-132, focus=-132, sigma_z=4, sigma_r=2, emittance=2),
    ),
}


def make_bunch(beam: Beam, seed: int) -> Any:
    from wake_t import ParticleBunch

    x, y, ux, uy, along, spread = np.random.default_rng(seed).normal(size=(6, beam.count))
    ux, uy = ux * beam.emittance / beam.sigma_r, uy * beam.emittance / beam.sigma_r
    to_focus = (beam.focus - beam.z) / beam.gamma
    return ParticleBunch(
        np.full(beam.count, beam.picocoulombs * 1e-12 / e / beam.count),
        (x * beam.sigma_r - ux * to_focus) * UM,
        (y * beam.sigma_r - uy * to_focus) * UM,
        (beam.z + along * beam.sigma_z) * UM,
        ux,
        uy,
        beam.gamma * (1 + beam.energy_spread * spread),
    )


def make_laser(pulse: Pulse) -> Any:
    from wake_t import GaussianPulse

    fwhm = pulse.length * UM / c * np.sqrt(2 * np.log(2))
    return GaussianPulse(
        pulse.z * UM, a_0=pulse.a0, w_0=pulse.waist * UM, tau=fwhm, l_0=0.8 * UM, z_foc=pulse.focus * UM
    )


def make_plasma(stage: Stage, refine: float, steps: int | None) -> Any:
    from wake_t import PlasmaStage

    knots = np.array([0, stage.ramp, stage.length - stage.ramp, stage.length]) * UM
    step = stage.step * UM / refine

    def density(z: np.ndarray, r: np.ndarray) -> np.ndarray:
        along = np.interp(z, knots, [1e-4, 1, 1, 1e-4])  # Wake-T needs it above zero
        return stage.density * 1e6 * along * (1 + stage.curvature * (r / UM) ** 2)

    return PlasmaStage(
        steps * step if steps else stage.length * UM,
        density,
        wakefield_model="quasistatic_2d",
        bunch_pusher="boris",
        ppc=2,
        max_gamma=25,
        laser=make_laser(stage.driver) if isinstance(stage.driver, Pulse) else None,
        laser_envelope_substeps=2,
        xi_min=-stage.box_length * UM,
        xi_max=0,
        r_max=stage.r_max * UM,
        r_max_plasma=stage.plasma_r_max * UM,
        n_xi=round(stage.nz * refine),
        n_r=round(stage.nr * refine),
        dz_fields=step,
    )


def figures(witness: Any) -> dict[str, float]:
    """The witness within 20 um of the axis."""
    core = np.hypot(witness.x, witness.y) < 20 * UM
    energy = np.sqrt(1 + witness.px**2 + witness.py**2 + witness.pz**2)[core]
    return {
        "share": core.mean(),
        "mean_gamma": energy.mean(),
        "rms_gamma": energy.std(),
        "emittance_um": np.sqrt(np.linalg.det(np.cov(witness.x[core], witness.px[core]))) / UM,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", choices=STAGES)
    parser.add_argument("--refine", type=float, default=1)
    parser.add_argument("--steps", type=int, help="stop early, as when the run is only to compile")
    parser.add_argument("--cuda", action="store_true", help="has no effect: Wake-T runs on the CPU")
    args = parser.parse_args()
    stage = STAGES[args.case]
    witness = make_bunch(stage.witness, seed=0)
    drivers = [make_bunch(stage.driver, seed=1)] if isinstance(stage.driver, Beam) else []
    plasma = make_plasma(stage, args.refine, args.steps)
    start, cpu_start = time.perf_counter(), time.process_time()
    plasma.track([*drivers, witness], show_progress_bar=False)
    cost = {
        "device": "CPU",
        "seconds": round(time.perf_counter() - start, 3),
        "cpu_seconds": round(time.process_time() - cpu_start, 3),
        "peak_mib": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024,
    }
    print(json.dumps(vars(args) | cost | figures(witness)))


if __name__ == "__main__":
    main()
