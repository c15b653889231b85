"""Shaped, chirped, backward and several pulses, against paraxial optics."""

import math
import subprocess

import numpy as np
import pytest
from pytest import approx
from scipy.constants import c
from scipy.special import airy, comb, eval_genlaguerre

from simulation import by_precision
from snapshots import Snapshot, cartesian, unit_field

WAVELENGTH, WAIST, LENGTH, PHASE = 1e-6, 16e-6, 5e-6, 0.4
K0 = 2 * np.pi / WAVELENGTH
RAYLEIGH = K0 * WAIST**2 / 2
TAU = LENGTH / c

BOX = """
[grid]
z_min = -20 um
z_max = 20 um
nz = 200
r_max = 96 um
nr = 32

[solver]
cfl = 1

[run]
steps = 0
"""


def laser(title="laser"):
    return f"""
[{title}]
a0 = 1
wavelength = {WAVELENGTH} m
waist = {WAIST} m
length = {LENGTH} m
phase = {PHASE}
z = 0 um
"""


PULSE = BOX + laser()
MODELS = {
    "field": (),
    "envelope": ("laser.model=envelope", "grid.modes=1", "grid.nz=80"),
    "potential": ("laser.model=potential", "grid.modes=1"),
}


def settings(**keys):
    return [f"laser.{key}={value}" for key, value in keys.items()]


def laguerre_gauss(p, m, r, past, waist=WAIST):
    """The mode at a distance `past` its focus, with the energy of a Gaussian of peak 1."""
    q = 1 + 2j * past / (K0 * waist**2)
    x = 2 * (r / waist / abs(q)) ** 2
    norm = math.sqrt(math.factorial(p) / math.factorial(p + m))
    gouy = np.exp(-1j * (2 * p + m) * np.angle(q))
    return norm * x ** (m / 2) * eval_genlaguerre(p, m, x) * gouy * np.exp(-((r / waist) ** 2) / q) / q


def flattened(order, r, past):
    weights = (sum(comb(k, n) / 2**k for k in range(n, order + 1)) / (order + 1) for n in range(order + 1))
    return sum(w * laguerre_gauss(n, 0, r, past, WAIST * np.sqrt(order + 1)) for n, w in enumerate(weights))


PROFILES = {
    "rings": (dict(profile="laguerre-gauss", p=1), lambda r, _, past: laguerre_gauss(1, 0, r, past)),
    "lobes": (
        dict(profile="laguerre-gauss", m=2, orientation=0.5),
        lambda r, theta, past: laguerre_gauss(0, 2, r, past) * np.sqrt(2) * np.cos(2 * (theta - 0.5)),
    ),
    "donut": (
        dict(profile="donut", m=-1),
        lambda r, theta, past: laguerre_gauss(0, 1, r, past) * np.exp(1j * theta),
    ),
    "flattened": (dict(profile="flattened", flatness=2), lambda r, _, past: flattened(2, r, past)),
}


def expected_amplitude(pulse, model, across):
    along = np.exp(-((pulse.z / LENGTH) ** 2) + 1j * (K0 * pulse.z - PHASE))
    return np.multiply.outer([unit_field(WAVELENGTH), 0] if model == "field" else [1], along * across)


@pytest.mark.parametrize(
    ("name", "model", "focus"),
    [
        *((name, "field", 0) for name in PROFILES),
        ("rings", "potential", 0),
        ("flattened", "envelope", 0),
        ("donut", "field", RAYLEIGH / 2),
        ("flattened", "envelope", RAYLEIGH / 2),
    ],
)
def test_profiles_follow_their_formulas(simulate, name, model, focus):
    keys, formula = PROFILES[name]
    modes = f"grid.modes={abs(keys.get('m', 0)) + 2}"
    pulse = Snapshot(simulate(PULSE, modes, *MODELS[model], *settings(**keys, focus=f"{focus}m")))
    expected = expected_amplitude(pulse, model, formula(pulse.r, pulse.theta, pulse.z - focus))
    # The formulas give all frequencies one Rayleigh length, which is wrong by some 1 / (k0 length) = 3%.
    assert pulse.distance_from(expected) < (0.05 if focus else 0.002)


@pytest.mark.parametrize("name", ["donut", "flattened"])
def test_energy_sets_the_amplitude(simulate, name):
    run = simulate(
        PULSE, "grid.modes=3", *settings(**PROFILES[name][0], energy="2J", polarization="circular")
    )
    assert run.scalars()["field_energy"] == approx(2, rel=0.01)


@pytest.mark.parametrize(("model", "stretch"), [("field", 1), ("envelope", -1), ("potential", 1)])
def test_chirp_lengthens_the_pulse_and_puts_red_first(simulate, model, stretch):
    pulse = Snapshot(simulate(PULSE, *MODELS[model], f"laser.gdd={stretch * TAU**2 / 2}s^2"))
    assert pulse.duration() == approx(TAU / 2 * np.hypot(1, stretch), rel=0.01, abs=0)
    assert pulse.chirp() == approx(-2 * stretch / (1 + stretch**2) / LENGTH**2, rel=0.01)


def test_third_order_dispersion_gives_an_airy_tail_behind(simulate):
    tod = TAU**3 / 4
    pulse = Snapshot(simulate(PULSE, f"laser.tod={tod}s^3"))
    scale = (tod / 2) ** (1 / 3)
    s, t = (TAU / scale) ** 2 / 4, -pulse.z / c / scale
    in_time = 2 * np.sqrt(np.pi * s) * np.exp(2 * s**3 / 3 - s * t) * airy(s**2 - t)[0]
    across = laguerre_gauss(0, 0, pulse.r, pulse.z) * in_time * np.exp((pulse.z / LENGTH) ** 2)
    assert pulse.distance_from(expected_amplitude(pulse, "field", across)) < 0.002


def test_a_pulse_from_afar_focuses(simulate):
    waist = 6e-6
    travel = K0 * waist**2  # two Rayleigh lengths
    grid = ("grid.nz=20", "grid.r_max=42um", "grid.nr=21", "grid.window=1", f"run.distance={travel}m")
    keys = settings(profile="laguerre-gauss", p=1, waist=f"{waist}m", length="7um", focus=f"{travel}m")
    run = simulate(PULSE, *MODELS["envelope"], *grid, *keys, steps=0)
    assert Snapshot(run).waist() == approx(np.sqrt(3) * waist * np.sqrt(5), rel=0.01)
    assert Snapshot(run.resume()).waist() == approx(np.sqrt(3) * waist, rel=0.01)
    assert run.scalars()["a0"] == approx(1, rel=0.01)


@pytest.mark.parametrize("model", ["field", "potential"])
@pytest.mark.parametrize("profile", ["gaussian", "laguerre-gauss"])
def test_a_backward_pulse_moves_back_towards_its_focus(simulate, model, profile):
    keys = settings(direction="-z", profile=profile, z="3um", focus=f"{-RAYLEIGH}m")
    pulse = Snapshot(simulate(PULSE, *MODELS[model], *keys, "run.steps=10"))
    # A sum of waves starts ahead by what diffraction will cost it on the way to the focus.
    lead = 0 if profile == "gaussian" else RAYLEIGH / (K0 * WAIST) ** 2
    assert pulse.mean(pulse.z) == approx(3e-6 - lead - c * pulse.dump.t, abs=0.02e-6)
    assert pulse.duration() == approx(TAU / 2, rel=0.01, abs=0)
    past = 3e-6 - c * pulse.dump.t + RAYLEIGH
    assert pulse.waist() == approx(WAIST * np.hypot(1, past / RAYLEIGH), rel=0.002)


def test_counter_propagating_pulses_add_up(simulate):
    backward = laser("laser.back") + "direction = -z\nprofile = laguerre-gauss\n"
    dumps = [simulate(deck).dump() for deck in (PULSE, BOX + backward, PULSE + backward)]
    peak = unit_field(WAVELENGTH)
    for name, unit in ("E", peak), ("B", peak / c):
        one, other, both = (cartesian(dump, name) / unit for dump in dumps)
        np.testing.assert_allclose(both, one + other, rtol=0, atol=by_precision(1e-12, 1e-4))
    # They make a standing wave.
    r, z = dumps[2].r[:, None], dumps[2].z
    standing = 2 * np.exp(-((r / WAIST) ** 2) - (z / LENGTH) ** 2) * np.cos(K0 * z) * np.cos(PHASE)
    np.testing.assert_allclose(cartesian(dumps[2], "E")[0, 0] / peak, standing, atol=0.01)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (dict(profile="donut", m=-3), "at least 5 modes"),
        (dict(profile="laguerre-gauss", m=1, model="envelope"), "model = field with 3 modes"),
        (dict(direction="-z", model="envelope"), "towards +z"),
        (dict(p=1), "needs profile"),
        (dict(orientation="10 deg"), "orientation needs profile"),
        (dict(flatness=3), "flatness needs profile = flattened"),
    ],
)
def test_what_the_grid_or_model_cannot_hold_is_refused(tmp_path, keys, words):
    (tmp_path / "deck.ini").write_text(PULSE)
    command = ["fd-init", tmp_path / "deck.ini", "--check", *(f"--set={key}" for key in settings(**keys))]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 2
    assert words in result.stderr
