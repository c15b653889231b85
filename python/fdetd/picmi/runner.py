"""Starts and resumes fd-run."""

import os
import shutil
import signal
import subprocess
from collections.abc import Callable, Sequence
from pathlib import Path

from .base import Unsupported
from .deck import Deck

STOPPED_WITH_CHECKPOINT = 75
SECONDS_BETWEEN_DELIVERIES = 1


class RunFailed(RuntimeError):
    """fd-run refused the deck, failed or was stopped. It has said why on standard error."""


class Runner:
    def __init__(self) -> None:
        self.folder = Path()
        self.directory = ""  # as the script gave it
        self.in_force: dict[str, str] | None = None  # the settings of the state, once there is one

    def check(self, deck: Deck, directory: str) -> None:
        """Refuses what it can before any file is made."""
        if is_one_of_several_ranks():
            raise Unsupported(
                "a script under mpirun or srun",
                'start it once, with Simulation(fdetd_launch="mpirun -n 4"); '
                "for a separate run in each rank, set FDETD_MPI=no",
            )
        find_program()
        if self.in_force is None:
            self.directory, self.folder = directory, Path(directory).absolute()
            return
        if directory != self.directory:
            raise Unsupported("another fdetd_directory after a step", "start a new Simulation")
        if dropped := sorted(self.in_force.keys() - deck.settings().keys()):
            raise Unsupported(f"dropping {', '.join(dropped)} after a step", "start a new Simulation")
        changes = self._changes(deck)
        if "solver.boost" in self.in_force and (others := sorted(changes.keys() - {"run.steps"})):
            raise Unsupported(
                f"a change to {', '.join(others)} after a step with gamma_boost",
                "the front of the box is already past that time, so start a new Simulation",
            )
        window_changes = "grid.window" in changes  # which puts bounds in the profiles, or takes them out
        for key in changes:
            section = key.rpartition(".")[0]
            if section in deck.refilled:
                deck.notes.append(f"a change to {section} applies only to plasma yet to be loaded")
            elif section.startswith("species.") and (key != f"{section}.profile" or not window_changes):
                raise Unsupported(f"a change to {key} after a step", "no more of that plasma is loaded")

    def run(self, deck: Deck, launch: Sequence[str], quiet: bool, deliver: Callable[[Path], None]) -> None:
        """Runs to the deck's last step, and hands on the folder of dumps as it fills."""
        options = ["-d", str(self.folder), *(["--quiet"] if quiet else [])]
        command = [*launch, find_program(), *self._start(deck), *options]
        dumps = self.folder / "diags"
        with subprocess.Popen(command, stdin=subprocess.DEVNULL) as process:
            try:
                while not has_ended(process):
                    deliver(dumps)
            finally:
                # After an exception, such as Ctrl-C. It then writes a checkpoint.
                process.send_signal(signal.SIGUSR1 if launch else signal.SIGTERM)
                if process.wait() in (0, STOPPED_WITH_CHECKPOINT):
                    self.in_force = deck.settings()
        if process.returncode != 2:  # a refused run has left the folder, which may be another's, untouched
            deliver(dumps)
        if process.returncode:
            raise RunFailed(
                f"fd-run ended with status {process.returncode} in {self.folder}: see its message"
            )

    def _start(self, deck: Deck) -> list[str]:
        if self.in_force is None:
            self.folder.mkdir(parents=True, exist_ok=True)
            for stale in (self.folder / "diags").glob("data*.h5"):
                stale.unlink()
            (self.folder / "deck.ini").write_text(deck.text(), encoding="utf-8")
            return [str(self.folder / "deck.ini"), "--overwrite"]
        return [str(self.folder / "state.h5"), *(f"--set={k}={v}" for k, v in self._changes(deck).items())]

    def _changes(self, deck: Deck) -> dict[str, str]:
        return {key: text for key, text in deck.settings().items() if (self.in_force or {}).get(key) != text}


def find_program() -> str:
    if program := shutil.which("fd-run"):
        return program
    raise RunFailed("fd-run is not on PATH: add fdetd's build/bin to it, or install fdetd")


def is_one_of_several_ranks() -> bool:
    if os.environ.get("FDETD_MPI", "").lower() in ("no", "0"):
        return False
    sizes = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")
    return any(os.environ.get(name, "1") != "1" for name in sizes)


def has_ended(process: subprocess.Popen[bytes]) -> bool:
    try:
        process.wait(SECONDS_BETWEEN_DELIVERIES)
    except subprocess.TimeoutExpired:
        return False
    return True
