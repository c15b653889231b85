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
    def __init__(self, folder: Path, launch: Sequence[str]) -> None:
        if is_one_of_several_ranks():
            raise Unsupported(
                "a script under mpirun or srun",
                'start it once, with Simulation(fdetd_launch="mpirun -n 4"); '
                "for a separate run in each rank, set FDETD_MPI=no",
            )
        self.launch = launch
        self.folder = folder.absolute()
        self.in_force: dict[str, str] | None = None  # the settings of the state, once there is one

    def run(self, deck: Deck, quiet: bool, deliver: Callable[[Path], None]) -> None:
        """Runs to the deck's last step, and hands on the folder of dumps as it fills."""
        program = shutil.which("fd-run")
        if program is None:
            raise RunFailed("fd-run is not on PATH: add fdetd's build/bin to it, or install fdetd")
        options = ["-d", str(self.folder), *(["--quiet"] if quiet else [])]
        command = [*self.launch, program, *self._start(deck), *options]
        dumps = self.folder / "diags"
        with subprocess.Popen(command, stdin=subprocess.DEVNULL) as process:
            try:
                while not has_ended(process):
                    deliver(dumps)
            finally:
                # After an exception, such as Ctrl-C. It then writes a checkpoint.
                process.send_signal(signal.SIGUSR1 if self.launch else signal.SIGTERM)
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
        settings = deck.settings()
        if dropped := sorted(self.in_force.keys() - settings.keys()):
            raise Unsupported(f"dropping {', '.join(dropped)} after a step", "start a new Simulation")
        changes = [f"--set={key}={text}" for key, text in settings.items() if self.in_force.get(key) != text]
        return [str(self.folder / "state.h5"), *changes]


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
