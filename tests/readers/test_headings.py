"""Factors, units, logarithms and notes in a density table. The state keeps its numbers in SI."""

import io
import math
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest

FAULTS = Path(__file__).parents[1] / "faults"
ROWS = "0,1\n5,2\n"


def load(folder, table, *options):
    (folder / "jet.csv").write_text(table)
    words = [
        "fd-init",
        FAULTS / "table.ini",
        f"--set=species.electrons.profile_file={folder}/jet.csv",
        *options,
    ]
    return subprocess.run(words, capture_output=True, check=False)


def points(result):
    """The z and the density of each."""
    assert (result.returncode, result.stderr.decode()) == (0, "")
    with h5py.File(io.BytesIO(result.stdout)) as file:
        digest = file["deck/files/species.electrons.profile_file"][0]
    return np.loadtxt(io.BytesIO(digest), skiprows=1)[:, [0, 2]]


def assert_reads(folder, table):
    np.testing.assert_allclose(points(load(folder, table))[-1], [5e-6, 2e24], rtol=1e-12)


def test_the_jet(tmp_path):
    plateau = points(load(tmp_path, (FAULTS / "jet.csv").read_text()))[1:3]
    np.testing.assert_allclose(plateau, [[5e-6, 2e24], [15e-6, 2e24]], rtol=1e-12)


FACTORS = r"""
ne x1e18 [cm^-3] | ne ×10^18 [cm^-3] | ne × 10¹⁸ (cm⁻³) | n [10^{18} cm^{-3}] | ne/1e18 [cm^-3]
n (1e18 cm-3)
n_e/10^18 cm^-3 | n/(1e18 cm^-3) | n (x10^18/cc) | n [cm^-3] x 1E+18 | n [cm^-3/1e18] | n (/1e18) [1/cm3]
$n_e$ [$10^{18}\,\mathrm{cm}^{-3}$] | $n_{\rm e}$ ($\times 10^{18}$ cm$^{-3}$)
$n_e\ (10^{18}\ \text{cm}^{-3})$
ne_1e18_cm3 | ne_x1e18_per_cc | nex1e18/cc | ne (E18/cc) | n*10**24 [m**-3] | n [1.0D+24 m^(-3)]
nₑ (10¹⁸ cm⁻³)
density in units of 1e18 cm^-3 | on-axis density (measured) [1x10^18 electrons per cubic centimetre]
N2 density [1e18 #/cm3] | n(r=0) [1e18 e-/cc] | n_0 (1e18) (cm-3) | Dichte über der Düse [1e18 cm^-3]
n (1e18 cm^-3, as measured) | n [10^18·cm^-3] | n [1e6 um^-3] | n, 10^18 cm^-3 | n [×10^18 cm^-3]
NE [1E18 CM-3]
<n> [10 ^ 18 x cm^ -3] | He+ density [1e24 N/m^3] | n x1e18 1/cc
"""


def listed(text):
    return [heading.strip() for line in text.strip().splitlines() for heading in line.split("|")]


@pytest.mark.parametrize("heading", listed(FACTORS))
def test_a_factor(tmp_path, heading):
    assert_reads(tmp_path, f'z [um],"{heading}"\n{ROWS}')


POSITIONS = r"""
z x1e-6 [m] | z (10^-6 m) | z/1e-3 [mm] | z [×10⁻⁴ cm] | $z$ [$\mu$m] | $z$ ($\mathrm{\mu m}$)
z-position in microns
z (lab) [um] | x [um] | x1 [0.001 mm] | z_um | z/um
"""


@pytest.mark.parametrize("heading", listed(POSITIONS))
def test_a_factor_of_z(tmp_path, heading):
    assert_reads(tmp_path, f"{heading},n [1e18 cm^-3]\n{ROWS}")


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        *(
            (h, math.log10(2e18))
            for h in listed(r"log10(n) [cm^-3] | log10(n/cm^-3) | lg n_e (cm-3) | log10ne_cc")
        ),
        (r"$\log_{10}(n_e\,[\mathrm{cm}^{-3}])$", math.log10(2e18)),
        ("n [log10 m^-3]", math.log10(2e24)),
        ("log10(n/1e19 cm^-3)", math.log10(0.2)),
        ("ln(n [m^-3])", math.log(2e24)),
    ],
)
def test_a_logarithm(tmp_path, heading, value):
    assert_reads(tmp_path, f"z [um],{heading}\n0,-1\n5,{value!r}\n")


@pytest.mark.parametrize(
    "table",
    [
        "z [um] ne x1e18 [cm^-3]\n0 1\n5 2\n",
        "# z [um]  ne x 10^18 [cm^-3]\n0 1\n5 2\n",
        "z,ne x1e18\num,cm^-3\n" + ROWS,
        "z [um],ne [cm^-3]\n,x1e18\n" + ROWS,
        "z [$\\mu$m] \\ r [$\\mu$m] \\ n x1e18 [cm^-3],0,9\n0,1,1\n5,2,2\n",
        "z [um],log10(n),n^2,n [1e18 cm^-3],T x2 [eV]\n0,0,1,1,0\n5,0.3,4,2,0\n",
        # Headings that are commented out
        "z [um],n [1e18 cm^-3]\n# z [mm],n [m^-3]\n" + ROWS,
        "# z [mm],n [m^-3]\nx [um],rho [1e18 cm^-3]\n" + ROWS,
        "z [um],n [1e18 cm^-3]\n% mm,m^-3\n" + ROWS,
        "z,n\n# um,1e18 cm^-3\n" + ROWS,
        "Distance scan\n# z [um],n [1e18 cm^-3]\n" + ROWS,
        # Notes
        'z [um],n [1e18 cm^-3] # shot 3, 40 bar\n0,1 # a "start; (1, 2\n5,2# 7,8\n',
        "z [um]  n [1e18 cm^-3]  # shot 3\n0 1 # from 3 shots\n5 2 % and 4 more\n",
        "z [um];n [1e18 cm^-3]\n0,0;1,0 # a\tb\n5,0;2,0;# 3\n",
        "z [um],r [um],Shot #,n [1e18 cm^-3]\n0,0,#1,1\n5,0,#2,2\n",
    ],
)
def test_a_layout(tmp_path, table):
    assert_reads(tmp_path, table)


@pytest.mark.parametrize(
    ("heading", "named"),
    [
        ("sqrt(n) [cm^-3]", "sqrt"),
        ("f(n) [cm^-3]", "f"),
        ("log(n) [cm^-3]", "log"),
        ("10*log10(n) [cm^-3]", "10"),
        ("1/n [cm^3]", "1"),
        ("n [1,000 cm^-3]", "1,000"),
        ("n^2 [cm^-3]", "^"),
        ("n+1e18 [cm^-3]", "+"),
        ("n-n0 [cm^-3]", "-"),
        ("n*T [cm^-3]", "*T"),
        ("√n [cm^-3]", "√"),
        ("n/Z [cm^-3]", "/Z"),
        ("n 18 [cm^-3]", "18"),
        ("n_18 [cm^-3]", "18"),
        ("n18 [cm^-3]", "n18"),
        ("n x2 [cm^-3]", "2"),
        ("n (40 bar) [cm^-3]", "40"),
        ("n [1018 cm^-3]", "1018"),
        ("n [million/cc]", "million"),
        ("n x1e18 [1e18 cm^-3]", "1e18"),
        ("n x1e-18 [cm^-3]", "n x1e-18 [cm^-3]"),
        ("n_cc [m^-3]", "m^-3"),
    ],
)
def test_what_is_not_understood_is_named(tmp_path, heading, named):
    result = load(tmp_path, f"z [um],{heading}\n{ROWS}")
    assert result.returncode == 2
    assert f'jet.csv:1: in the heading "{heading}", "{named}" ' in result.stderr.decode()


@pytest.mark.parametrize("heading", ["rho [kg/m^3]", "rho_kg_m3", "n [mol m-3]", "n/1e18", "n [1/cm^3/s]"])
def test_another_unit_is_no_density(tmp_path, heading):
    result = load(tmp_path, f"z [um],{heading}\n{ROWS}")
    assert result.returncode == 2 and b"no unit of density" in result.stderr


@pytest.mark.parametrize(
    ("unit", "words"), [("cm^-3", b"2 cm^-3, which is very low"), ("1e24 cm^-3", b"very high")]
)
def test_an_absurd_peak_is_announced_unless_it_is_scaled_away(tmp_path, unit, words):
    table = f"z [um],n [{unit}]\n{ROWS}"
    assert words in load(tmp_path, table, "--values").stderr
    assert not load(tmp_path, table, "--values", "--set=species.electrons.density=1e18/cc").stderr


def test_two_headers_in_comments_are_announced(tmp_path):
    result = load(tmp_path, "# z [mm],n [m^-3]\n# z [um],n [1e18 cm^-3]\n" + ROWS)
    assert b"lines 1 and 2 could both be the header" in result.stderr


def test_a_factor_that_may_be_ten_too_large_is_announced(tmp_path):
    assert b"is 1e+19" in load(tmp_path, f"z [um],n [10e18 cm^-3]\n{ROWS}").stderr
