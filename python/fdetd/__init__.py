"""The Python side of fdetd: `from fdetd import picmi`."""
