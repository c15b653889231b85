"""Runs the tools as a user does, and reads their output with h5py. Everything is in SI."""

import functools
import json
import subprocess
from pathlib import Path

import h5py
import numpy as np
from scipy.constants import c

from measures import values

ROOT = Path(__file__).resolve().parents[2]


def tool(*command):
    words = [str(word) for word in command]
    result = subprocess.run(words, capture_output=True, text=True, stdin=subprocess.DEVNULL, check=False)
    assert result.returncode == 0, f"{' '.join(words)} exited with {result.returncode}:\n{result.stderr}"
    return result.stdout


@functools.cache
def is_single():
    return "single precision" in tool("fd-run", "--version")


def by_precision(double, single):
    """A tolerance that rounding sets. docs/precision.md says where those of single precision come from."""
    return single if is_single() else double


class Dump:
    """An openPMD file: the nodes r and z, the time t, and what it holds."""

    def __init__(self, path):
        self.path = str(path)
        with h5py.File(path) as file:
            (name,) = file["data"]
            step = file["data"][name]
            self.meshes = f"{step.name}/{file.attrs['meshesPath'].decode()}"
            self.particles = f"{step.name}/particles/"
            self.t = step.attrs["time"] * step.attrs["timeUnitSI"]
            mesh, ez = file[self.meshes + "E"].attrs, file[self.meshes + "E/z"]
            self.dr, self.dz = mesh["gridSpacing"] * mesh["gridUnitSI"]
            r0, z0 = mesh["gridGlobalOffset"] * mesh["gridUnitSI"]
            self.r = r0 + self.dr * (np.arange(ez.shape[1]) + ez.attrs["position"][0])
            self.z = z0 + self.dz * (np.arange(ez.shape[2]) + ez.attrs["position"][1])
        # The midpoint rule, with the Euler-Maclaurin term of the axis.
        self.ring_area = 2 * np.pi * self.r * self.dr
        self.ring_area[0] *= 11 / 12

    def mesh(self, name):
        """[slot, r, z], where the slots are 1, cos(theta), sin(theta), cos(2 theta) and so on."""
        with h5py.File(self.path) as file:
            return values(file[self.meshes + name])

    def particle(self, name):
        with h5py.File(self.path) as file:
            return values(file[self.particles + name])

    def transverse_field(self):
        """Ex and Ey as [r, z], averaged over the angle."""
        er, et = self.mesh("E/r"), self.mesh("E/t")
        return (er[1] - et[2]) / 2, (er[2] + et[1]) / 2

    def centroid(self):
        """The mean z of the energy in mode 1."""
        density = sum(self.mesh(f"E/{k}") ** 2 + (c * self.mesh(f"B/{k}")) ** 2 for k in "rtz")
        return np.average(self.z, weights=self.ring_area @ (density[1] + density[2]))


class Simulation:
    def __init__(self, folder, deck, overrides, steps):
        self.folder = folder
        self.state = folder / "out" / "state.h5"
        folder.mkdir()
        (folder / "deck.ini").write_text(deck)
        self._run(folder / "deck.ini", steps, [f"--set={override}" for override in overrides])

    def _run(self, start, steps, options=()):
        limit = [] if steps is None else ["-n", steps]
        tool("fd-run", start, "-d", self.state.parent, *limit, *options)

    def resume(self, steps=None):
        self._run(self.state, steps)
        return self

    def scalars(self):
        return json.loads(tool("fd-diag", "scalars", self.state, "--json"))

    def dump(self):
        """A dump of the present state."""
        folder = self.folder / "dumps"
        tool("fd-diag", "openpmd", self.state, "-d", folder)
        return Dump(max(folder.glob("data*.h5")))

    def series(self):
        """The dumps that the deck's [output] asked for, in order."""
        return [Dump(path) for path in sorted((self.state.parent / "diags").glob("data*.h5"))]
