#!/usr/bin/env python3
"""The figures of a case of cases/, from an openPMD dump or from the .npz of fbpic_cases.py.

measures.py wake-small out/diags/data00000400.h5
measures.py lwfa lwfa.npz
"""

import json
import sys
from collections.abc import Mapping

import h5py
import numpy as np
from scipy.constants import c, e, epsilon_0, m_e
from scipy.ndimage import gaussian_filter1d
from scipy.signal import hilbert

from fbpic_cases import CASES, UM, Case

K0 = 2 * np.pi / 0.8
TRAPPED_UZ = 10
Run = Mapping[str, np.ndarray]

# FBPIC 0.25's figure with --compensate (lwfa: cubic shapes; downramp: linear), and the allowed difference.
REFERENCE = {
    "lwfa": {
        "a0": (3.114, 0.03),
        "pulse_um": (105.018, 0.03),
        "ez_at_pulse_gv_m": (142.0, 7),
        "ez_12_um_behind_gv_m": (-135.9, 3),
        "ez_minimum_um": (89.63, 0.2),
    },
    "downramp": {
        "a0": (2.926, 0.05),
        "pulse_um": (167.231, 0.04),
        "ez_at_pulse_gv_m": (154.9, 7),
        "ez_minimum_um": (153.26, 0.3),
        "beam_pc": (85.8, 7),
        "beam_uz": (34.0, 1.7),
    },
    # FBPIC 0.27.1, with cubic shapes. The differences are 10% and 5%.
    "ionization": {
        "beam_pc": (5.662, 0.566),
        "beam_mev": (10.7, 0.535),
    },
}


def values(component: h5py.HLObject) -> np.ndarray:
    data = component[()] if isinstance(component, h5py.Dataset) else component.attrs["value"]
    return data * component.attrs["unitSI"]


def mesh_axes(meshes: h5py.Group) -> tuple[np.ndarray, np.ndarray]:
    mesh, ez = meshes["E"].attrs, meshes["E/z"]
    r, z = (
        (
            mesh["gridGlobalOffset"][i]
            + (np.arange(ez.shape[i + 1]) + ez.attrs["position"][i]) * mesh["gridSpacing"][i]
        )
        * mesh["gridUnitSI"]
        for i in (0, 1)
    )
    return r, z


def read_openpmd(path: str, species: str = "electrons") -> Run:
    """Ez and Ex on the innermost ring, the energy of mode 1 along z, and the electrons, in SI."""
    with h5py.File(path) as file:
        step = next(iter(file["data"].values()))
        meshes = step[file.attrs["meshesPath"].decode()]
        mesh, ez = meshes["E"].attrs, meshes["E/z"]
        r, z = mesh_axes(meshes)
        run = {
            "r": r,
            "z": z,
            "Ez": values(ez)[0, 0],
            "t": (step.attrs["time"] + mesh["timeOffset"]) * step.attrs["timeUnitSI"],
        }
        if ez.shape[0] > 1:
            energy = sum(
                (values(meshes[f"{name}/{k}"])[1:3] * scale) ** 2
                for name, scale in (("E", 1), ("B", c))
                for k in "rtz"
            )
            run |= {"Ex": values(meshes["E/r"])[1, 0], "laser": r @ np.sum(energy, axis=0)}
        electrons = step.get(file.attrs.get("particlesPath", b"particles/").decode() + species)
        if electrons is not None:
            run |= {f"p_u{k}": values(electrons[f"momentum/{k}"]) / (m_e * c) for k in "xyz"}
            run |= {
                "p_w": values(electrons["weighting"]),
                "p_z": values(electrons["position/z"]) + values(electrons["positionOffset/z"]),
            }
        return run


def linear_wake(run: Run, case: Case) -> dict[str, float]:
    """Relative errors of the wake's amplitude, and of the delay of the pulse's energy centroid."""
    kp = np.sqrt(case.density * 1e6 * e**2 / (epsilon_0 * m_e)) / c * UM
    z, travel = run["z"] / UM, float(run["t"]) * c / UM
    behind = (z < case.z0 + travel - 2.7 * case.ctau) & (z > max(z[0], case.profile[1][0]) + 1)
    fit = np.linalg.lstsq(np.c_[np.cos(kp * z), np.sin(kp * z)][behind], run["Ez"][behind], rcond=None)[0]
    spread = 1 + ((z[behind] - case.zfocus) / (K0 * case.waist**2 / 2)) ** 2
    intensity = case.a0**2 * np.mean(np.exp(-2 * (run["r"][0] / UM / case.waist) ** 2 / spread) / spread)
    amplitude = (
        m_e
        * c**2
        / e
        * kp
        / UM
        * intensity
        / 4
        * np.sqrt(np.pi / 2)
        * kp
        * case.ctau
        * np.exp(-((kp * case.ctau) ** 2) / 8)
    )
    errors = {"amplitude_error": np.hypot(*fit) / amplitude - 1}
    if "laser" in run:
        offset = np.linspace(-3, 3, 201) * case.ctau
        path = np.linspace(case.z0, case.z0 + travel, 4000)[:, None] + offset
        knots, densities = np.array(case.profile).T
        filled = np.average(
            np.interp(path, knots, densities, left=0),
            axis=1,
            weights=np.exp(-2 * (offset / case.ctau) ** 2),
        ).mean()
        delay = travel * ((K0 * case.waist) ** -2 + filled * (kp / K0) ** 2 / 2)
        errors["delay_error"] = (case.z0 + travel - np.average(z, weights=run["laser"])) / delay - 1
    return errors


def nonlinear_wake(run: Run) -> dict[str, float]:
    z = run["z"] / UM
    ez = gaussian_filter1d(run["Ez"], 0.5 / (z[1] - z[0]), mode="nearest")
    centre = np.average(z, weights=run["Ex"] ** 2)
    figures = {
        "a0": abs(hilbert(run["Ex"])).max() * e * UM / (m_e * c**2 * K0),
        "pulse_um": centre,
        "ez_at_pulse_gv_m": np.interp(centre, z, ez) / 1e9,
        "ez_12_um_behind_gv_m": np.interp(centre - 12, z, ez) / 1e9,
        "ez_minimum_um": z[np.argmin(np.where(z > centre - 20, ez, 0))],
    }
    beam = (run["p_uz"] > 20) & (run["p_z"] / UM > centre - 20)
    if beam.any():
        figures |= {
            "beam_pc": run["p_w"][beam].sum() * e * 1e12,
            "beam_uz": np.average(run["p_uz"][beam], weights=run["p_w"][beam]),
        }
    return figures


def injected_bunch(run: Run) -> dict[str, float]:
    """Of the electrons freed from nitrogen, those that the wake has trapped."""
    trapped = run["p_uz"] > TRAPPED_UZ
    if not trapped.any():
        return {}
    gamma = np.sqrt(1 + sum(run[f"p_u{k}"][trapped] ** 2 for k in "xyz"))
    return {
        "beam_pc": run["p_w"][trapped].sum() * e * 1e12,
        "beam_mev": np.average(gamma - 1, weights=run["p_w"][trapped]) * m_e * c**2 / e / 1e6,
    }


def measure(name: str, path: str) -> dict[str, float]:
    if CASES[name].nitrogen:
        return injected_bunch(np.load(path) if path.endswith(".npz") else read_openpmd(path, "injected"))
    run = np.load(path) if path.endswith(".npz") else read_openpmd(path)
    return linear_wake(run, CASES[name]) if name.startswith("wake") else nonlinear_wake(run)


def misses(name: str, path: str) -> dict[str, float | None]:
    """The figures that are absent, or further from the reference than allowed."""
    found = measure(name, path)
    return {
        key: found.get(key)
        for key, (value, allowed) in REFERENCE.get(name, {}).items()
        if not abs(found.get(key, np.inf) - value) <= allowed
    }


if __name__ == "__main__":
    print(json.dumps({**measure(*sys.argv[1:]), "misses": list(misses(*sys.argv[1:]))}, indent=1))
