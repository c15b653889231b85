"""Wakes against linear theory: see cases/README.md."""

import numpy as np
import pytest
from pytest import approx

import measures
from simulation import ROOT


def case(name):
    return (ROOT / "cases" / f"{name}.ini").read_text()


@pytest.mark.parametrize("current", ["sloped", "midpoint"])
def test_linear_wake_matches_theory(simulate, current):
    errors = measures.measure(
        "wake-small", simulate(case("wake-small"), f"solver.current={current}").series()[-1].path
    )
    assert abs(errors["amplitude_error"]) < 0.01
    assert abs(errors["delay_error"]) < 0.01


def test_the_filters_of_linear_shapes_spare_the_laser(simulate):
    run = simulate(case("wake-small"), "solver.shape=1", "species.electrons.ppc_z=2")
    assert abs(measures.measure("wake-small", run.series()[-1].path)["amplitude_error"]) < 0.01


def test_supersampling_along_z_spares_a_wake_most_of_the_shape_s_loss(simulate):
    def amplitude(supersample):
        run = simulate(case("wake-small"), "solver.compensate=no", f"solver.supersample={supersample}")
        return 1 + measures.measure("wake-small", run.series()[-1].path)["amplitude_error"]

    def weakening(cells):
        """Of the wake, which goes as the square of the field that the cubic shape leaves."""
        return np.sinc(1 / cells) ** 8

    assert amplitude("z") / amplitude("none") == approx(weakening(16) / weakening(8), rel=0.01)


def test_supersampled_and_compensated_wake_matches_theory(simulate):
    run = simulate(case("wake-small"), "solver.supersample=both", "grid.stretch=1.5")
    errors = measures.measure("wake-small", run.series()[-1].path)
    assert abs(errors["amplitude_error"]) < 0.01
    assert abs(errors["delay_error"]) < 0.01
