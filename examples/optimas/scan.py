"""Lets optimas look for the density at which the pulse of wake.ini drives the strongest wake.

It needs optimas 0.10, and fdetd's tools on PATH. Each evaluation has a folder in exploration/evaluations.
Linear theory puts the best density at kp length = sqrt(8), which is 3.5e18 cm^-3.
"""

import subprocess
from pathlib import Path
from typing import Any

import numpy as np
from gest_api.vocs import VOCS
from optimas.evaluators import FunctionEvaluator
from optimas.explorations import Exploration
from optimas.generators import GridSamplingGenerator

DECK = Path(__file__).resolve().with_name("wake.ini")
EVALUATIONS = 5
PULSE_TAIL = 24e-6  # at the last step, two lengths behind its centre


def evaluate(inputs: dict[str, float], outputs: Any) -> None:
    """A run that fails leaves the objective at NaN, which optimas records as a failed trial."""
    density = f"const.n0={inputs['density_1e18']}e18 cm^-3"
    if subprocess.run(["fd-run", str(DECK), "--quiet", "--set", density]).returncode == 0:
        lineout = subprocess.check_output(["fd-diag", "lineout", "state.h5", "--field", "Ez"], text=True)
        z, ez = np.loadtxt(lineout.splitlines(), skiprows=1, unpack=True)
        outputs["wake_gv_m"] = abs(ez[z < PULSE_TAIL]).max() / 1e9


def main() -> None:
    problem = VOCS(variables={"density_1e18": [1.5, 5.5]}, objectives={"wake_gv_m": "MAXIMIZE"})
    exploration = Exploration(
        generator=GridSamplingGenerator(problem, n_steps=[EVALUATIONS]),
        # A TemplateEvaluator would start each run through MPI, which runs this small have no use for.
        evaluator=FunctionEvaluator(evaluate, create_evaluation_dirs=True),
        max_evals=EVALUATIONS,
        sim_workers=1,
    )
    exploration.run()
    results = exploration.history[["density_1e18", "wake_gv_m"]]
    print(results.sort_values("wake_gv_m", ascending=False).to_string(index=False))


if __name__ == "__main__":
    main()
