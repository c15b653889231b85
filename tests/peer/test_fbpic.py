"""A bubble at a0 = 4 against FBPIC's stored figures. It takes a minute, so it is no part of `make test`."""

import os
import subprocess
from pathlib import Path

import pytest

import measures

DECK = Path(__file__).resolve().parents[2] / "cases/lwfa.ini"


@pytest.fixture(scope="module")
def figures(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lwfa")
    on_all_cores = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}
    subprocess.run(["fd-run", "--quiet", DECK, "-d", folder], env=on_all_cores, check=True)
    return measures.measure("lwfa", str(max(folder.glob("diags/data*.h5"))))


@pytest.mark.parametrize("name", measures.REFERENCE["lwfa"])
def test_the_bubble_is_that_of_fbpic(figures, name):
    value, allowed = measures.REFERENCE["lwfa"][name]
    assert figures[name] == pytest.approx(value, abs=allowed)
