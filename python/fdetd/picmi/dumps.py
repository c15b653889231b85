"""Shares out the one series of dumps that fd-run writes among the folders of a script's diagnostics."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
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
    numbers: Mapping[int, int] | None = None  # of snapshots, by their steps; other dumps bear their step
    series: str = SERIES

    @property
    def place(self) -> Path:
        return self.folder.resolve() / self.series

    def wants(self, step: int, final_step: int | None) -> bool:
        if self.numbers is not None:
            return step in self.numbers
        return self.first <= step <= self.last and (step % self.period == 0 or step == final_step)

    def numbered_like(self, other: "Request") -> bool:
        if self.numbers is None or other.numbers is None:
            return self.numbers is other.numbers
        pairs = {*self.numbers.items(), *other.numbers.items()}
        return len(pairs) == len({step for step, _ in pairs}) == len({number for _, number in pairs})


def kept_apart(requests: Sequence[Request]) -> list[Request]:
    """Dumps that are numbered in different ways cannot share a series. Snapshots have the first choice."""
    placed: list[Request] = []
    for request in sorted(requests, key=lambda request: request.numbers is None):
        count = 1
        while any(other.place == request.place and not other.numbered_like(request) for other in placed):
            count += 1
            request = replace(request, series=f"{SERIES}_{count}")
        placed.append(request)
    return placed


def make_folders(requests: Sequence[Request]) -> list[str]:
    """Returns a note for each series or alias that something else has taken."""
    notes = []
    for request in requests:
        series = request.folder / request.series
        if request.series != SERIES:
            notes.append(f"dumps that are numbered unlike those in {SERIES} go to {series}")
        series.mkdir(parents=True, exist_ok=True)
        link = request.folder / (request.alias or request.series)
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
        for place in {request.place for request in due}:
            here = [request for request in due if request.place == place]
            copy_parts(dump, place, here[0].numbers[step] if here[0].numbers else step, here)
        dump.unlink()


def copy_parts(dump: Path, place: Path, number: int, requests: Sequence[Request]) -> None:
    parts = {
        "meshesPath": {mesh: mesh for request in requests for mesh in request.meshes},
        "particlesPath": {name: title for request in requests for name, title in request.species.items()},
    }
    target = place / f"data{number:08d}.h5"
    unfinished = target.with_suffix(".part")
    with h5py.File(dump) as old, h5py.File(unfinished, "w") as new:
        (step,) = old["data"].values()
        new.attrs.update({key: value for key, value in old.attrs.items() if parts.get(key, True)})
        iteration = new.create_group(f"data/{number}")
        iteration.attrs.update(step.attrs)
        for attribute, titles in parts.items():
            if titles:
                records = step[old.attrs[attribute].decode()]
                group = iteration.create_group(records.name.removeprefix(f"{step.name}/"))
                group.attrs.update(records.attrs)
                for name, title in titles.items():
                    records.copy(name, group, title)
    unfinished.replace(target)
