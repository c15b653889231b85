"""Every tool that reads a state, on damaged ones. DAMAGED_STATES=1000 sets the number of random trials."""

import os
import random
import shutil
import subprocess

import h5py
import numpy as np
import pytest

from small_runs import make_state, tool

DECK = """
[grid]
z_min = 0 um
z_max = 4 um
nz = 20
r_max = 4 um
nr = 8
window = 1
[run]
steps = 9
[laser]
model = envelope
a0 = 1
waist = 1.5 um
length = 1 um
z = 2 um
[species.electrons]
density = 1e19 cm^-3
temperature = 10 keV
ppc_z = 1
ppc_r = 1
"""
STAGES = ["push", "deposit", "correct", "envelope", "fields"]
# Each reads the state that follows it on the command line.
STAGE_TOOLS = [f"fd-{stage} -o out/next.h5" for stage in STAGES]
OTHER_TOOLS = [
    "fd-run -q -n 1 -d out",
    "fd-init --values",
    "fd-diag info",
    "fd-diag scalars",
    "fd-diag lineout",
    "fd-diag spectrum",
    "fd-diag openpmd -d out",
    "fd-diag compare whole.h5",
]
TOOLS = [*STAGE_TOOLS, *OTHER_TOOLS, "fd-diag plot -o out/map.png"]
NAME = "damaged.h5"


@pytest.fixture(scope="module")
def states(tmp_path_factory):
    """The state that each stage takes, in the third step."""
    states = [make_state(tmp_path_factory.mktemp("states"), DECK, steps=2)]
    for stage in STAGES[:-1]:
        states.append(tool(f"fd-{stage}", stdin=states[-1]))
    return states


def attempt(folder, command, whole, given, piped=False):
    """The finished process, and the files that it wrote."""
    shutil.rmtree(folder / "out", ignore_errors=True)
    (folder / "out").mkdir()
    (folder / "whole.h5").write_bytes(whole)
    (folder / NAME).write_bytes(given)
    words = [*command.split(), "-" if piped else NAME]
    done = subprocess.run(words, cwd=folder, input=given if piped else b"", capture_output=True, timeout=120)
    assert (folder / NAME).read_bytes() == given
    return done, {path: path.read_bytes() for path in (folder / "out").rglob("*") if path.is_file()}


def assert_refused(done, files, *words):
    message = done.stderr.decode(errors="replace")
    assert (done.returncode, done.stdout, files) == (2, b"", {}), (done.args, message)
    assert message.count("\n") == 1
    assert all(word in message for word in words), (done.args, message)


def flipped(state, place, bit):
    return state[:place] + bytes([state[place] ^ 1 << bit]) + state[place + 1 :]


def edited(folder, state, change):
    (folder / "edited.h5").write_bytes(state)
    with h5py.File(folder / "edited.h5", "r+") as file:
        change(file)
    return (folder / "edited.h5").read_bytes()


def replace(name, data, **storage):
    def change(file):
        del file[name]
        file.create_dataset(name, data=data, **storage)

    return change


def with_text(name, text):
    return replace(name, np.array([text.encode()]), chunks=(1,), fletcher32=True)


def test_every_tool_refuses_each_kind_of_damage_by_name(states, tmp_path):
    whole = states[0]
    (tmp_path / "whole.h5").write_bytes(whole)
    with h5py.File(tmp_path / "whole.h5") as file:
        in_a_chunk = file["species/electrons/ux"].id.get_chunk_info(0).byte_offset + 20
        uz = np.zeros(file["species/electrons/uz"].shape, int)
    damages = [
        (b"", "is empty"),
        (whole[: len(whole) // 2], "truncated"),
        (random.Random(1).randbytes(5000), "is not a"),
        (flipped(whole, in_a_chunk, 3), "/species/electrons/ux: damaged"),
        (edited(tmp_path, whole, lambda file: file.pop("fields/Bt")), "/fields/Bt: is missing"),
        (
            edited(tmp_path, whole, replace("fields/Ez", np.zeros((3, 4, 5)))),
            "/fields/Ez: has the wrong shape",
        ),
        (edited(tmp_path, whole, replace("species/electrons/uz", uz)), "/uz: has the wrong type"),
        (edited(tmp_path, whole, with_text("deck/text", DECK + "ux = 0,5")), "deck.ini:22: species"),
    ]
    for command in TOOLS:
        for given, cause in damages:
            assert_refused(*attempt(tmp_path, command, whole, given), NAME, cause)


@pytest.mark.parametrize(
    ("override", "cause"),
    [
        ("grid.nzz=3", "--set: unknown key grid.nzz"),
        ("nonsense", '--set "nonsense"'),
        ("laser.second.a0=1", "deck.ini: laser.second.waist is missing"),
        ("solver.taylor=1", "--set: solver.taylor: order 1 is unstable"),  # found only when a stage runs
    ],
)
def test_a_mistake_in_the_stored_deck_names_the_state(states, tmp_path, override, cause):
    given = edited(tmp_path, states[0], with_text("deck/overrides", override))
    for command in ["fd-push -o out/next.h5", "fd-run -d out -s run.steps=5"]:
        assert_refused(*attempt(tmp_path, command, given, given), f": {NAME}: ", cause)


def test_a_mistake_in_a_new_override_does_not_blame_the_state(states, tmp_path):
    done, files = attempt(tmp_path, "fd-run -d out -s run.steps=1,5", states[0], states[0])
    assert_refused(done, files, "fd-run: --set: run.steps")


def test_a_flipped_bit_or_a_cut_is_refused_or_changes_nothing(states, tmp_path):
    draw, expected, refused = random.Random(4), {}, 0
    trials = int(os.environ.get("DAMAGED_STATES", 30))
    for trial in range(trials):
        stage, piped, cut = draw.randrange(len(STAGES)), draw.random() < 0.3, trial % 5 == 0
        command, whole = draw.choice([*4 * [STAGE_TOOLS[stage]], *OTHER_TOOLS]), states[stage]
        # The start of a file is dense with HDF5's own structure, so it gets a larger share.
        place = draw.randrange(draw.choice([100, 5000, len(whole), len(whole), len(whole)]))
        given = whole[:place] if cut else flipped(whole, place, draw.randrange(8))
        done, files = attempt(tmp_path, command, whole, given, piped)
        if cut or done.returncode != 0:
            assert_refused(done, files, "standard input" if piped else NAME)
            refused += 1
            continue
        if (key := (stage, command, piped)) not in expected:
            clean, clean_files = attempt(tmp_path, command, whole, whole, piped)
            expected[key] = (clean.stdout, clean_files)
        assert (done.stdout, files) == expected[key], (trial, command, place)
    print(f"{refused} of {trials} refused, and the others gave the same bytes")
    assert refused > trials / 2
