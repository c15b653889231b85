"""Plots of histories and of the summaries of scans."""

import re

import numpy as np
import pytest
from scipy.constants import e

from pictures import draw, plot
from small_runs import PLASMA, make_state, scalars

SCAN = f"""density\ta0\tbunch_energy
4e18cm^-3\t2\t{100e6 * e}
1e24 m^-3\t2\t{300e6 * e}
2e18/cc\t2\t{200e6 * e}
1e18cm^-3\t3\t{500e6 * e}
2e18cm^-3\t3\t{450e6 * e}
3e18cm^-3\t3\tnull
4e18cm^-3\t3\t{400e6 * e}
5e18cm^-3\t3\t{350e6 * e}
6e18cm^-3\t3\t
"""
SCAN_OPTIONS = ("-x", "density", "-y", "bunch_energy", "--group", "a0")


def test_scan_has_units_sorted_curves_and_gaps(tmp_path):
    svg = draw(tmp_path, *SCAN_OPTIONS, stdin=SCAN.encode())
    assert {"density (10¹⁸ cm⁻³)", "bunch_energy (MeV)", "a0"} <= set(svg.texts)
    # The first piece of each curve is its sample in the key.
    assert np.array(svg.curve()[1:]) == pytest.approx(np.array([[[1, 2, 4], [300, 200, 100]]]), rel=0.01)
    pieces = np.array(svg.curve("213,  94,   0")[1:])
    assert pieces == pytest.approx(np.array([[[1, 2], [500, 450]], [[4, 5], [400, 350]]]), rel=0.01)


def test_history_is_drawn_against_time(tmp_path):
    rows = "".join(f"{step}\t{step * 1e-14}\t{-2e-12 * step}\n" for step in range(100))
    svg = draw(
        tmp_path, "-y", "species.ions.charge", stdin=f"step\ttime\tspecies.ions.charge\n{rows}".encode()
    )
    assert {"time (fs)", "species.ions.charge (pC)"} <= set(svg.texts)
    time, charge = svg.line()
    assert (time.min(), time.max()) == pytest.approx((0, 990), abs=1)
    assert charge == pytest.approx(-0.2 * time, abs=0.2)


def test_logarithmic_axis(tmp_path):
    svg = draw(
        tmp_path, "-y", "y", "--log", stdin=b"x\ty\n1\t2e-12\n2\t1e-10\n3\t5e-9\n4\t0\n5\t1e308\n6\t1e-320"
    )
    assert {"10⁻¹²", "10⁻⁸"} <= set(svg.texts)
    assert not {"10⁻¹³", "10⁻⁷"} & set(svg.texts)


def test_a_header_may_give_the_unit(tmp_path):
    svg = draw(tmp_path, "-y", "Ez[V/m]", stdin=b"z[m]\tEz[V/m]\n1e-6\t2e10\n5e-6\t7e10\n")
    assert {"z (µm)", "Ez (GV/m)"} <= set(svg.texts)
    assert svg.line() == pytest.approx(np.array([[1, 5], [20, 70]]), rel=0.01)


def test_every_scalar_with_a_dimension_gets_a_unit(tmp_path):
    names = list(scalars(make_state(tmp_path, PLASMA)))
    table = "\t".join(names) + "\n" + "\t".join("5" for _ in names)
    texts = []
    for first in range(0, len(names), 12):
        texts += draw(tmp_path, "-y", ",".join(names[first : first + 12]), stdin=table.encode()).texts
    bare = {name for name in names if not any(re.fullmatch(rf"{name} \(.+\)", text) for text in texts)}
    assert bare == {"step", "a0", "particles", "gauss_residual", "species.electrons.count"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_a_spreadsheet_reads_like_a_clean_table(tmp_path, encoding):
    clean = "waist\ta0\n5um\t1\n7um\t3\n"
    saved = '\t\r\n"waist"\ta0\t\r\n\r\n5 µm\t"1"\t\r\n\t\t\r\n7\u00a0µm\t3 \t'
    plot("-y", "a0", "-o", tmp_path / "clean.svg", stdin=clean.encode())
    assert "waist (µm)" in draw(tmp_path, "-y", "A0", stdin=saved.encode(encoding)).texts
    assert (tmp_path / "plot.svg").read_bytes() == (tmp_path / "clean.svg").read_bytes()


def test_text_stays_text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    words = [
        "a b_c^d",
        'it\'s "so"',
        "`touch x`",
        "$(touch x); $curve0",
        "@m {/b} \\n \\",
        "5%s%n",
        "<b>&#x1;]]>",
        "a,\nb",
    ]
    quoted = ['"' + word.replace('"', '""') + '"' for word in words]
    rows = ["\t".join(["x", *quoted])] + ["\t".join([cell] + ["1"] * len(words)) for cell in quoted]
    path = tmp_path / 'it\'s "a" `touch x` $b;\n.tsv'
    path.write_text("\n".join(rows))
    svg = draw(tmp_path, path, "-y", ",".join(words), "--group", "x", "--title", words[2])
    for word in words:  # under each panel, beside its own, and in the key
        assert svg.texts.count(word.replace("\n", " ")) >= len(words) + 2
    plot(path, "-y", words[3], "--group", words[4], "-o", path.with_suffix(".png"))
    assert {file.name for file in tmp_path.iterdir()} == {
        path.name,
        path.with_suffix(".png").name,
        "plot.svg",
    }


def test_a_column_with_nothing_to_draw_says_so(tmp_path):
    assert "no values" in draw(tmp_path, "-y", "a0", stdin=b"step\ta0\n0\tnull\n").texts
    assert "no values above zero" in draw(tmp_path, "-y", "a0", "--log", stdin=b"step\ta0\n0\t0\n").texts


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("x\ty\n\n1\t2,5\n", ":3: y: '2,5' is not a number; write decimals with a point"),
        ("x\ty\n1\t2 um\n2\t3 fs\n", ":3: y: '3 fs' is not a number in the column's unit"),
        ("x;y\n1;2\n", "separated by tabs"),
        ("x\tz\n1\t2\n", "no column 'y'; it has: x z"),
        ("x\ty\n1\t2\t3\n", ":2: the row has 3 cells"),
        ("x\ty\n", "no rows"),
        ("x\ty\n" + "".join(f"{i}\t1\n" for i in range(41)), "limit of 40 curves"),
    ],
)
def test_a_bad_table_is_named_with_its_cause(tmp_path, table, cause):
    (tmp_path / "bad.tsv").write_text(table)
    message = plot(tmp_path / "bad.tsv", "-y", "y", "--group", "x", "-o", tmp_path / "a.png", status=2)
    assert "bad.tsv" in message
    assert cause in message
    assert not (tmp_path / "a.png").exists()


def test_a_row_may_end_in_a_note(tmp_path):
    plain = draw(tmp_path, "-y", "y", stdin=b"x\ty\n1\t2\n2\t3\n3\t5\n").curve()
    noted = draw(tmp_path, "-y", "y", stdin=b"x\ty\n1\t2 # low\n2\t3\t# see 4\n3\t5\n").curve()
    assert np.array_equal(noted[-1], plain[-1])
