"""Judges the runs of `make validate`. Lengths are in micrometres, and times are c t."""
