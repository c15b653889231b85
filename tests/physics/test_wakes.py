"""Wakes against linear theory and against FBPIC: see cases/README.md."""

import measures
from simulation import ROOT


def case(name):
    return (ROOT / "cases" / f"{name}.ini").read_text()


def test_linear_wake_matches_theory(simulate):
    errors = measures.measure("wake-small", simulate(case("wake-small")).series()[-1].path)
    assert abs(errors["amplitude_error"]) < 0.01
    assert abs(errors["delay_error"]) < 0.01


def test_bubble_matches_fbpic_and_keeps_gauss_law(simulate):
    run = simulate(case("lwfa"))
    assert measures.misses("lwfa", run.series()[-1].path) == {}
    assert run.scalars()["gauss_residual"] < 1e-7
