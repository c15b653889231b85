"""Writes the beam files of this folder, and beams.json with their reference figures.

    python make_beams.py [fbpic] [wake-t] [warpx-layout]

fbpic.h5          FBPIC 0.27.1 wrote it. The figures are NumPy's, for the arrays in its memory at that step.
wake-t.h5         Wake-T 0.9.1 wrote it. The figures are those of its analyze_bunch, for the bunch in memory;
                  mean_z, which that lacks, is the mean of its xi plus its prop_distance.
warpx-layout.h5   WarpX did NOT write it. openPMD-api 0.17.1 wrote it in the layout of WarpX's particle
                  output, and the figures are NumPy's, for the arrays that went in.

The figures are in SI. Emittances are normalized, and z is in the laboratory frame.
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.constants import c, e, m_e, m_p

HERE = Path(__file__).resolve().parent
COUNT = 400


def random_bunch(seed):
    """Off axis, diverging, chirped and unevenly weighted, so that no figure is 0 or equal to another."""
    random = np.random.default_rng(seed)
    x, y, z, ux, uy, uz = random.normal(size=(6, COUNT))
    weight = random.uniform(0.2, 1.8, COUNT) * (1 + 0.5 * np.tanh(x + z)) * 10e-12 / e / COUNT
    return {
        "x": 1e-6 + 2e-6 * x,
        "y": -0.5e-6 + 1.2e-6 * y,
        "z": -20e-6 + 1.5e-6 * z,
        "ux": 0.3 + 0.5 * ux + 0.2 * x,
        "uy": -0.2 + 0.3 * uy,
        "uz": 200 + 4 * uz - 3 * z,
        "w": weight,
    }


def moments(bunch):
    bunch = bunch | {"gamma": np.sqrt(1 + bunch["ux"] ** 2 + bunch["uy"] ** 2 + bunch["uz"] ** 2)}
    figures = {"charge": -e * bunch["w"].sum()}
    for name in ("x", "y", "z", "gamma"):
        figures[f"mean_{name}"] = np.average(bunch[name], weights=bunch["w"])
        figures[f"rms_{name}"] = np.sqrt(np.cov(bunch[name], aweights=bunch["w"], ddof=0))
    for name in "xy":
        matrix = np.cov(bunch[name], bunch[f"u{name}"], aweights=bunch["w"], ddof=0)
        figures[f"emittance_{name}"] = np.sqrt(np.linalg.det(matrix))
    return figures


def fbpic(folder):
    from fbpic.lpa_utils.bunch import add_particle_bunch_from_arrays
    from fbpic.main import Simulation
    from fbpic.openpmd_diag import ParticleDiagnostic

    run = Simulation(64, 0, 16, 16e-6, 2, 40e-6 / 64 / c, zmin=-40e-6, verbose_level=0)
    bunch = add_particle_bunch_from_arrays(run, -e, m_e, *random_bunch(1).values())
    bunch.track(run.comm)
    run.diags = [ParticleDiagnostic(4, {"bunch": bunch}, run.comm, write_dir=str(folder))]
    run.step(4, show_progress=False)
    figures = moments({name: getattr(bunch, name) for name in ("x", "y", "z", "ux", "uy", "uz", "w")})
    run.step(1, show_progress=False)  # a step writes the particles before it moves them
    shutil.copy(folder / "hdf5" / "data00000004.h5", HERE / "fbpic.h5")
    return figures


def wake_t(folder):
    from wake_t import Drift, ParticleBunch
    from wake_t.diagnostics import analyze_bunch

    given = random_bunch(2)
    bunch = ParticleBunch(*(given[name] for name in ("w", "x", "y", "z", "ux", "uy", "uz")), name="bunch")
    Drift(500e-6, n_out=1).track(bunch, opmd_diag=True, diag_dir=str(folder), show_progress_bar=False)
    shutil.copy(max((folder / "hdf5").glob("*.h5")), HERE / "wake-t.h5")

    own = analyze_bunch(bunch)
    return {
        "charge": own["q_tot"],
        "mean_x": own["x_avg"],
        "mean_y": own["y_avg"],
        "mean_z": np.average(bunch.xi, weights=bunch.w) + bunch.prop_distance,
        "mean_gamma": own["avg_ene"],
        "rms_x": own["sigma_x"],
        "rms_y": own["sigma_y"],
        "rms_z": own["sigma_z"],
        "rms_gamma": own["rel_ene_spread"] * own["avg_ene"],
        "emittance_x": own["emitt_x"],
        "emittance_y": own["emitt_y"],
    }


def warpx_layout(_folder):
    import openpmd_api as io

    def store(component, values, count):
        component.reset_dataset(io.Dataset(np.asarray(values).dtype, [count]))
        if count == 0:
            component.make_empty(np.dtype(float), 1)
        elif np.ndim(values) == 0:
            component.make_constant(values)
        else:
            component.store_chunk(np.ascontiguousarray(values))

    bunch = random_bunch(3)
    series = io.Series(str(HERE / "warpx-layout.h5"), io.Access.create)
    for name, charge, mass, count in (("beam", -e, m_e, COUNT), ("protons", e, m_p, 0)):
        species = series.iterations[100].particles[name]
        for axis in "xyz":
            store(species["position"][axis], bunch[axis], count)
            store(species["positionOffset"][axis], 0.0, count)
            store(species["momentum"][axis], bunch[f"u{axis}"] * mass * c, count)
        scalars = {
            "weighting": bunch["w"],
            "charge": charge,
            "mass": mass,
            "id": np.arange(COUNT, dtype="u8"),
        }
        for record, values in scalars.items():
            store(species[record][io.Record_Component.SCALAR], values, count)
        for record in species:
            power = record in ("momentum", "weighting", "charge", "mass")
            species[record].set_attribute("macroWeighted", np.uint32(record == "weighting"))
            species[record].set_attribute("weightingPower", float(power))
    series.close()
    return moments(bunch)


def main():
    makers = {"fbpic": fbpic, "wake-t": wake_t, "warpx-layout": warpx_layout}
    path = HERE / "beams.json"
    for name in sys.argv[1:] or makers:
        with tempfile.TemporaryDirectory() as folder:
            figures = {key: float(value) for key, value in makers[name](Path(folder)).items()}
        known = json.loads(path.read_text()) if path.exists() else {}
        path.write_text(json.dumps(known | {name: figures}, indent=2, sort_keys=True) + "\n")


if __name__ == "__main__":
    main()
