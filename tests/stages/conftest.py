"""Whole stages, which take too long for `make test`. They use the helpers of tests/physics."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "physics"))
