"""Every deck in examples/ runs as it is and as its comments say, and so does every run of `make validate`."""

import json
import os
import re
import shlex
import subprocess

import pytest

from simulation import ROOT, tool

TOO_LARGE = ROOT / "examples/injection-paper.ini"
DECKS = sorted(set(ROOT.glob("examples/**/*.ini")) - {TOO_LARGE})


def suggested_runs():
    for deck in DECKS:
        yield pytest.param(deck, [], id=deck.stem)
        comments = deck.read_text().replace("\\\n#", "")
        for folder, options in re.findall(r"fd-run \S+ -d out/(\S+) (-s .*)", comments):
            yield pytest.param(deck, shlex.split(options, comments=True)[1::2], id=folder)


@pytest.mark.parametrize(("deck", "overrides"), list(suggested_runs()))
def test_example_starts(tmp_path, deck, overrides):
    if deck.stem == "stage2":
        tool("fd-run", deck.with_stem("stage1"), "-d", tmp_path / "first", "-n", 0)
        overrides = [f"beam.bunch.file={tmp_path}/first/diags/data00000000.h5"]
    tool("fd-run", deck, "-d", tmp_path, "-n", 3, *(f"--set={override}" for override in overrides))
    scalars = json.loads(tool("fd-diag", "scalars", tmp_path / "state.h5", "--json"))
    info = tool("fd-diag", "info", tmp_path / "state.h5")
    assert scalars["step"] == 3
    if "\nboost " not in info:  # whose pulse has yet to be emitted
        assert scalars["field_energy"] + scalars["kinetic_energy"] > 0
    assert "\nwarning " not in info


def test_the_largest_example_is_accepted():
    tool("fd-init", "--check", TOO_LARGE)


def test_every_validation_run_is_accepted(tmp_path):
    command = ["make", "-C", ROOT, "--dry-run", "--old-file=all", "validate", f"OUT={tmp_path}"]
    plan = subprocess.check_output(command, env={"PATH": os.environ["PATH"]}, text=True)
    runs = [line.split()[4:] for line in plan.splitlines() if line.startswith("workflows/validate/run-case")]
    assert runs
    for deck, *overrides in runs:
        tool("fd-init", "--check", ROOT / deck, *(f"--set={override}" for override in overrides))


def test_a_validation_run_resumes_unless_its_settings_change(tmp_path):
    folder, settings = tmp_path / "run", tmp_path / "run.settings"

    def run_case(text, steps):
        settings.write_text(text)
        deck = (ROOT / "examples/vacuum.ini", "const.cells=4", f"run.steps={steps}")
        tool(ROOT / "workflows/validate/run-case", "fd-run", folder, settings, *deck)
        return int((folder / "timing.tsv").read_text().split()[1])

    assert run_case("first", steps=5) == 5
    assert run_case("first", steps=6) == 5  # it is finished, and left alone
    tool("fd-run", folder / "state.h5", "-d", folder, "--set=run.steps=9", "-n", 1)
    (folder / "timing.tsv").unlink()  # as if cut after step 6 of 9
    assert run_case("first", steps=9) == 3
    assert run_case("second", steps=9) == 9


def test_a_validation_run_is_redone_when_the_contents_of_the_tool_change(tmp_path):
    fd_run = tmp_path / "bin/fd-run"
    fd_run.parent.mkdir()

    def runs_after_building(version):
        fd_run.write_text(f'#!/bin/sh\n# {version}\nexec fd-run "$@" --steps=1\n')
        fd_run.chmod(0o755)
        command = ["make", "-C", ROOT, "--old-file=all", f"BUILD={tmp_path}", f"OUT={tmp_path}"]
        target = tmp_path / "runs/scan-envelope-4-8-5/timing.tsv"
        printed = subprocess.check_output([*command, target], env={"PATH": os.environ["PATH"]}, text=True)
        return f"run {target.parent}" in printed.splitlines()

    assert [runs_after_building(version) for version in (1, 1, 2, 2)] == [True, False, True, False]
