"""Density tables and lists of ids. The density that is loaded is compared with SciPy's interpolation."""

import io
import subprocess

import h5py
import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

from small_runs import UM, tool

DECK = """
[grid]
z_min = -2 um
z_max = 10 um
nz = 12
r_max = 6 um
nr = 6
modes = 1
window = 1
[run]
steps = 12
[species.e]
profile_file = table.csv
"""
DENSITY = "--set=species.e.density=1e18 cm^-3"
RAMP = "z [um],n [cm^-3]\n0,1e18\n20,3e18\n"


def write(folder, table):
    (folder / "table.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
    (folder / "deck.ini").write_text(DECK)
    return folder / "deck.ini"


def attempt(*words):
    return subprocess.run(words, capture_output=True, text=True, stdin=subprocess.DEVNULL, timeout=30)


def particles(folder, state):
    """The z, r and weight of each particle, in SI."""
    tool("fd-diag", "openpmd", "-d", folder / "dump", stdin=state)
    (path,) = (folder / "dump").iterdir()
    with h5py.File(path) as file:
        (step,) = file["data"].values()
        species = step["particles/e"]

        def read(name):
            node = species[name]
            return (node[()] if isinstance(node, h5py.Dataset) else node.attrs["value"]) * node.attrs[
                "unitSI"
            ]

        x, y, z = (read(f"position/{axis}") + read(f"positionOffset/{axis}") for axis in "xyz")
        order = np.argsort(species["id"][()])
        found = z[order], np.hypot(x, y)[order], read("weighting")[order]
    path.unlink()
    return found


@pytest.fixture(scope="module")
def assert_loads(tmp_path_factory):
    """Checks each particle's weight, over that in a uniform plasma, against nodes in um and 1e18 cm^-3."""
    folder = tmp_path_factory.mktemp("tables")
    uniform = tool("fd-init", DENSITY, stdin=DECK.replace("profile_file = table.csv", "").encode())
    z, r, weight = particles(folder, uniform)

    def check(table, z_nodes, r_nodes, values, *options):
        loaded = particles(folder, tool("fd-init", write(folder, table), *options))[2]
        at = np.clip(z / UM, z_nodes[0], z_nodes[-1]), np.clip(r / UM, r_nodes[0], r_nodes[-1])
        expected = RegularGridInterpolator((z_nodes, r_nodes), values)(at)
        # Single precision rounds the positions and the weights.
        np.testing.assert_allclose(loaded / weight, expected, rtol=1e-5, err_msg=repr(table))

    return check


SOURCE = np.random.default_rng(5)
Z = np.cumsum(SOURCE.uniform(0.8, 2.2, 6)).round(2) - 2
R = np.cumsum(SOURCE.uniform(0.8, 1.6, 4)).round(2)
N = SOURCE.uniform(0.5, 3, (6, 4)).round(4)


def spelling(seed):
    """The table Z, R, N, in a form, with units and in a style that the seed picks."""
    random = np.random.default_rng(seed)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    lengths = ("um", 1), ("µm", 1), ("mm", 1e-3), ("m", 1e-6), ("microns", 1)
    densities = ("cm^-3", 1e18), ("1/m^3", 1e24), ("1e18 cm-3", 1), ("cm⁻³", 1e18), ("10^17/cc", 10)
    units, scales = zip(pick(*lengths), pick(*lengths), pick(*densities), strict=True)
    names = pick("z", "Z", "position"), pick("r", "R", "Radius"), pick("n", "n_e", "DENSITY", "plas.ne")
    separator = pick(",", ", ", ";", "\t", " ", "    ")
    mark = "." if "," in separator else pick(".", ",")
    style, bracket = pick("{:.12g}", "{:.10e}", "{:.10E}"), pick("{} [{}]", "{} ({})", "{}[{}]")
    headings = [bracket.format(*pair) for pair in zip(names, units, strict=True)]

    def number(value, kind):
        return style.format(value * scales[kind]).replace(".", mark)

    if pick(True, False, False):
        header = [[" \\ ".join(headings), *(number(r, 1) for r in R)]]
        rows = [[number(z, 0), *(number(n, 2) for n in row)] for z, row in zip(Z, N, strict=True)]
    else:
        order = random.permutation(3)
        header = pick([headings], [names, [f"[{unit}]" for unit in units]])
        header = [[row[k] for k in order] for row in header]
        rows = [[number((Z[i], R[j], N[i, j])[k], k) for k in order] for i, j in np.ndindex(N.shape)]
    quote = "" if " " in separator else pick("", '"')
    header, rows = (
        [separator.join(quote + c + quote for c in row) for row in part] for part in (header, rows)
    )
    rows = list(random.permutation(rows))
    rows.insert(random.integers(len(rows)), pick("", "# a remark", separator * 2))
    comment = "" if quote else pick("", "# ", "% ")
    lines = [
        *pick([], ["Gas jet at 40 bar", ""]),
        *(comment + line for line in header),
        *rows,
        *pick([], [""]),
    ]
    text = pick("\n", "\r\n", "\r").join(lines)
    return text.encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-be" if "⁻" in text else "latin-1"))


@pytest.mark.parametrize("seed", range(20))
def test_any_spelling_of_a_table_loads_its_density(assert_loads, seed):
    assert_loads(spelling(seed), Z, R, N)


def savetxt(**options):
    text = io.StringIO()
    np.savetxt(text, [[0, 1e18], [8, 3e18]], **options)
    return text.getvalue()


@pytest.mark.parametrize(
    "table",
    [
        savetxt(header="z_um ne_cm-3"),
        savetxt(header="z (um), electron density (cm^-3)"),
        savetxt(header="z in um, n in cm^-3", delimiter=","),
        ",z [um],n [cm^-3]\n0,0.0,1e+18\n1,8.0,3e+18\n",  # pandas, with its index
        "% Nodes:  2\n% Length unit:  mm\n% z      ne (1/m^3) @ t=1E-9\n0    1E24\n0.008    3E24\n",
        "% Nodes,2\n% Length unit,µm\n% x,plas.ne (1/m^3)\n0,1E24\n8,3E24\n",
        "Shot,A\nx (lab) [um],n [particles/cm$^{3}$]\n0,1e18\n8,3e18\n",
        "z [um],T [eV],n\n,,1e18 cm^-3\n0,5,1\n8,6,3,the peak\n",
        "z/um  n/m^-3\n 0.0D+00 1.0D+24\n 8.0D+00 3.0D+24\n",
    ],
)
def test_what_other_programs_write(assert_loads, table):
    assert_loads(table, [0, 8], [0, 6], [[1, 1], [3, 3]])


@pytest.mark.parametrize(
    ("heading", "peak"), [("n", 4), ("n/n0", 4), ("n(z)", 4), ("n [1e18 cm^-3]", 1), ("p [bar]", 1)]
)
def test_density_is_a_factor_or_the_peak(assert_loads, heading, peak):
    assert_loads(
        f"z [um],{heading}\n0,1\n8,4\n", [0, 8], [0, 6], np.array([[1, 1], [4, 4]]) * peak / 4, DENSITY
    )


def test_a_table_in_r_alone(assert_loads):
    assert_loads("Radial position (um),n\n1,1\n5,2\n", [0, 1], [1, 5], [[1, 2], [1, 2]], DENSITY)


@pytest.mark.parametrize(
    ("table", "words"), [("0 1\n1e-5 2\n", "metres"), ("z [um],n [bar]\n0,1\n5,2\n", "only a shape")]
)
def test_a_guess_is_announced(tmp_path, table, words):
    result = attempt("fd-init", write(tmp_path, table), DENSITY, "--values")
    assert result.returncode == 0 and words in result.stderr


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("z [um],n\nNaN,1\n1,2\n2,3\n", ':2: column 1 holds "NaN"'),
        ("z [um],n\n,1\n1,2\n2,3\n", ':2: column 1 holds ""'),
        ("n/a,1\n1e-6,2\n2e-6,3\n", ':1: column 1 holds "n/a"'),
        ("z [um],n\n0,1\n#DIV/0!,2\n2,3\n", ':3: column 1 holds "#DIV/0!"'),
        (
            "z [um];n\n0;1\n1'250;2\n",
            ':3: column 1 holds "1\'250", which is not a finite number; save it without',
        ),
        ("z [um],n\n0,1\n1.5-,2\n", ':3: column 1 holds "1.5-", which is not a finite number\n'),
        ("z [um],n\n0,1\n1,-2\n", ":3: the density is negative"),
        ("z [um],n\n0,1\n0,2\n", ":3: this place is also on line 2"),
        ("z [um],n\n0,1\n1,5,2\n", ":3: the row has more cells"),
        ("z [um]\tn\n0\t1\n1,500\t2\n", ":3: the comma may mark decimals or thousands"),
        ("z [um];n\n0;1\n1.500;2\n", ":3: the point may mark decimals or thousands"),
        ("z [um] gas density T\n0 1 300\n1 2 300\n", ":2: the row has fewer cells"),
        ("z [um],r [um],n\n0,0,1\n0,1,1\n1,0,1\n", ":4: the points are not a full grid"),
        ("z [um] \\ r [um],n/a,1\n0,1,1\n1,1,1\n", ':1: column 2 holds "n/a"'),
        ("r [um] \\ z [um],0,1\n0,1,1\n1,1,1\n", ":1: a matrix has z down"),
        ("density,x\n0.5,0\n1,1e-5\n", ":1: which column is the position"),
        ("z [fs],n\n0,1\n1,2\n", ': the unit of z, "fs"'),
        ("z,n\n0,1\n30,2\n", ": z has no unit"),
        ("z [um],n\n0,1e18\n1,2e18\n", " reach 2e+18 and have no unit"),
        ("z [um],n [cm^-3]\n0,1\n1,1e31\n", " reach 1e+37 m^-3"),
        ("PK\3\4", " is a workbook"),
        ("", " has no row"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(tmp_path, table, words):
    result = attempt("fd-init", write(tmp_path, table), DENSITY, "--values")
    assert result.returncode == 2 and f"table.csv{words}" in result.stderr


@pytest.mark.parametrize(
    ("radii", "rows", "words"),
    [(4096, 2, "4096 cells"), (4000, 263, "1048576 values"), (0, 0, "67108864 bytes")],
)
def test_a_table_past_a_limit_is_refused(tmp_path, radii, rows, words):
    header = "z [um] \\ r [um]," + ",".join(map(str, range(radii)))
    deck = write(tmp_path, header + "".join(f"\n{z}" + ",1" * radii for z in range(rows)))
    if not rows:
        with open(tmp_path / "table.csv", "ab") as file:
            file.truncate(2**26 + 1)
    result = attempt("fd-init", deck, DENSITY, "--values")
    assert result.returncode == 2 and f"limit of {words}" in result.stderr


def run(start, folder, *options):
    tool("fd-run", start, "-q", "-d", folder, *options)
    return folder / "state.h5"


def are_same(first, second):
    return "the same in every bit" in attempt("fd-diag", "compare", first, second).stdout


def test_a_state_resumes_without_its_table(tmp_path):
    deck = write(tmp_path, RAMP)
    whole, cut = run(deck, tmp_path / "whole"), run(deck, tmp_path / "cut", "-n", "5")
    (tmp_path / "table.csv").unlink()
    assert are_same(whole, run(cut, tmp_path / "cut"))


def test_continue_follows_the_numbers_of_a_table(tmp_path):
    run(write(tmp_path, RAMP), tmp_path / "out", "-n", "2")
    run(write(tmp_path, RAMP.replace(",", ";")), tmp_path / "out", "-n", "2", "--continue")
    result = attempt(
        "fd-run", write(tmp_path, RAMP.replace("3e", "4e")), "-d", tmp_path / "out", "--continue"
    )
    assert result.returncode == 2 and "different run" in result.stderr


def test_a_new_table_on_a_resume_shapes_the_new_plasma(tmp_path):
    start = run(write(tmp_path, "z [um],n [cm^-3]\n0,1e18\n1,1e18\n"), tmp_path / "start", "-n", "2")
    write(tmp_path, "z [um],n [cm^-3]\n0,2e18\n1,2e18\n")
    longer = "--set=run.steps=80"  # to pass the box's 12 cells of old plasma, and the 24 ahead of it
    kept = run(start, tmp_path / "kept", longer)
    changed = run(start, tmp_path / "changed", longer, f"--set=species.e.profile_file={tmp_path}/table.csv")
    before, after = (particles(tmp_path, state.read_bytes())[2] for state in (kept, changed))
    np.testing.assert_allclose(after / before, 2, rtol=1e-5)


def test_printed_values_serve_as_overrides(tmp_path):
    deck = write(tmp_path, RAMP)
    lines = tool("fd-init", deck, "--values").decode().splitlines()
    options = ["--set=" + line.replace("\t", "=") for line in lines]
    assert are_same(run(deck, tmp_path / "plain"), run(deck, tmp_path / "again", *options))


def track(folder, ids):
    (folder / "ids.csv").write_text(ids)
    options = f"--set=output.track={folder}/ids.csv", "-o", folder / "state.h5"
    return attempt("fd-init", write(folder, RAMP), *options)


@pytest.mark.parametrize(
    "ids",
    [
        "\ufeffThe ids of shot 12\r\n\r\nID\r\n1234560\r\n32\r\n32\r\n",
        ",id,uz\n0,32,1.5\n1,1234560,2.5\n",
        "# uz id\n1.5 32\n2.5 1234560\n",
        "32.0\n1.234560000000000000e+06\n",
        "id;z\n;[m]\n32;1,5\n1234560;2,5\n",
        "32 # the fastest\n1234560\n",
        "id # of shot 3, run 2\n32 # fast, 5; 6\n1234560# 7\n",
        "Shot #,id\n1,32\n2,1234560 # last\n",
    ],
)
def test_spellings_of_a_list_of_ids(tmp_path, ids):
    assert track(tmp_path, ids).returncode == 0
    with h5py.File(tmp_path / "state.h5") as file:
        assert file["deck/files/output.track"][0].split() == [b"32", b"1234560"]


@pytest.mark.parametrize(
    "line", ["1,234,560", "1 234 560", "1.000", "1.23457E+11", "-3", "#N/A", f"{2**53 + 1}.0", str(2**64)]
)
def test_a_doubtful_id_is_refused(tmp_path, line):
    result = track(tmp_path, f"id\n{line}\n32\n")
    assert result.returncode == 2 and "ids.csv:2: " in result.stderr


def test_too_many_ids_are_refused(tmp_path):
    result = track(tmp_path, "7\n" * (2**20 + 1))
    assert result.returncode == 2 and "ids.csv has more than the limit of 1048576 ids" in result.stderr
