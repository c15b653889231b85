"""Beams against theory: their own field, their wake, and their motion in a channel and in magnets."""

import subprocess

import numpy as np
import pytest
from scipy.constants import c, e, epsilon_0, m_e
from scipy.integrate import cumulative_trapezoid
from scipy.special import exp1

from simulation import by_precision

CHARGE, SIGMA_Z, SIGMA_R = 10e-12, 3e-6, 2e-6

VACUUM = """
[grid]
z_min = -15 um
z_max = 15 um
nz = 60
r_max = 16 um
nr = 64
modes = 1
window = 1
[run]
distance = 60 um
[beam.bunch]
charge = 10 pC
count = 20000
gamma = 10
z = 0
sigma_z = 3 um
sigma_r = 2 um
particle = proton  # electrons of this charge would spread by their own field
"""


def gaussian_field(gamma, r, z):
    """Er and Ez of a Gaussian bunch: the integral for an ellipsoid in its own frame."""
    q = np.geomspace(1e-16, 1e-6 * gamma**2, 600)[:, None, None]
    across, along = 2 * SIGMA_R**2 + q, 2 * (gamma * SIGMA_Z) ** 2 + q
    kernel = np.exp(-(r[:, None] ** 2) / across - (gamma * z) ** 2 / along) / (across * np.sqrt(along))
    kernel *= 2 * CHARGE / (4 * np.pi**1.5 * epsilon_0) * q * np.log(q[1] / q[0])
    return gamma * r[:, None] * (kernel / across).sum(axis=0), gamma * z * (kernel / along).sum(axis=0)


def field_errors(dump, gamma):
    """Of Er, c Btheta and Ez, over the peak of Er."""
    speed = np.sqrt(1 - gamma**-2.0)
    er, ez = gaussian_field(gamma, dump.r, dump.z - speed * c * dump.t)
    found = dump.mesh("E/r")[0], c * dump.mesh("B/t")[0], dump.mesh("E/z")[0]
    return [abs(a - b).max() / abs(er).max() for a, b in zip(found, (er, speed * er, ez), strict=True)]


@pytest.mark.parametrize(("gamma", "emittance"), [(10, "0"), (10, "0.02 um"), (10000, "0"), (10000, "10 um")])
def test_a_bunch_starts_with_its_own_field_and_keeps_it(simulate, gamma, emittance):
    run = simulate(VACUUM, f"beam.bunch.gamma={gamma}", f"beam.bunch.emittance={emittance}", steps=0)
    assert run.scalars()["gauss_residual"] < by_precision(1e-10, 1e-4)
    errors = np.array([field_errors(run.dump(), gamma), field_errors(run.resume().dump(), gamma)])
    print(f"gamma {gamma}: errors of Er, Bt and Ez are {errors[0].round(4)}, and then {errors[1].round(4)}")
    assert errors.max() < 0.02


def test_the_field_of_a_bunch_off_the_axis_points_away_from_it(simulate):
    overrides = ("grid.modes=4", "beam.bunch.y=1um", "beam.bunch.gamma=1e4", "beam.bunch.direction=-z")
    run = simulate(VACUUM, *overrides, "grid.window=-1", steps=10)
    dump = run.dump()
    along_y = np.array([1, 0, 1, -1, 0, 0, -1])
    expected, _ = gaussian_field(1e4, dump.r - 1e-6, dump.z + c * dump.t)
    for name, factor in (("E/r", 1), ("B/t", -c)):
        found = factor * np.tensordot(along_y, dump.mesh(name), 1)
        assert abs(found - expected).max() < 0.02 * expected.max()
    assert run.scalars()["gauss_residual"] < by_precision(1e-6, 1e-4)


def test_a_gaussian_beam_has_the_moments_of_its_deck_and_focuses(simulate):
    deck = VACUUM.replace("gamma = 10", "energy = 50 MeV").replace("particle = proton", "self_field = no")
    overrides = ("charge=-1 fC", "energy_spread=2%", "emittance=5 mm mrad", "focus=60um", "sigma_y=1um")
    run = simulate(deck, *(f"beam.bunch.{override}" for override in overrides), "output.select=1", steps=0)
    scalars = run.scalars()
    for name, value in {
        "charge": -1e-15,
        "energy": 50e6 * e,
        "energy_spread": 1e6 * e,
        "length": SIGMA_Z,
    }.items():
        assert scalars[f"bunch_{name}"] == pytest.approx(value, rel=0.003, abs=0)
    assert [scalars["bunch_emittance_x"], scalars["bunch_emittance_y"]] == pytest.approx(
        [5e-6] * 2, rel=0.003
    )
    dump = run.resume().dump()
    assert [np.std(dump.particle(f"bunch/position/{k}")) for k in "xy"] == pytest.approx(
        [2e-6, 1e-6], rel=0.01
    )


# The theory is that of a bunch which has always been in the plasma. Entering it, the bunch sheds its vacuum
# field as transition radiation. On the axis that is 1% of the wake at 300 um; by 600 um it has fallen behind.
# The error that remains goes as dr^2.
WAKE = """
[grid]
z_min = -100 um
z_max = 0 um
nz = 50
r_max = 50 um
nr = 72
modes = 1
window = 1
[solver]
supersample = r
[run]
distance = 600 um
[species.plasma]
density = 2.824e17 cm^-3
profile = interp(z, 0, 0, 100 um, 1)
ppc_z = 1
[beam.driver]
charge = 0.5 pC
count = 10000
gamma = 1e4
z = -28 um
sigma_z = 7 um
sigma_r = 8 um
"""


@pytest.mark.parametrize("step", [(), ("solver.cfl=1", "grid.nr=100")], ids=["1.4 rows", "4 rows"])
def test_a_linear_wake_matches_theory(simulate, step):
    dump = simulate(WAKE, *step).dump()
    kp, sigma_z, sigma_r = np.sqrt(2.824e23 * e**2 / (epsilon_0 * m_e)) / c, 7e-6, 8e-6
    peak = -0.5e-12 / ((2 * np.pi) ** 1.5 * sigma_r**2 * sigma_z)
    ahead = np.linspace(60e-6, -80e-6, 5000)
    driven = cumulative_trapezoid(np.exp(-(ahead**2) / (2 * sigma_z**2) + 1j * kp * ahead), -ahead, initial=0)
    x = (kp * sigma_r) ** 2 / 2
    wake = -peak / epsilon_0 * x * np.exp(x) * exp1(x) * (driven * np.exp(-1j * kp * ahead)).real
    expected = np.interp(-(dump.z - c * dump.t + 28e-6), -ahead, wake)
    ez = dump.mesh("E/z")[0]
    error = abs((9 * ez[0] - ez[1]) / 8 - expected).max() / abs(expected).max()
    print(f"error of the wake: {error:.4f}")
    assert error < 0.01


# The electrons fly out through the wall, and leave their background as a channel of ions.
CHANNEL = """
[grid]
z_min = 0 um
z_max = 32 um
nz = 16
r_max = 10 um
nr = 16
modes = 1
z_boundary = periodic
r_boundary = reflecting
[solver]
cfl = 1
order_z = 4
order_r = 4
[run]
distance = 3 mm
[species.electrons]
density = 2.824e17 cm^-3
ux = 100 * cos(theta)
uy = 100 * sin(theta)
[beam.matched]
charge = 1e-3 fC
count = 2000
gamma = 1000
x = 2 um
z = 16 um
sigma_z = 2 um
sigma_r = 1 um
emittance = 2.236 um
[output]
every = 100
"""


def moments(dump):
    x, ux = dump.particle("matched/position/x"), dump.particle("matched/momentum/x") / (m_e * c)
    return x.mean(), ux.mean(), x.std(), np.sqrt(np.linalg.det(np.cov(x, ux, bias=True)))


def test_a_matched_beam_oscillates_at_the_betatron_period(simulate):
    dumps = simulate(CHANNEL).series()
    k_beta = np.sqrt(2.824e23 * e**2 / (epsilon_0 * m_e) / 2000) / c
    x, ux, size, emittance = np.transpose([moments(dump) for dump in dumps])
    phase = np.unwrap(np.arctan2(-ux / (1000 * k_beta), x))
    measured = np.polyfit([c * dump.t for dump in dumps[1:]], phase[1:], 1)[0]
    change = abs(emittance / emittance[0] - 1).max()
    print(f"period off by {k_beta / measured - 1:.5f}, emittance by {change:.1e}")
    assert measured == pytest.approx(k_beta, rel=0.01)
    assert emittance == pytest.approx(2.236e-6, rel=0.01)
    assert size == pytest.approx(1e-6, rel=0.03)


FEW = ("beam.bunch.count=50", "beam.bunch.charge=1e-9 fC", "beam.bunch.particle=electron", "run.steps=8")


@pytest.mark.parametrize(
    ("keys", "force"),
    [
        (["Bt=-3 kT/m * r"], lambda x, y, z, t: (-3e3 * c * x, -3e3 * c * y, 0 * x)),
        (["Bx=200 T/m * y", "By=200 T/m * x"], lambda x, y, z, t: (200 * c * x, -200 * c * y, 0 * x)),
        (
            ["Er=1 GV/m * (z - c * t) / 1um"],
            lambda x, y, z, t: -1e15 * (z - c * t) * np.array([x, y, 0 * x]) / np.hypot(x, y),
        ),
        (["Ez=1 TV/m * t / 1fs"], lambda x, y, z, t: (0 * x, 0 * x, -1e27 * t * 7 / 16 + 0 * x)),
    ],
)
def test_external_fields_give_the_lorentz_force(simulate, keys, force):
    run = simulate(VACUUM, *FEW, "beam.bunch.gamma=1000", *(f"external.lens.{key}" for key in keys))
    dump = run.dump()
    x, y, z = (dump.particle(f"bunch/position/{k}") for k in "xyz")
    kick = np.array([dump.particle(f"bunch/momentum/{k}") for k in "xyz"])
    kick[2] -= m_e * c * np.sqrt(1000**2 - 1)
    expected = e * dump.t * np.array(force(x, y, z, dump.t))
    along = 3 if "Ez" in keys[0] else 2
    assert kick[:along] == pytest.approx(expected[:along], abs=2e-3 * abs(expected).max())


def test_an_external_field_acts_only_on_its_species(simulate):
    deck = VACUUM + "[species.plasma]\ndensity = 1 cm^-3\n[external]\nEx = 1 GV/m\nspecies = plasma\n"
    dump = simulate(deck, *FEW).dump()
    assert np.median(dump.particle("plasma/momentum/x")) == pytest.approx(-e * 1e9 * dump.t, rel=1e-4, abs=0)
    assert abs(dump.particle("bunch/momentum/x")).max() < 1e-6 * e * 1e9 * dump.t


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("charge=0", "[beam.bunch] has no charge or no particle"),
        ("count=0", "[beam.bunch] has no charge or no particle"),
        ("z=1mm", "[beam.bunch] has 100% of its charge outside the box"),
        ("z=15um", "[beam.bunch] has 50% of its charge outside the box"),
    ],
)
def test_a_beam_that_misses_the_box_is_named_and_the_fields_stay_finite(tmp_path, override, message):
    (tmp_path / "deck.ini").write_text(VACUUM)
    command = ["fd-run", "deck.ini", "-n", "3", "-s", f"beam.bunch.{override}"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert message in result.stderr
    assert np.isfinite(np.genfromtxt(tmp_path / "scalars.tsv", names=True)["field_energy"])
