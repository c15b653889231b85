"""What the plots of states show, against theory."""

import numpy as np
import pytest
from PIL import Image, ImageSequence
from scipy import ndimage
from scipy.constants import c, e, m_e

import small_runs as runs
from pictures import draw, plot
from small_runs import PLASMA, PULSE, UM, close_to, make_state, tool

WAIST, LENGTH, CENTRE = runs.WAIST / UM, runs.LENGTH / UM, runs.CENTRE / UM
PEAK = runs.PEAK_FIELD / 1e12
CHARGE = e * runs.ELECTRONS / 1e-12  # pC


def envelope(z, r):
    return np.exp(-(((z - CENTRE) / LENGTH) ** 2) - (r / WAIST) ** 2)


def field(z, r):
    return PEAK * envelope(z, r) * np.cos(2 * np.pi / 0.8 * (z - CENTRE))


@pytest.fixture(scope="module")
def pulse(tmp_path_factory):
    return make_state(tmp_path_factory.mktemp("pulse"), PULSE)


def test_map_of_a_mode_at_an_angle(tmp_path, pulse):
    svg = draw(tmp_path, "-f", "Er", "--mode", 1, "--theta", "60deg", "--max", 4e12, stdin=pulse)
    assert {"z (µm)", "distance from the axis at θ = 60° (µm)", "Er (TV/m)"} <= set(svg.texts)
    z, r = CENTRE + np.array([0, 0, 0.4, -2.4, 8]), np.array([1, -1, 4, 2, 1])
    assert svg.values(z, r) == pytest.approx(field(z, r) * np.sign(r) * np.cos(np.pi / 3), abs=0.03 * PEAK)
    assert (tmp_path / "plot.svg").stat().st_size < 500_000
    assert draw(tmp_path, "-f", "Er", "--mode", 0, "--max", 4e12, stdin=pulse).values(z, r) == pytest.approx(
        0, abs=0.05
    )


def test_density_map_keeps_its_colours_beside_a_dense_bunch(tmp_path):
    spike = "species.electrons.profile=1 + 1e5 * (r < 0.5 um && z > 10 um)"
    svg = draw(tmp_path, stdin=make_state(tmp_path, PLASMA, spike))
    assert {"x (µm)", "density (10¹⁸ cm⁻³)"} <= set(svg.texts)
    assert svg.values([5, 5, 5], [3, -4, 7.5]) == pytest.approx([1, 1, 0], abs=0.03)


def test_laser_lies_over_the_map_in_a_png(tmp_path, pulse):
    plot("-f", "density", "--laser", "-o", tmp_path / "laser.png", stdin=pulse)
    rgb = np.array(Image.open(tmp_path / "laser.png").convert("RGB"), dtype=int)
    assert rgb.shape == (900, 1600, 3)
    patches, _ = ndimage.label(rgb.sum(axis=2) < 60)
    dark = patches == patches[450, 250]  # the empty map and its tics
    red = rgb[dark.sum(axis=1) > 100][:, dark.sum(axis=0) > 100, 0] > 200
    row, column = np.mean(np.nonzero(red), axis=1) / red.shape
    assert (-11 + 28 * column, 18 - 36 * row) == pytest.approx((CENTRE, 0), abs=0.15)


def test_lineouts_along_and_across(tmp_path, pulse):
    svg = draw(tmp_path, "-k", "lineout", "-f", "Ex", "--r", "2um", stdin=pulse)
    z, values = svg.line()
    assert len(z) >= 350
    assert {"z (µm)", "Ex (TV/m)"} <= set(svg.texts)
    assert values == pytest.approx(field(z, 2), abs=0.05 * PEAK)
    x, a = draw(tmp_path, "-k", "lineout", "-f", "a", "--z", "4um", stdin=pulse).line()
    assert (x.min(), x.max()) == pytest.approx((-17.75, 17.75), abs=0.05)
    assert a == pytest.approx(runs.A0 * envelope(4, x), abs=0.02)


def test_phase_space_is_weighted_by_charge_under_a_selection(tmp_path):
    # Equal numbers of macro-particles lie at each radius, but the charge grows with it.
    state = make_state(tmp_path, PLASMA)
    ranges = ("--x-range", "2um:12um", "--y-range", "0um:10um", "--bins", 10)
    svg = draw(tmp_path, "-k", "phase", "-y", "r", "--select", "z < 7 um", *ranges, stdin=state)
    assert {"z (µm)", "r (µm)", "d²Q/dz dr (pC/µm²)"} <= set(svg.texts)
    r = np.array([1.5, 3.5, 5.5])
    assert svg.values([4.5] * 3, r) == close_to(CHARGE / 10 * 2 * r / 36, 0.03)
    z, r = svg.coloured()
    assert (z.min(), z.max(), r.min(), r.max()) == pytest.approx((2, 7, 0, 6), abs=0.03)


def test_phase_space_finds_its_own_ranges(tmp_path):
    state = make_state(tmp_path, PLASMA, "species.electrons.uz=z / 0.1 um")
    z, energy = draw(
        tmp_path, "-k", "phase", "-y", "energy", "--species", "electrons", stdin=state
    ).coloured()
    assert (z.min(), z.max()) == pytest.approx((2.06, 11.94), abs=0.1)
    assert energy == pytest.approx((np.hypot(1, 10 * z) - 1) * m_e * c**2 / e / 1e6, abs=0.6)
    assert "no particles" in draw(tmp_path, "-k", "phase", "--select", "uz < 0", "--log", stdin=state).texts


def test_energy_spectrum(tmp_path):
    state = make_state(tmp_path, PLASMA, "species.electrons.uz=100")
    svg = draw(tmp_path, "-k", "spectrum", "--range", "0MeV:100MeV", "--bins", 50, stdin=state)
    assert {"kinetic energy E (MeV)", "dQ/dE (pC/MeV)"} <= set(svg.texts)
    energy, density = svg.line()
    assert energy[density.argmax()] == pytest.approx(51, abs=0.1)  # the bin of 50.6 MeV
    assert 2 * density.max() == close_to(CHARGE, 0.01)


def test_laser_spectrum(tmp_path, pulse):
    svg = draw(tmp_path, "-k", "spectrum", "--laser", stdin=pulse)
    assert {"wavelength λ (nm)", "dW/dλ (µJ/nm)"} <= set(svg.texts)
    wavelength, density = svg.line()
    assert wavelength[density.argmax()] == pytest.approx(800, abs=6)
    area = np.sum(np.diff(wavelength) * density[1:]) * 1e-6
    assert area == close_to(runs.scalars(pulse)["field_energy"], 0.02)


def test_currents_share_one_scale(tmp_path):
    # The filter takes much of a ripple of four cells out of the corrected current.
    ripple = (
        "species.electrons.uz=0.01 * cos(2 * pi * z / 1 um)",
        "solver.filter=binomial",
        "solver.compensate=no",
    )
    state = make_state(tmp_path, PLASMA, *ripple, "grid.z_boundary=periodic", stages=("push", "deposit"))
    assert "after fd-correct" in plot("-k", "currents", "-o", tmp_path / "no.svg", stdin=state, status=2)
    state = tool("fd-correct", stdin=state)
    svg = draw(tmp_path, "-k", "currents", "-f", "Jz", stdin=state)
    assert {"before correction", "after correction", "Jz (10¹² A/m²)"} <= set(svg.texts)
    z = np.linspace(4, 8, 200)
    before, after = (svg.values(z, np.full_like(z, 3), panel) for panel in (0, 1))
    assert after.std() / before.std() == pytest.approx(np.cos(np.pi / 4) ** 2, abs=0.03)
    assert 0.5 < np.abs(before).max() / (e * runs.DENSITY * 0.01 * c / 1e12) < 1


@pytest.mark.parametrize("options", [("-f", "Ey", "--theta", "1"), ("-f", "density")])
def test_a_dump_gives_the_map_of_its_state(tmp_path, options):
    deck = PULSE + PLASMA[PLASMA.index("[species") :].replace("ppc_r = 4", "ppc_r = 1")
    state = make_state(tmp_path, deck, "laser.polarization=40 deg", "grid.nz=140")
    tool("fd-diag", "openpmd", "-d", tmp_path, stdin=state)
    direct, dumped = (
        draw(tmp_path, *options, stdin=state),
        draw(tmp_path, tmp_path / "data00000000.h5", *options),
    )
    assert direct.rasters[0].rgb.std() > 10
    assert np.abs(direct.rasters[0].rgb - dumped.rasters[0].rgb).max() <= 1
    assert {text for text in direct.texts if "density" not in text} <= set(dumped.texts)


def test_animation_is_in_order_of_step_and_on_one_scale(tmp_path):
    settings = ("laser.model=envelope", "grid.modes=1", "grid.window=0", "grid.nz=70")
    (tmp_path / "a.h5").write_bytes(make_state(tmp_path, PULSE, *settings, "laser.a0=0.75", steps=20))
    dump = runs.dump(tmp_path, PULSE, *settings)
    plot(tmp_path / "a.h5", dump, "-o", tmp_path / "a.gif")
    frames = [
        np.array(f.convert("RGB"), dtype=int) for f in ImageSequence.Iterator(Image.open(tmp_path / "a.gif"))
    ]
    assert len(frames) == 2
    axis = [frame[435, 170:1360, 1] for frame in frames]  # the green rises with the amplitude
    z = -11 + 28 * (np.arange(1190) + 5.5) / 1200
    assert [z[green > 0.7 * green.max()].mean() for green in axis] == pytest.approx(
        [CENTRE, CENTRE + 4], abs=0.2
    )
    assert [green.max() for green in axis] == pytest.approx(
        [0xFB, 0x7A], abs=12
    )  # the palette's top and middle


def test_a_title_stays_text(tmp_path, pulse):
    title = "a_b^c {/d}} `e` $f; 'g' \"h\" <&#x1; \\"
    assert title in draw(tmp_path, "-k", "lineout", "--title", title, stdin=pulse).texts


def test_pass_hands_the_state_on(tmp_path, pulse):
    assert tool("fd-diag", "plot", "--pass", "-k", "lineout", "-o", tmp_path / "a.png", stdin=pulse) == pulse
    assert Image.open(tmp_path / "a.png").size == (1600, 900)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--select uz>1", "only with: phase spectrum"),
        ("-k phase -x q", "'q'"),
        ("-k phase --bins 5000", "--bins"),
        ("-k currents", "after fd-correct"),
        ("-k currents -f Ez", "not Ez"),
        ("-k lineout --r 1m", "--r"),
        ("--mode 2", "no mode 2"),
        ("--max 0", "--max"),
        ("-y uz", "--kind phase"),
        ("a.h5 b.h5", ".gif"),
        ("--pass -o -", "needs a file"),
    ],
)
def test_a_mistake_is_named_and_the_old_picture_stays(tmp_path, pulse, words, cause):
    old = tmp_path / "old.svg"
    old.write_text("old")
    assert cause in plot("-o", old, *words.split(), stdin=pulse, status=2)
    assert old.read_text() == "old"


def test_a_bad_file_in_a_series_is_named(tmp_path, pulse):
    (tmp_path / "good.h5").write_bytes(pulse)
    (tmp_path / "cut.h5").write_bytes(pulse[:5000])
    assert "cut.h5" in plot(tmp_path / "good.h5", tmp_path / "cut.h5", "-o", tmp_path / "a.gif", status=2)
    assert not (tmp_path / "a.gif").exists()
