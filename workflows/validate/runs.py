"""Reads what fd-run wrote, and keeps the plots."""

from dataclasses import dataclass, field
from pathlib import Path

import h5py
import numpy as np
from matplotlib.figure import Figure
from PIL import Image
from scipy.constants import c, e, m_e

from fbpic_cases import UM
from measures import values

MODELS = ("field", "potential", "envelope")


@dataclass(frozen=True)
class Map:
    """Mode 0 of a mesh, as [r, z], in SI."""

    r: np.ndarray
    z: np.ndarray
    time: float
    values: np.ndarray


@dataclass(frozen=True)
class Electrons:
    id: np.ndarray
    z: np.ndarray
    uz: np.ndarray
    picocoulombs: np.ndarray


def read_map(dump: Path, name: str) -> Map:
    with h5py.File(dump) as file:
        (step,) = file["data"].values()
        meshes = step[file.attrs["meshesPath"].decode()]
        record, mesh = meshes[name.partition("/")[0]].attrs, meshes[name]
        axes = zip(
            mesh.shape[1:],
            mesh.attrs["position"],
            record["gridSpacing"],
            record["gridGlobalOffset"],
            strict=True,
        )
        r, z = (
            (start + (np.arange(n) + at) * size) * record["gridUnitSI"] / UM for n, at, size, start in axes
        )
        time = (step.attrs["time"] + record["timeOffset"]) * step.attrs["timeUnitSI"]
        return Map(r, z, time * c / UM, values(mesh)[0])


def read_electrons(dump: Path) -> Electrons:
    with h5py.File(dump) as file:
        (step,) = file["data"].values()
        species = step[file.attrs["particlesPath"].decode()]["electrons"]
        return Electrons(
            id=species["id"][()],
            z=(values(species["position/z"]) + values(species["positionOffset/z"])) / UM,
            uz=values(species["momentum/z"]) / (m_e * c),
            picocoulombs=values(species["weighting"]) * e * 1e12,
        )


class Run:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        lines = (folder / "timing.tsv").read_text().splitlines()
        self.timing = {name: float(value) for name, value in map(str.split, lines)}
        self.scalars = np.genfromtxt(folder / "scalars.tsv", names=True, delimiter="\t")
        self.time = self.scalars["time"] * c / UM
        self.centroid = self.scalars["centroid"] / UM

    def seconds(self) -> float:
        """The time in the stages. For a run that was resumed, its last part stands for the whole."""
        return self.timing["seconds_per_step"] * self.scalars["step"][-1] or np.nan

    def dumps(self) -> list[Path]:
        if dumps := sorted((self.folder / "diags").glob("data*.h5")):
            return dumps
        raise FileNotFoundError(f"{self.folder} holds no dump")

    def last(self, mesh: str) -> Map:
        return read_map(self.dumps()[-1], mesh)


@dataclass
class Output:
    folder: Path
    plots: list[Path] = field(default_factory=list)

    def run(self, name: str) -> Run:
        return Run(self.folder / "runs" / name)

    def save(self, figure: Figure, name: str) -> None:
        """With a palette, which keeps the files small enough for the manual."""
        path = self.folder / f"{name}.png"
        figure.savefig(path, dpi=100)
        Image.open(path).convert("RGB").quantize(method=Image.Quantize.FASTOCTREE).save(path, optimize=True)
        self.plots.append(path)


def wake_difference(run: Run, reference: Run, radius: float = np.inf) -> float:
    """The largest difference of Er or Ez within a radius, over its peak. The cells must be the same."""
    differences = []
    for mesh in ("E/r", "E/z"):
        ours, theirs = run.last(mesh), reference.last(mesh)
        rows = np.count_nonzero(ours.r < radius)
        differences.append(abs(ours.values[:rows] - theirs.values[:rows]).max() / abs(theirs.values).max())
    return float(np.max(differences))
