"""fd-diag lineout against theory."""

import numpy as np
import pytest
from scipy.constants import c, e

import small_runs as runs
from small_runs import PLASMA, PULSE, UM, close_to, make_state, table

K0 = 2 * np.pi / (0.8 * UM)
POLARIZATION = np.radians(30)


def envelope(r, z):
    return np.exp(-((r / runs.WAIST) ** 2) - ((z - runs.CENTRE) / runs.LENGTH) ** 2)


def wave(r, z):
    q = 1 + 2j * (z - runs.CENTRE) / (K0 * runs.WAIST**2)
    across = np.exp(-((r / runs.WAIST) ** 2) / q) / q
    return runs.PEAK_FIELD * (across * envelope(0, z) * np.exp(1j * K0 * (z - runs.CENTRE))).real


@pytest.fixture(scope="module")
def pulse(tmp_path_factory):
    # The first row, at r = 0.75 um, sees 2.2% less than the axis.
    return make_state(tmp_path_factory.mktemp("pulse"), PULSE, "grid.nr=12", "laser.polarization=30 deg")


@pytest.mark.parametrize(("r", "theta"), [(0, 0), (0, 2), (1.2, 2), (3750e-3, -1)])
def test_a_pulse_along_z(pulse, r, theta):
    found = table(pulse, "lineout", "-f", "Ex,Ey,Er,Et", "-f", "By,a", f"--r={r}um", f"--theta={theta}")
    z = found["z[m]"]
    assert z[[0, -1]] / UM == pytest.approx([-10.96, 16.96])
    shares = {
        "Ex[V/m]": np.cos(POLARIZATION),
        "Ey[V/m]": np.sin(POLARIZATION),
        "Er[V/m]": np.cos(POLARIZATION - theta),
        "Et[V/m]": np.sin(POLARIZATION - theta),
        "By[T]": np.cos(POLARIZATION) / c,
    }
    for name, share in shares.items():
        assert abs(found[name] / share - wave(r * UM, z)).max() < 0.005 * runs.PEAK_FIELD
    assert abs(found["a"] / runs.A0 - envelope(r * UM, z)).max() < 0.005


def test_a_pulse_across_between_two_columns(pulse):
    found = table(pulse, "lineout", "-f", "Ex,Er", "--z", "3120 nm")
    r = found["r[m]"]
    assert r[[0, -1]] / UM == pytest.approx([-17.25, 17.25])
    expected = np.cos(POLARIZATION) * wave(r, 3.12 * UM)
    assert abs(found["Ex[V/m]"] - expected).max() < 0.005 * runs.PEAK_FIELD
    assert abs(found["Er[V/m]"] - np.sign(r) * expected).max() < 0.005 * runs.PEAK_FIELD


@pytest.mark.parametrize("model", ["envelope", "potential"])
def test_the_amplitude_on_a_stretched_grid(tmp_path, model):
    state = make_state(tmp_path, PULSE, f"laser.model={model}", "grid.stretch=2", "grid.stretch_from=2 um")
    found = table(state, "lineout", "-f", "a", "--r", "5.3um")
    assert abs(found["a"] / runs.A0 - envelope(5.3 * UM, found["z[m]"])).max() < 0.002


def test_the_modes_of_a_tilted_plasma(tmp_path):
    state = make_state(tmp_path, PLASMA, "species.electrons.profile=1 + y / (10 um) + z / (50 um)")
    line = ("lineout", "-f", "density,rho", "--r", "3um", "--theta", "90deg")
    whole, even, tilt = (table(state, *line, *mode) for mode in ((), ("--mode", "0"), ("--mode", "1")))
    level = 1 + whole["z[m]"] / (50 * UM)
    assert even["density[1/m^3]"] == close_to(runs.DENSITY * level, 0.01)
    assert tilt["density[1/m^3]"] == close_to(runs.DENSITY * 0.3, 0.02)
    assert whole["rho[C/m^3]"] == close_to(-e * runs.DENSITY * (level + 0.3), 0.01)
    assert table(state, "lineout", "-f", "density")["density[1/m^3]"] == close_to(runs.DENSITY * level, 0.02)
    for z in (2, 12):
        edge = table(state, "lineout", "-f", "density", "--z", f"{z}um")
        inside = abs(edge["r[m]"]) < 4 * UM
        assert edge["density[1/m^3]"][inside] == close_to(runs.DENSITY * (1 + z / 50), 0.02)


def test_the_current_before_and_after_correction(tmp_path):
    drift = ("grid.z_boundary=periodic", "species.electrons.uz=0.6", "species.electrons.ux=0.45")
    state = make_state(tmp_path, PLASMA, *drift, stages=("push", "deposit"))
    line = ("lineout", "-f", "Jz,Jx,Jz_raw,Jx_raw", "--r", "2um", "--theta", "1")
    before, after = table(state, *line), table(runs.tool("fd-correct", stdin=state), *line)
    for axis, speed in (("z", 0.48 * c), ("x", 0.36 * c)):
        assert not before[f"J{axis}[A/m^2]"].any()
        assert before[f"J{axis}_raw[A/m^2]"] == close_to(-e * runs.DENSITY * speed, 0.02)
        assert after[f"J{axis}[A/m^2]"] == close_to(-e * runs.DENSITY * speed, 0.02)
