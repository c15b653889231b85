"""Shares out the one series of dumps that fd-run writes among the folders of a script's diagnostics."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import h5py

# FBPIC's users look here, below write_dir.
SERIES = "hdf5"


@dataclass(frozen=True)
class Request:
    folder: Path
    alias: str | None  # WarpX's users look here
    period: int
    first: float
    last: float
    meshes: set[str]
    species: dict[str, str]

    def wants(self, step: int, final_step: int | None) -> bool:
        return self.first <= step <= self.last and (step % self.period == 0 or step == final_step)


def make_folders(requests: Sequence[Request]) -> list[str]:
    """Returns a note for each alias that something else has taken."""
    notes = []
    for request in requests:
        series = request.folder / SERIES
        series.mkdir(parents=True, exist_ok=True)
        link = request.folder / (request.alias or SERIES)
        if not os.path.lexists(link):
            link.parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to(os.path.relpath(series.resolve(), link.parent.resolve()))
        elif link.resolve() != series.resolve():
            notes.append(f"{link} is left as it is, and the dumps are in {series}")
    return notes


def deliver(source: Path, requests: Sequence[Request], final_step: int | None) -> None:
    for dump in sorted(source.glob("data*.h5")):
        step = int(dump.stem.removeprefix("data"))
        due = [request for request in requests if request.wants(step, final_step)]
        for folder in {request.folder.resolve() for request in due}:
            here = [request for request in due if request.folder.resolve() == folder]
            copy_parts(dump, folder / SERIES / dump.name, here)
        dump.unlink()


def copy_parts(dump: Path, target: Path, requests: Sequence[Request]) -> None:
    parts = {
        "meshesPath": {mesh: mesh for request in requests for mesh in request.meshes},
        "particlesPath": {name: title for request in requests for name, title in request.species.items()},
    }
    unfinished = target.with_suffix(".part")
    with h5py.File(dump) as old, h5py.File(unfinished, "w") as new:
        (step,) = old["data"].values()
        new.attrs.update({key: value for key, value in old.attrs.items() if parts.get(key, True)})
        new.create_group(step.name).attrs.update(step.attrs)
        for attribute, titles in parts.items():
            if titles:
                records = step[old.attrs[attribute].decode()]
                group = new.create_group(records.name)
                group.attrs.update(records.attrs)
                for name, title in titles.items():
                    records.copy(name, group, title)
    unfinished.replace(target)
