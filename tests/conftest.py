"""Lets pytest run without make: the tools of build/bin serve when no others are on PATH."""

import os
from pathlib import Path

os.environ["PATH"] += os.pathsep + str(Path(__file__).resolve().parents[1] / "build" / "bin")
