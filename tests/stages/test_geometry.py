"""A beam-driven wake, boosted against not, wherever its box and its plasma lie."""

import numpy as np
import pytest

from boosted import BEAM_WAKE, assert_same_bunch, bunch, rms_distance, wake_distance
from simulation import Simulation

GEOMETRIES = {
    "front away from 0": ["const.shift=-3.21mm"],
    "plasma far ahead": ["const.start=2mm", "run.distance=3mm"],
    "plasma in the box": ["species.plasma.profile=1"],
    "window slower than c": ["grid.window=0.985", "grid.z_max=20um", "grid.nz=80"],
    "stretch, and plasma at the wall": [
        "grid.stretch=2",
        "grid.r_max=120um",
        "grid.nr=48",
        "species.plasma.r_max=1mm",
    ],
    "a hard edge": ["species.plasma.profile=z > 100um"],
    "a channel": ["species.plasma.profile=interp(z, 0, 0, 400um, 1) * (1 + (r / 60um)^2)"],
    "an offset driver": [
        "grid.modes=2",
        "beam.driver.x=2um",
        "species.plasma.ppc_z=1",
        "species.plasma.ppc_theta=8",
    ],
}


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_snapshots_equal_the_unboosted_ones_in_any_geometry(tmp_path, geometry):
    lab, boosted = (
        Simulation(tmp_path / change, BEAM_WAKE, ["run.distance=1.2mm", *GEOMETRIES[geometry], change], None)
        for change in ("solver.boost=1", "solver.boost=3")
    )
    assert wake_distance(boosted.series()[-1], lab.series()[-1]) < 0.02
    if geometry != "plasma in the box":  # whose first snapshots differ, as a warning says
        assert rms_distance(boosted.series()[0].mesh("B/t"), lab.series()[0].mesh("B/t")) < 0.02
    assert np.array_equal(boosted.series()[-1].z, lab.series()[-1].z)
    assert_same_bunch(bunch(boosted, "witness"), bunch(lab, "witness"))
