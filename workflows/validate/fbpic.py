"""cases/lwfa.ini and cases/downramp.ini against the figures of FBPIC in peer/measures.py."""

import numpy as np

import measures

from .checks import Check
from .runs import Output

LABELS = {
    "a0": "a0",
    "pulse_um": "place of the pulse (µm)",
    "ez_at_pulse_gv_m": "Ez at the pulse (GV/m)",
    "ez_12_um_behind_gv_m": "Ez 12 µm behind it (GV/m)",
    "ez_minimum_um": "place of the lowest Ez (µm)",
    "beam_pc": "charge of the bunch (pC)",
    "beam_uz": "mean uz of the bunch",
    "beam_mev": "mean energy of the bunch (MeV)",
}


def compare(output: Output, case: str) -> list[Check]:
    dump = str(output.run(case).dumps()[-1])
    found, misses = measures.measure(case, dump), measures.misses(case, dump)
    return [
        Check(
            f"`{case}`, {LABELS.get(key, key)}",
            ours=f"{found.get(key, np.nan):.3f}",
            passed=key not in misses,
            theory=f"{value:g} (FBPIC)",
            tolerance=f"± {allowed:g}",
        )
        for key, (value, allowed) in measures.REFERENCE[case].items()
    ]


def judge(output: Output) -> list[Check]:
    residual = output.run("lwfa").scalars["gauss_residual"][-1]
    return [
        *compare(output, "lwfa"),
        *compare(output, "downramp"),
        Check("`lwfa`, `gauss_residual`", f"{residual:.1e}", bool(residual < 1e-7), "0", tolerance="1e-7"),
    ]
