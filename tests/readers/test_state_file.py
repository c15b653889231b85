"""The state file as h5py and hdf5plugin see it, and our reader on files that they have changed."""

import subprocess

import h5py
import hdf5plugin
import numpy as np
import pytest
from scipy.constants import c, e, m_e

from small_runs import make_state, tool

UM = 1e-6
DECK = """# µm, and a comment that must survive
[grid]
z_min = -3 um
z_max = 9 um
nz = 241
r_max = 9 um
nr = 27
window = 1
[run]
steps = 40
[laser]
a0 = 0.5
waist = 3 um
length = 1.5 um
z = 3 um
[species.electrons]
density = 1e18 cm^-3
r_max = 6 um
ppc_theta = 8
[species.absent]
density = 0
"""
WARM = "species.electrons.temperature=100 eV"


@pytest.fixture(scope="module")
def start(tmp_path_factory):
    return make_state(tmp_path_factory.mktemp("start"), DECK, WARM)


@pytest.fixture
def path(start, tmp_path):
    (tmp_path / "state.h5").write_bytes(start)
    return tmp_path / "state.h5"


def si(dataset):
    return dataset[...] * dataset.attrs["unitSI"]


def datasets(file):
    names = []
    file.visit(names.append)
    return {name: file[name] for name in names if isinstance(file[name], h5py.Dataset)}


def rewrite(file, name, data, **storage):
    del file[name]
    filters = dict(shuffle=True, fletcher32=True, **hdf5plugin.Zstd())
    file.create_dataset(name, data=data, **{"chunks": data.shape[-1:], **filters, **storage})


def refusal(path):
    done = subprocess.run(["fd-push", path], capture_output=True, text=True, check=False)
    assert done.returncode == 2
    assert str(path) in done.stderr
    return done.stderr


def test_it_describes_itself(path):
    with h5py.File(path) as file:
        assert file.attrs["format_version"] == 1
        assert (file.attrs["step"], file.attrs["last_stage"]) == (0, b"fields")
        assert file["deck/text"].asstr()[0] == DECK
        assert list(file["deck/overrides"].asstr()) == [WARM]
        assert file["history"].asstr()[0].endswith(f"deck.ini '--set={WARM}'")
        assert file["species/absent/x"].shape == (0,)
        assert all(dataset.fletcher32 for dataset in datasets(file).values() if dataset.size)


def test_attributes_place_the_laser(path):
    with h5py.File(path) as file:
        er = file["fields/Er"]
        r, z = si(file[er.attrs["r_axis"]]), si(file[er.attrs["z_axis"]])
        energy = si(er)[1] ** 2
        assert abs(si(er)[1]).max() == pytest.approx(0.5 * m_e * c**2 / e * 2 * np.pi / (0.8 * UM), rel=0.03)
    assert np.average(z, weights=energy.sum(0)) == pytest.approx(3 * UM, abs=0.005 * UM)
    assert np.polyfit(r[:9] ** 2, np.log(energy.sum(1)[:9]), 1)[0] == pytest.approx(
        -2 / (3 * UM) ** 2, rel=0.02
    )


def test_attributes_place_the_particles(path):
    with h5py.File(path) as file:
        species = file["species/electrons"]
        z = si(species["z"]) + np.repeat(
            si(species["tile_z"]), species["tile_counts"][...].sum(1).astype(int)
        )
        r = np.hypot(si(species["x"]), si(species["y"]))
        weight, ids = si(species["weight"]), species["id"][...]
        assert len(ids) > 2 * species["x"].chunks[0]
    inside = (z > -3 * UM) & (z < 9 * UM)
    assert weight[inside].sum() == pytest.approx(1e24 * np.pi * (6 * UM) ** 2 * 12 * UM, rel=0.01)
    assert np.average(z[inside], weights=weight[inside]) == pytest.approx(3 * UM, rel=1e-9, abs=0)
    assert r.max() == pytest.approx(6 * UM, rel=0.03)
    assert len(set(ids)) == len(ids)


def test_the_chain_and_fd_run_give_equal_datasets(tmp_path):
    step = ["push", "deposit", "correct", "envelope", "fields"]
    (tmp_path / "chain.h5").write_bytes(make_state(tmp_path, DECK, WARM, stages=3 * step))
    (tmp_path / "fused.h5").write_bytes(make_state(tmp_path, DECK, WARM, steps=3))
    with h5py.File(tmp_path / "chain.h5") as chain, h5py.File(tmp_path / "fused.h5") as fused:
        assert datasets(chain).keys() == datasets(fused).keys()
        assert fused["current/Jz"][...].any()
        for name in datasets(chain).keys() - {"history"}:
            assert chain[name][...].tobytes() == fused[name][...].tobytes(), name


def test_chunks_that_hdf5_packed_are_read(path, start):
    with h5py.File(path, "r+") as file:
        file["fields/Er"][...] = file["fields/Er"][...]
        rewrite(file, "species/electrons/ux", file["species/electrons/ux"][...], chunks=(1001,))
    tool("fd-diag", "compare", path, "-", stdin=start)


def test_single_precision_is_read(path, start):
    with h5py.File(path, "r+") as file:
        file.attrs["float_bits"] = 32
        for name, dataset in datasets(file).items():
            if dataset.dtype == float and not name.startswith("grid"):
                data = dataset[...].astype("f4")
                rest = (dataset[...] - data).astype("f4")
                rewrite(file, name, data, chunks=dataset.chunks or True)
                if name.endswith(("/x", "/y", "/z")):
                    file.copy(name, f"{name}_rest")
                    rewrite(file, f"{name}_rest", rest, chunks=True)
    tool("fd-diag", "compare", path, "-", "--tolerance", "1e-6", stdin=start)


def test_each_missing_dataset_is_named(path, start):
    with h5py.File(path) as file:
        names = [
            name
            for name in datasets(file)
            if not name.startswith(("grid", "wall_plasma")) and "tile_z" not in name
        ]
    for name in names:
        path.write_bytes(start)
        with h5py.File(path, "r+") as file:
            del file[name]
        assert f"/{name}: is missing" in refusal(path)


def without_chunks(file, name):
    like = file.pop(name)
    file.create_dataset_like(name, like, compression=32015, compression_opts=(1,))


def set_first(value):
    def change(file, name):
        file[name][(0,) * file[name].ndim] = value

    return change


def as_link(file, name):
    del file[name]
    file[name] = h5py.SoftLink("/fields/Er")


def flip_a_bit(file, name):
    offset = (0,) * file[name].ndim
    _, chunk = file[name].id.read_direct_chunk(offset)
    file[name].id.write_direct_chunk(offset, chunk[:9] + bytes([chunk[9] ^ 1]) + chunk[10:])


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("fields/Bz", lambda f, n: rewrite(f, n, f[n][:, 1:], chunks=True), "wrong shape"),
        ("fields/Bz", lambda f, n: rewrite(f, n, f[n][...].ravel()), "wrong shape"),
        ("fields/Bz", lambda f, n: rewrite(f, n, f[n][...], chunks=(1, 2, 3)), "chunks of the wrong shape"),
        ("fields/Bz", lambda f, n: rewrite(f, n, f[n][...], chunks=True, fletcher32=False), "filters"),
        ("fields/Bz", set_first(np.nan), "not finite"),
        ("fields/Bz", as_link, "link"),
        ("fields/Bz", flip_a_bit, "checksum"),
        ("deck/text", flip_a_bit, "checksum"),
        ("deck/text", lambda f, n: rewrite(f, n, np.arange(3)), "wrong type"),
        ("species/electrons/x", lambda f, n: rewrite(f, n, f[n][...].astype("i8")), "wrong type"),
        ("species/electrons/x", lambda f, n: rewrite(f, n, f[n][1:]), "wrong shape"),
        ("species/electrons/x", without_chunks, "chunk is missing"),
        ("species/electrons/uz", set_first(np.inf), "not finite"),
        ("species/electrons/tile_counts", set_first(2**63), "impossible"),
    ],
)
def test_a_bad_dataset_is_named(path, name, change, words):
    with h5py.File(path, "r+") as file:
        change(file, name)
    message = refusal(path)
    assert f"/{name}: " in message
    assert words in message


@pytest.mark.parametrize(("name", "value"), [("z", 1e6), ("z", -40.0), ("x", 1e300), ("tile_counts", 2**40)])
def test_impossible_particles_are_refused(path, name, value):
    with h5py.File(path, "r+") as file:
        set_first(value)(file, f"species/electrons/{name}")
    assert "/species/electrons" in refusal(path)


def test_a_deck_that_the_datasets_do_not_bear_out_allocates_nothing(path):
    with h5py.File(path, "r+") as file:
        del file["deck/overrides"]
        huge = np.array([b"grid.nz=100000", b"grid.nr=1000", b"grid.modes=32"])
        file.create_dataset("deck/overrides", data=huge, chunks=(3,), fletcher32=True)
    assert "/fields/Er: has the wrong shape" in refusal(path)


@pytest.mark.parametrize(
    ("place", "name", "value", "words"),
    [
        ("/", "format_version", 3, "newer"),
        ("/", "carrier_shift", 100.0, "carrier_shift"),
        ("/", "format", np.bytes_("other"), "not a state"),
        ("/", "step", -1, "step"),
        ("/", "step", [1, 2], "step"),
        ("/", "step", "ten", "step"),
        ("/", "last_stage", np.bytes_("rest"), "last_stage"),
        ("/", "window_travel", np.nan, "window_travel"),
        ("/", "float_bits", 48, "float_bits"),
        ("species/electrons", "first_tile", 99, "first_tile"),
        ("species/electrons", "drift", np.inf, "drift"),
    ],
)
def test_a_bad_attribute_is_named(path, place, name, value, words):
    with h5py.File(path, "r+") as file:
        file[place].attrs[name] = value
    assert words in refusal(path)
