"""The envelope and stretched grids, in dumps and scalars."""

import h5py
import numpy as np
import pytest
from scipy.constants import c, e, epsilon_0

import small_runs as runs
from small_runs import PLASMA, PULSE, UM, close_to, dump, make_state, scalars, view

MODELS = ["envelope", "potential"]
STRETCH = ("grid.nr=72", "grid.stretch=2", "grid.stretch_from=2um", "grid.stretch_width=6um")
K0 = 2 * np.pi / (0.8 * UM)
ENERGY = epsilon_0 * runs.PEAK_FIELD**2 / 2 * np.pi * runs.WAIST**2 / 2 * runs.LENGTH * np.sqrt(np.pi / 2)


def gaussian_modulus(axes):
    width = runs.WAIST * np.hypot(1, (axes.z - runs.CENTRE) / (K0 * runs.WAIST**2 / 2))
    exponent = (axes.r[:, None] / width) ** 2 + ((axes.z - runs.CENTRE) / runs.LENGTH) ** 2
    return runs.A0 * runs.WAIST / width * np.exp(-exponent)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("grid", [("grid.modes=1",), ("grid.modes=3",), STRETCH])
@pytest.mark.parametrize(
    ("polarization", "vector"), [("30deg", [0.75**0.5, 0.5]), ("circular", [0.5**0.5, 0.5**0.5 * 1j])]
)
def test_viewer_reads_the_envelope(tmp_path, model, grid, polarization, vector):
    path = dump(tmp_path, PULSE, f"laser.model={model}", f"laser.polarization={polarization}", *grid)
    a, axes = view(path).get_field("laserEnvelope", iteration=0)
    assert np.iscomplexobj(a)
    # With circular polarization, a0 is the amplitude of each component.
    modulus = np.abs(a) * (abs(vector[0]) if polarization == "circular" else 1)
    assert np.abs(modulus - gaussian_modulus(axes)).max() < 1e-3 * runs.A0
    # No carrier is left: it would turn the phase by 0.63 from each cell to the next.
    on_axis = a[len(a) // 2, np.abs(axes.z - runs.CENTRE) < runs.LENGTH]
    assert np.abs(np.angle(on_axis[1:] / on_axis[:-1])).max() < 0.01
    with h5py.File(path) as file:
        attributes = dict(file["data/0/fields/laserEnvelope"].attrs)
    assert attributes["polarization"] == pytest.approx(vector)
    assert attributes["angularFrequency"] == close_to(K0 * c, 1e-12)
    assert attributes["envelopeField"] == b"normalized_vector_potential"
    assert (attributes["unitSI"], attributes["unitDimension"].any()) == (1, False)


@pytest.mark.parametrize("model", MODELS)
def test_envelope_lies_where_its_time_says(tmp_path, model):
    stages = ("push", "deposit", "correct", "envelope")
    series = view(dump(tmp_path, PULSE, f"laser.model={model}", steps=3, stages=stages))
    a, axes = series.get_field("laserEnvelope", iteration=3)
    centre = np.average(axes.z, weights=np.abs(a[len(a) // 2]) ** 2)
    assert axes.time == close_to(4 * 0.04 * UM / c, 1e-12)
    assert centre == pytest.approx(runs.CENTRE + c * axes.time, abs=0.005 * UM)


def test_the_envelope_can_be_left_out(tmp_path):
    assert view(dump(tmp_path, PULSE, "laser.model=envelope", "output.fields=E")).avail_fields == ["E"]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("grid", [("grid.modes=1",), STRETCH])
@pytest.mark.parametrize(("polarization", "waves"), [("55 deg", 1), ("circular", 2)])
def test_scalars_keep_their_meaning(tmp_path, model, grid, polarization, waves):
    settings = (f"laser.model={model}", f"laser.polarization={polarization}", *grid)
    found = scalars(make_state(tmp_path, PULSE, *settings, steps=5))
    assert found["field_energy"] == close_to(waves * ENERGY, 5e-3)
    assert found["a0"] == close_to(runs.A0, 3e-3)
    assert found["centroid"] == pytest.approx(runs.CENTRE + c * found["time"], abs=0.002 * UM)


@pytest.mark.parametrize("ratio", [0.5, 2])
def test_scalars_of_both_kinds_of_laser(tmp_path, ratio):
    second = f"[laser.second]\na0 = {ratio * runs.A0}\nwaist = 5 um\nlength = 3.5 um\nz = 6.03 um\n"
    found = scalars(make_state(tmp_path, PULSE + second, "laser.model=envelope"))
    assert found["a0"] == close_to(max(1, ratio) * runs.A0, 3e-3)
    assert found["field_energy"] == close_to((1 + ratio**2) * ENERGY, 5e-3)
    assert found["centroid"] == pytest.approx(
        runs.CENTRE + 3 * UM * ratio**2 / (1 + ratio**2), abs=0.005 * UM
    )


# A stretch from the axis on brings the rows beyond the axis into the interpolation.
@pytest.mark.parametrize("start", ["0um", "2um"])
def test_stretched_fields_are_resampled_to_the_decks_rows(tmp_path, start):
    (tmp_path / "even").mkdir()
    even = view(dump(tmp_path / "even", PULSE, "grid.nr=72", "laser.polarization=30deg"))
    stretched = view(
        dump(tmp_path, PULSE, *STRETCH, f"grid.stretch_from={start}", "laser.polarization=30deg")
    )
    for name in ("Er", "Et", "Ez", "Br", "Bz"):
        (expected, axes), (found, same_axes) = (
            series.get_field(*name, iteration=0, theta=0.3) for series in (even, stretched)
        )
        assert np.array_equal(axes.r, same_axes.r)
        assert np.abs(found - expected).max() < 1e-3 * np.abs(expected).max()


def test_resampling_holds_to_the_wall(tmp_path):
    settings = ("species.electrons.r_max=8um", "grid.nr=48", "grid.stretch=2", "grid.stretch_width=3um")
    rho, _ = view(dump(tmp_path, PLASMA, *settings)).get_field("rho", iteration=0)
    assert rho.shape == (96, 40)
    assert np.abs(rho / (-e * runs.DENSITY) - 1).max() < 0.01


@pytest.mark.parametrize(("pusher", "name"), [("boris", b"Boris"), ("higuera-cary", b"other")])
def test_the_pusher_is_named(tmp_path, pusher, name):
    with h5py.File(dump(tmp_path, PLASMA, f"solver.pusher={pusher}")) as file:
        assert file["data/0/particles/electrons"].attrs["particlePush"] == name
