"""In a closed box, what a strong pulse loses is found in the wake's fields and in the particles."""

import pytest

DECK = """
[grid]
z_min = 0 um
z_max = 19.2 um
nz = 288
r_max = 8 um
nr = 32
modes = 2
z_boundary = periodic
r_boundary = reflecting
[solver]
cfl = 0.5
[run]
distance = 12 um
[laser]
a0 = 2
waist = 2.5 um
length = 1.1 um
z = 3.5 um
[species.electrons]
density = 1e20 cm^-3
profile = interp(z, 7 um, 0, 8 um, 1, 18 um, 1, 19 um, 0)
r_max = 6 um
ppc_z = 1
ppc_r = 2
"""


@pytest.mark.parametrize(("model", "modes"), [("field", 2), ("envelope", 1)])
def test_a_nonlinear_wake_keeps_the_energy(simulate, model, modes):
    run = simulate(DECK, f"laser.model={model}", f"grid.modes={modes}", steps=0)
    start, end = run.scalars(), run.resume().scalars()
    given = start["laser_energy"] - end["laser_energy"]
    assert given > 0.04 * start["laser_energy"]
    assert end["kinetic_energy"] > 0.3 * given
    # Against what changed hands: against the whole, even a plasma that took nothing would be close.
    assert end["field_energy"] + end["kinetic_energy"] == pytest.approx(
        start["field_energy"], abs=0.05 * given
    )
