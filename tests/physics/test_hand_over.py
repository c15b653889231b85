"""fd-init --from, and our own files as a laser's: against the unbroken run, and against optics."""

import json
import subprocess

import h5py
import hdf5plugin  # noqa: F401
import numpy as np
import pytest

from simulation import Dump, by_precision, tool

WAKE = """
[grid]
z_min = -24 um
z_max = 0 um
nz = 240
r_max = 20 um
nr = 16
modes = 2
window = 1
[solver]
cfl = 0.8
[run]
distance = 36 um
[laser]
a0 = 1
waist = 8 um
length = 2.4 um
z = -7 um
focus = 30 um
[species.electrons]
density = 8e18 cm^-3
profile = interp(z, 0 um, 0, 8 um, 1)
r_max = 15 um
ppc_z = 1
ppc_r = 1
ppc_theta = 4
[beam.witness]
charge = 1 pC
gamma = 200
z = -13.7 um
sigma_z = 0.5 um
sigma_r = 1.5 um
count = 1000
[output]
every = 100
select = uz > 50
"""
MIDDLE = 301  # steps; the window is then between two cells
ENVELOPE = ("laser.model=envelope", "grid.modes=1", "grid.nz=80", "species.electrons.ppc_theta=1")
POTENTIAL = ("laser.model=potential", "grid.modes=1", "species.electrons.ppc_theta=1")
MODELS = {"field": (), "envelope": ENVELOPE, "potential": POTENTIAL}


def sets(overrides):
    return [f"--set={override}" for override in overrides]


def attempt(*command):
    return subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)


def scalars(state):
    return json.loads(tool("fd-diag", "scalars", state, "--json"))


def dump_of(state):
    folder = state.with_suffix(".dumps")
    tool("fd-diag", "openpmd", state, "-d", folder)
    return Dump(max(folder.glob("data*.h5")))


def stored(state, name):
    with h5py.File(state) as file:
        return {key: species[name][...] for key, species in file["species"].items()}


def assert_unique_ids(state):
    ids = np.concatenate(list(stored(state, "id").values()))
    assert len(np.unique(ids)) == len(ids) > 0


class Runs:
    """The deck above in one folder. Each unbroken run is made once."""

    def __init__(self, folder):
        self.folder, self.count, self.made = folder, 0, {}
        self.deck = folder / "wake.ini"
        self.deck.write_text(WAKE)

    def path(self):
        self.count += 1
        return self.folder / f"n{self.count}"

    def run(self, start, *options):
        folder = self.path()
        tool("fd-run", start, "-d", folder, *options)
        return folder / "state.h5"

    def unbroken(self, *overrides):
        """The states at c t = 24 um and at the end."""
        if overrides not in self.made:
            steps = round(MIDDLE / 3) if "grid.nz=80" in overrides else MIDDLE
            middle = self.run(self.deck, "-n", steps, *sets(overrides))
            self.made[overrides] = middle, self.run(middle)
        return self.made[overrides]

    def hand_over(self, state, *overrides, deck=None):
        start = self.path().with_suffix(".h5")
        result = attempt("fd-init", deck or self.deck, "--from", state, "-o", start, *sets(overrides))
        assert result.returncode == 0, result.stderr
        self.report = result.stderr
        return start


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    return Runs(tmp_path_factory.mktemp("hand-over"))


def axial_wake(state):
    dump = dump_of(state)
    return dump.z, dump.mesh("E/z")[0, 0]


def wake_error(state, reference):
    """The rms difference of Ez on the axis over its rms, in the box that both have."""
    (z, ez), (other_z, other) = axial_wake(reference), axial_wake(state)
    common = (z > other_z[0]) & (z < other_z[-1])
    return np.linalg.norm((np.interp(z, other_z, other) - ez)[common]) / np.linalg.norm(ez[common])


@pytest.mark.parametrize("model", MODELS)
def test_the_same_grid_follows_the_unbroken_run(runs, model):
    middle, end = runs.unbroken(*MODELS[model])
    handed = runs.run(runs.hand_over(middle, *MODELS[model]))
    assert wake_error(handed, end) < by_precision(1e-9, 1e-4)
    for name in ("id", "uz"):
        for species, values in stored(end, name).items():
            assert stored(handed, name)[species] == pytest.approx(values, abs=by_precision(1e-8, 1e-3))


CHANGES = {
    "finer": ("grid.nz=300", "grid.nr=22"),
    "stretched": ("grid.nr=20", "grid.stretch=2", "solver.cfl=0.6"),
    "larger box": ("grid.z_min=-27um", "grid.z_max=3um", "grid.nz=300", "grid.r_max=25um", "grid.nr=20"),
    "more modes": ("grid.modes=3", "species.electrons.ppc_theta=8", "beam.witness.count=500"),
    "envelope": ENVELOPE,
    "potential": POTENTIAL,
}


@pytest.mark.parametrize(
    ("model", "change"),
    [("field", change) for change in CHANGES.values()]
    + [("envelope", ()), ("envelope", POTENTIAL), ("potential", ENVELOPE)],
    ids=[*CHANGES, "envelope to field", "envelope to potential", "potential to envelope"],
)
def test_other_settings_keep_the_pulse_the_wake_and_the_charge(runs, model, change):
    middle, end = runs.unbroken(*MODELS[model])
    start = runs.hand_over(middle, *change)
    before, after = scalars(middle), scalars(start)
    assert after["time"] == pytest.approx(before["time"], rel=1e-12, abs=0)
    assert after["laser_energy"] == pytest.approx(before["laser_energy"], rel=0.005, abs=0)
    assert after["gauss_residual"] < by_precision(1e-10, 1e-4)
    weights = [stored(state, "weight")["witness"].sum(dtype=float) for state in (middle, start)]
    assert weights[1] == pytest.approx(weights[0], rel=1e-6)

    handed = runs.run(start)
    assert_unique_ids(handed)
    assert scalars(handed)["gauss_residual"] < by_precision(1e-8, 1e-3)
    assert scalars(handed)["a0"] == pytest.approx(scalars(end)["a0"], rel=0.02)
    assert wake_error(handed, end) < 0.1


@pytest.mark.parametrize("counts", [(1, 1, 4), (4, 4, 8)])
def test_the_particle_count_follows_the_deck_and_keeps_the_charge(runs, counts):
    def ppc(z, r, theta):
        return [f"species.electrons.ppc_{axis}={n}" for axis, n in (("z", z), ("r", r), ("theta", theta))]

    middle = runs.run(runs.deck, "-n", 120, *sets(ppc(2, 2, 4)))
    start = runs.hand_over(middle, *ppc(*counts))
    before, after = (stored(state, "weight")["electrons"] for state in (middle, start))
    assert len(after) == pytest.approx(len(before) * np.prod(counts) / 16, rel=0.01)
    assert after.sum(dtype=float) == pytest.approx(before.sum(dtype=float), rel=by_precision(1e-12, 1e-6))
    assert_unique_ids(start)


def test_ions_that_are_split_free_electrons_with_ids_of_their_own(runs):
    gas = ("species.gas.particle=N", "species.gas.density=1e17cm^-3", "species.gas.ionize_into=electrons")
    gas += ("species.gas.r_max=6um", "species.gas.profile=z>0um", "species.gas.ppc_r=1")
    middle = runs.run(runs.deck, "-n", 120, *sets([*gas, "species.gas.ppc_z=1"]))
    handed = runs.run(runs.hand_over(middle, *gas, "species.gas.ppc_z=2"), "-n", 80)
    assert_unique_ids(handed)
    assert len(stored(handed, "id")["electrons"]) > len(stored(middle, "id")["electrons"])
    assert scalars(handed)["gauss_residual"] < by_precision(1e-8, 1e-3)


def test_what_the_deck_lacks_is_dropped_and_what_it_adds_is_loaded(runs):
    middle, _ = runs.unbroken()
    deck = runs.folder / "renamed.ini"
    deck.write_text(WAKE.replace("witness", "second").replace("[laser]", "[laser.fresh]"))
    start = runs.hand_over(middle, deck=deck)
    lines = [line.split()[:2] for line in runs.report.splitlines()]
    for line in (["laser", "dropped:"], ["witness", "dropped:"], ["laser.fresh", "new:"], ["second", "new:"]):
        assert line in lines
    dump, travel = dump_of(start), MIDDLE * 0.08e-6
    assert dump.particle("second/position/z").mean() == pytest.approx(travel - 13.7e-6, abs=0.05e-6)
    assert dump.centroid() == pytest.approx(travel - 7e-6, abs=0.1e-6)
    assert scalars(start)["a0"] == pytest.approx(1, rel=0.02)  # it is near its focus
    assert scalars(start)["gauss_residual"] < by_precision(1e-10, 1e-4)
    assert_unique_ids(start)


def test_a_box_that_cuts_the_bunch_says_so(runs):
    runs.hand_over(runs.unbroken()[0], "grid.z_min=-10um", "grid.nz=100")
    assert "loses 100% of the bunch in witness" in runs.report


LONGER = "run.distance=88um"


def witness_gain(state):
    return stored(state, "uz")["witness"].mean() - 200


def test_into_and_out_of_a_boosted_frame(runs):
    middle, end = runs.unbroken()
    unbroken = runs.run(end, *sets([LONGER]))
    boosted = runs.run(runs.hand_over(middle, LONGER, "solver.boost=2.5"))
    steps = sorted(int(path.stem[4:]) for path in boosted.parent.glob("diags/*.h5"))
    assert steps == list(range(400, 1101, 100))
    rows = np.genfromtxt(boosted.parent / "scalars.tsv", names=True, usecols=0)
    assert MIDDLE <= rows["step"][0] <= 400
    expected, found = scalars(unbroken), scalars(boosted)
    for name in ("laser_energy", "a0"):
        assert found[name] == pytest.approx(expected[name], rel=0.02, abs=0)
    assert wake_error(boosted, unbroken) < 0.1

    start = runs.hand_over(boosted, "run.distance=112um")
    assert scalars(start)["laser_energy"] == pytest.approx(found["laser_energy"], rel=0.005, abs=0)
    back, unbroken = runs.run(start), runs.run(unbroken, "--set=run.distance=112um")
    assert scalars(back)["gauss_residual"] < by_precision(1e-8, 1e-3)
    assert wake_error(back, unbroken) < 0.15
    assert sorted(stored(back, "id")["witness"]) == sorted(stored(middle, "id")["witness"])
    assert_unique_ids(back)
    # Each time, the witness flies for 10 um before it meets a wake.
    assert witness_gain(back) == pytest.approx(witness_gain(unbroken), rel=0.2)


def test_a_bunch_among_the_plasma_goes_into_a_boosted_envelope_and_out(runs):
    """The bunch is part of the plasma's species, as a trapped one is."""
    blob = "(z > -14.5um && z < -13um && r < 2.5um)"
    source = (f"species.electrons.profile=interp(z, 0um, 0, 8um, 1) + {blob} / 100", *ENVELOPE)
    middle = runs.run(runs.deck, "-n", 100, *sets([*source, f"species.electrons.uz=200 * {blob}"]))
    later = (*ENVELOPE, "run.distance=120um", "output.every=50")
    expected = scalars(runs.run(runs.hand_over(middle, *later)))
    start = runs.hand_over(middle, *later, "solver.boost=2.5")
    boosted = runs.run(start)
    for state in (boosted, runs.hand_over(boosted, *later)):
        found = scalars(state)
        assert found["bunch_charge"] == pytest.approx(expected["bunch_charge"], rel=1e-5, abs=0)
        assert found["bunch_charge"] < -1.2e-12  # the beam has 1 pC
        for name, share in (
            ("bunch_length", 0.02),
            ("bunch_energy", 0.01),
            ("laser_energy", 0.01),
            ("a0", 0.02),
        ):
            assert found[name] == pytest.approx(expected[name], rel=share, abs=0)

    folder = runs.run(start, "-n", 60).parent
    tool("fd-run", runs.deck, "-d", folder, "--continue", *sets([*later, "solver.boost=2.5"]))
    tool("fd-diag", "compare", boosted, folder / "state.h5")


def test_an_antenna_goes_on_emitting(runs):
    antenna = ("laser.antenna=-3um", "laser.z=-10um", "species.electrons.density=0cm^-3", "run.steps=200")
    middle = runs.run(runs.deck, "-n", 90, *sets(antenna))
    handed = runs.run(runs.hand_over(middle, *antenna, "grid.nr=20"))
    assert scalars(middle)["laser_energy"] < 0.7 * scalars(handed)["laser_energy"]
    assert scalars(handed)["laser_energy"] == pytest.approx(
        scalars(runs.run(middle))["laser_energy"], rel=0.005
    )
    result = attempt("fd-init", runs.deck, "--from", middle, "--check")
    assert result.returncode == 2
    assert "has yet to emit" in result.stderr


def test_a_change_that_has_no_effect_draws_a_warning(runs):
    runs.hand_over(runs.unbroken()[0], "laser.a0=2")
    assert "laser.a0 has changed, but [laser] is carried" in runs.report


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["run.distance=10um"], "run.distance counts from t = 0"),
        (["grid.z_min=30um", "grid.z_max=54um"], "misses that state's box"),
        (["grid.window=0", "grid.z_min=0um", "grid.z_max=24um", "grid.z_boundary=periodic"], "z_boundary"),
        (["beam.witness.particle=positron"], "[beam.witness] is another kind"),
        (["laser.polarization=circular"], "laser.polarization must be that of the pulse"),
    ],
)
def test_what_cannot_be_carried_is_refused(runs, overrides, message):
    target = runs.path()
    result = attempt("fd-init", runs.deck, "--from", runs.unbroken()[0], "-o", target, *sets(overrides))
    assert (result.returncode, target.exists()) == (2, False)
    assert message in result.stderr


def test_unfit_states_are_refused(runs):
    middle, pushed = runs.unbroken()[0], runs.path()
    tool("fd-push", middle, "-o", pushed)
    early = runs.run(runs.deck, "-n", 2, "--set=solver.boost=2")
    for state, message in (
        (pushed, "in the middle of a step"),
        (early, "holds no whole snapshot"),
        (dump_of(middle).path, "not a state file"),
    ):
        result = attempt("fd-init", runs.deck, "--from", state, "-o", runs.path())
        assert result.returncode == 2
        assert message in result.stderr
    assert attempt("fd-init", runs.deck, "--from", middle, "-o", middle).returncode == 2
    assert "--from STATE" in attempt("fd-run", middle, "-d", runs.path(), "--set=grid.nz=100").stderr


def file_deck(runs, path):
    deck = runs.path().with_suffix(".ini")
    deck.write_text(WAKE[: WAKE.index("[laser]")] + f"[laser]\nfile = {path}\nz = -7 um\n")
    return deck


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("as_dump", [False, True])
def test_a_laser_file_may_be_our_own(runs, model, as_dump):
    """The pulse is taken a Rayleigh length before its focus, where its curved fronts show in its way on."""
    rayleigh = np.pi * 4**2 / 0.8
    source, start = runs.path().with_suffix(".h5"), runs.path().with_suffix(".h5")
    pulse = ("laser.waist=4um", f"laser.focus={rayleigh - 7}um", "laser.polarization=0.5", "grid.nr=32")
    tool("fd-init", runs.deck, "-o", source, *sets([*MODELS[model], *pulse]))
    deck = file_deck(runs, dump_of(source).path if as_dump else source)
    other = ENVELOPE[:3] if model == "field" else ()
    tool("fd-init", deck, "-o", start, *sets([*other, "grid.nr=32", f"laser.focus={-7 - rayleigh}um"]))
    found = scalars(start)
    assert found["laser_energy"] == pytest.approx(scalars(source)["laser_energy"], rel=0.005, abs=0)
    assert found["a0"] == pytest.approx(1, rel=0.02)
    assert found["laser_waist"] == pytest.approx(4e-6, rel=0.02)


def test_a_file_without_light_is_refused(runs):
    deck, dark = runs.folder / "dark.ini", runs.path().with_suffix(".h5")
    deck.write_text(WAKE[: WAKE.index("[laser]")])
    tool("fd-init", deck, "-o", dark)
    for path in (dark, dump_of(dark).path):
        result = attempt("fd-init", "--check", file_deck(runs, path))
        assert result.returncode == 2
        assert "holds no light" in result.stderr
