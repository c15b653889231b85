"""Writes lasy-*.h5 and lasy.json in this folder. It needs lasy (0.7.0 made these) and h5repack.

LASY writes each file, and h5repack only compresses it. The figures in lasy.json are of LASY's own grid, in
SI: `energy` is its compute_laser_energy(), `duration` its get_duration(), the rms of the intensity in time,
and `waist` its get_w0(). That function looks along one line, so for a pulse that is not round `waist` is
sqrt(2 <r^2>) over the grid, with LASY's cell volumes. `waist_ahead` is get_w0() after LASY has propagated
the pulse by a further AHEAD.
"""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from lasy.laser import Laser
from lasy.profiles import GaussianProfile
from lasy.utils.laser_utils import compute_laser_energy, get_duration, get_grid_cell_volume, get_w0

HERE = Path(__file__).parent
WAVELENGTH, ENERGY, WAIST, TAU = 1e-6, 0.01, 8e-6, 20e-15
AHEAD = 200e-6  # one Rayleigh length


def gaussian(polarization=(1, 0), t_peak=0.0, **options) -> GaussianProfile:
    return GaussianProfile(WAVELENGTH, polarization, ENERGY, WAIST, TAU, t_peak, **options)


def cylindrical(profile: GaussianProfile, radius=28e-6, radii=64, times=32, span=3.2, modes=1) -> Laser:
    first, last = profile.t_peak - span * TAU, profile.t_peak + span * TAU
    return Laser("rt", (0, first), (radius, last), (radii, times), profile, modes, n_theta_evals=32)


def cartesian(profile: GaussianProfile) -> Laser:
    return Laser("xyt", (-23e-6, -22e-6, -3 * TAU), (23e-6, 22e-6, 3 * TAU), (24, 22, 16), profile)


def propagated() -> Laser:
    laser = cylindrical(gaussian(), radius=60e-6, radii=128)
    laser.propagate(AHEAD)
    return laser


def waist_of_moments(laser: Laser) -> float:
    fluence = (abs(laser.grid.get_temporal_field()) ** 2).sum(axis=-1)
    if laser.dim == "rt":
        squares, weights = (
            laser.grid.axes[0] ** 2,
            fluence.sum(axis=0) * get_grid_cell_volume(laser.grid, "rt"),
        )
    else:
        squares, weights = np.add.outer(laser.grid.axes[0] ** 2, laser.grid.axes[1] ** 2), fluence
    return np.sqrt(2 * np.average(squares, weights=weights))


def write(name: str, laser: Laser) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        laser.write_to_file(write_dir=folder, save_as_vector_potential="potential" in name)
        (written,) = Path(folder).iterdir()
        subprocess.run(
            ["h5repack", "-f", "SHUF", "-f", "GZIP=9", written, HERE / f"lasy-{name}.h5"], check=True
        )
    figures = {
        "energy": compute_laser_energy(laser.dim, laser.grid),
        "waist": waist_of_moments(laser) if "offset" in name else get_w0(laser.grid, laser.dim),
        "duration": get_duration(laser.grid, laser.dim),
    }
    if "propagated" in name:
        laser.propagate(AHEAD)
        figures["waist_ahead"] = get_w0(laser.grid, laser.dim)
    return figures


LASERS = {
    "rt": cylindrical(gaussian((0.6, 0.8), t_peak=101e-15, cep_phase=0.7)),
    "rt-potential-circular": cylindrical(gaussian((1, -1j))),
    "rt-potential-chirped": cylindrical(gaussian(phi2=TAU**2 / 2), times=64, span=4.5),
    "rt-propagated": propagated(),
    "rt-offset": cylindrical(gaussian(x0=1.2e-6, y0=-1.6e-6), radii=48, times=24, modes=3),
    "xyt-circular": cartesian(gaussian((1, 1j))),
    "xyt-potential": cartesian(gaussian((0, 1))),
    "xyt-offset": cartesian(gaussian(x0=1.2e-6, y0=-1.6e-6)),
}

if __name__ == "__main__":
    all_figures = {name: write(name, laser) for name, laser in LASERS.items()}
    (HERE / "lasy.json").write_text(json.dumps(all_figures, indent=2) + "\n")
