"""The decks of tests/faults with long steps and coarse cells, where a bunch or a plasma is easily spoiled."""

import numpy as np
import pytest
from pytest import approx
from scipy.constants import c, e

from simulation import ROOT

MEV = 1e6 * e


def fault(name):
    return (ROOT / "tests/faults" / f"{name}.ini").read_text()


def energy(scalars):
    return scalars["field_energy"] + scalars["kinetic_energy"]


def at_both_ends(simulate, deck, *overrides):
    run = simulate(deck, *overrides, steps=0)
    return run.scalars(), run.resume().scalars()


# At 1 GeV the bunch's own forces change neither figure in 1 mm. FBPIC gives it a spread of 0.41 MeV.
@pytest.mark.parametrize("nr", [18, 39], ids=["1.4 rows", "3 rows"])
def test_a_bunch_drifts_with_its_emittance_and_no_spread(simulate, nr):
    first, last = at_both_ends(simulate, fault("bunch-drift"), f"grid.nr={nr}", "output.select=1")
    for plane in "xy":
        assert last[f"bunch_emittance_{plane}"] == approx(first[f"bunch_emittance_{plane}"], rel=0.005)
    assert last["bunch_energy_spread"] < 0.05 * MEV


def test_a_bunch_of_plasma_electrons_is_kept_as_a_beam_is(simulate):
    """Such a bunch starts with no field, so a short step is the measure of what it gains in making one."""
    deck = fault("bunch-drift").split("[beam")[0] + (
        "[species.trapped]\ndensity = 6.6e18 cm^-3\nuz = 200\nr_max = 4 um\nppc_z = 1\nppc_r = 4\n"
        "profile = exp(-((z + 30 um) / 6 um)^2 / 2 - (r / 1 um)^2 / 2) * (abs(z + 30 um) < 24 um)\n"
    )

    def momenta(*overrides):
        dump = simulate(deck, *overrides).dump()
        order = np.argsort(dump.particle("trapped/id"))
        return dump.particle("trapped/momentum/z")[order] * c, dump.particle("trapped/weighting")[order]

    (converged, weights), (long_step, _) = momenta("solver.cfl=0.125"), momenta()
    assert np.sqrt(np.average((long_step - converged) ** 2, weights=weights)) < 0.05 * MEV


def test_a_wake_keeps_its_energy_when_light_crosses_three_rows_in_a_step(simulate):
    last = simulate(fault("long-step")).scalars()
    assert energy(last) == approx(0.753, rel=0.01)  # with a quarter of the step, for any current
    assert last["kinetic_energy"] < 0.005


def test_a_closed_box_is_stable_at_the_step_that_the_warning_gives(simulate):
    first, last = at_both_ends(simulate, fault("long-step-closed"), "solver.cfl=0.298", "run.steps=3356")
    assert last["field_energy"] < 0.2 * last["kinetic_energy"] < 0.5 * first["kinetic_energy"]


@pytest.mark.parametrize(
    "step", [(), ("solver.cfl=0.25", "run.steps=8000"), ("const.A=0.05",)], ids=["default", "half", "gentle"]
)
def test_electrons_that_cross_the_axis_gain_no_energy(simulate, step):
    first, last = at_both_ends(simulate, fault("axis-heating"), *step)
    assert energy(last) < 1.2 * energy(first)


def test_an_oscillation_that_reaches_a_conductor_gains_no_energy(simulate):
    wave = ("species.electrons.temperature=0", "species.electrons.uz=0.01 * sin(2 * pi * z / 20 um)")
    first, last = at_both_ends(simulate, fault("linear-heating"), "solver.shape=3", "solver.cfl=0.5", *wave)
    assert energy(last) == approx(energy(first), rel=0.2)


def test_linear_shapes_heat_less_than_in_fbpic(simulate):
    first, last = at_both_ends(simulate, fault("linear-heating"))
    assert last["kinetic_energy"] < 5.8 * first["kinetic_energy"]  # FBPIC 0.27.1 gives 5.8 to 6.1
