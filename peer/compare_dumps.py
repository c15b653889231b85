#!/usr/bin/env python3
"""Compares the pulse, the wake and the bunch in two dumps of examples/picmi_lwfa.py.

compare_dumps.py fdetd/diags/hdf5/data00001000.h5 fbpic/diags/hdf5/data00001000.h5
"""

import sys
from dataclasses import dataclass

import h5py
import numpy as np
from scipy.constants import c, e, epsilon_0, m_e
from scipy.ndimage import gaussian_filter1d
from scipy.signal import hilbert

from fbpic_cases import UM
from measures import K0, mesh_axes, values

SMOOTHING = 0.5 * UM  # removes the pulse's second harmonic from the wake
EDGE = 2 * UM  # the smoothing cannot see past the box
SPIKE = 4 * UM  # from the lowest Ez to the smooth part of the bubble


@dataclass(frozen=True)
class Dump:
    """In SI. Fields are [r, z]."""

    r: np.ndarray
    z: np.ndarray
    envelope: np.ndarray
    laser_energy: float
    wake: np.ndarray
    beam_uz: np.ndarray


def read(path: str) -> Dump:
    with h5py.File(path) as file:
        (step,) = file["data"].values()
        meshes = step["fields"]
        r, z = mesh_axes(meshes)
        dr, dz = r[1] - r[0], z[1] - z[0]
        squares = sum(
            (values(meshes[f"{name}/{k}"])[1:3] * scale) ** 2
            for name, scale in (("E", 1), ("B", c))
            for k in "rtz"
        )
        return Dump(
            r=r,
            z=z,
            # The pulse is polarized along y, so it is the part of Er that goes as sin(theta).
            envelope=abs(hilbert(values(meshes["E/r"])[2])),
            laser_energy=epsilon_0 / 2 * np.pi * dr * dz * np.sum(r @ squares),
            wake=gaussian_filter1d(values(meshes["E/z"])[0], SMOOTHING / dz, mode="nearest"),
            beam_uz=values(step["particles/beam/momentum/z"]) / (m_e * c),
        )


def figures(dump: Dump) -> dict[str, float]:
    on_axis, fluence = dump.envelope[0] ** 2, np.sum(dump.envelope**2, axis=1)
    centre = np.average(dump.z, weights=on_axis)
    wake = dump.wake[0]
    return {
        "a0": dump.envelope[0].max() * e * UM / (m_e * c**2 * K0),
        "pulse energy (mJ)": dump.laser_energy * 1e3,
        "pulse centre (um)": centre / UM,
        "pulse rms length (um)": np.sqrt(np.average((dump.z - centre) ** 2, weights=on_axis)) / UM,
        "pulse waist (um)": np.sqrt(2 * np.average(dump.r**2, weights=fluence * dump.r)) / UM,
        "highest Ez (GV/m)": wake.max() / 1e9,
        "lowest Ez (GV/m)": wake.min() / 1e9,
        "place of the lowest Ez (um)": dump.z[wake.argmin()] / UM,
        "bunch mean uz - 1000": dump.beam_uz.mean() - 1000,
    }


def rms_difference(ours: Dump, theirs: Dump, name: str, start: float) -> float:
    """On the innermost ring from z = `start` on, over the rms of theirs."""
    inside = (theirs.z > start) & (theirs.z < ours.z[-1] - EDGE)
    reference = getattr(theirs, name)[0, inside]
    difference = np.interp(theirs.z[inside], ours.z, getattr(ours, name)[0]) - reference
    return float(np.linalg.norm(difference) / np.linalg.norm(reference))


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    ours, theirs = map(read, sys.argv[1:])
    reference = figures(theirs)
    for name, value in figures(ours).items():
        print(f"{name:30}{value:10.3f}{reference[name]:10.3f}")
    back, bubble = ours.z[0] + EDGE, theirs.z[theirs.wake[0].argmin()] + SPIKE
    for label, name, start in (
        ("envelope", "envelope", back),
        ("Ez", "wake", back),
        ("Ez in the bubble", "wake", bubble),
    ):
        print(f"{label + ', rms off by':30}{rms_difference(ours, theirs, name, start):10.1%}")


if __name__ == "__main__":
    main()
