"""Writes lasy-pulse.h5 for lasy.ini: a flat-topped beam at a mirror's focus. It needs lasy 0.7."""

import shutil
import tempfile
from pathlib import Path

from lasy.laser import Laser
from lasy.optical_elements import ParabolicMirror
from lasy.profiles import CombinedLongitudinalTransverseProfile
from lasy.profiles.longitudinal import GaussianLongitudinalProfile
from lasy.profiles.transverse import SuperGaussianTransverseProfile
from lasy.propagators import AxipropPropagator
from lasy.utils.grid import Grid

WAVELENGTH, ENERGY, TAU = 0.8e-6, 0.5, 25e-15
BEAM_RADIUS, FOCAL_LENGTH = 0.5e-3, 25e-3


def focused_pulse() -> Laser:
    profile = CombinedLongitudinalTransverseProfile(
        WAVELENGTH,
        pol=(1, 0),
        long_profile=GaussianLongitudinalProfile(WAVELENGTH, TAU, t_peak=0),
        trans_profile=SuperGaussianTransverseProfile(BEAM_RADIUS, n_order=6),
        laser_energy=ENERGY,
    )
    laser = Laser("rt", (0, -4 * TAU), (2 * BEAM_RADIUS, 4 * TAU), (1000, 48), profile)
    laser.apply_optics(ParabolicMirror(FOCAL_LENGTH))
    laser.add_propagator(AxipropPropagator())
    laser.propagate(FOCAL_LENGTH, grid_out=Grid("rt", (0, -4 * TAU), (100e-6, 4 * TAU), (100, 48), 1))
    return laser


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        focused_pulse().write_to_file("pulse", write_dir=folder)
        shutil.copy(Path(folder) / "pulse_00000.h5", Path(__file__).with_suffix(".h5"))
