"""The paper's fourth benchmark: injection into a bubble, with the full field and with the envelope."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from scipy.constants import e
from scipy.ndimage import gaussian_filter1d

from .checks import Check, percent
from .runs import Electrons, Map, Output, Run, read_electrons, read_map

BUNCH_BACK, BUNCH_FRONT, BUNCH_PEAK = 460.0, 480.0, 25.0  # the paper's
PEAK_TOLERANCE = 0.3
PLATEAU = (0.0, 200.0)
FIRST_CHARGE = 1.0  # pC: injection has begun once this much is trapped
PULSE_REACH = 15.0  # nearer to its centroid, the pulse alone makes electrons fast
MOMENTA = np.arange(0.0, 500.0)


@dataclass(frozen=True)
class Bubble:
    rho: Map
    bunch: Electrons
    places: np.ndarray  # where its electrons were trapped, in rising order,
    trapped: np.ndarray  # and the charge up to each place

    def injection_place(self) -> float:
        return float(np.append(self.places, np.nan)[np.searchsorted(self.trapped, FIRST_CHARGE)])

    def spectrum(self, back: float = -np.inf, front: float = np.inf) -> np.ndarray:
        """pC per unit of uz, at MOMENTA."""
        weights = self.bunch.picocoulombs * ((self.bunch.z > back) & (self.bunch.z < front))
        edges = np.append(MOMENTA, MOMENTA[-1] + 1) - 0.5
        return gaussian_filter1d(np.histogram(self.bunch.uz, edges, weights=weights)[0], 1)


def step_of(dump: Path) -> int:
    return int(dump.stem.removeprefix("data"))


def trapping_places(run: Run, ids: np.ndarray) -> np.ndarray:
    """Where each electron is first seen behind the pulse, or NaN. The dumps hold only fast electrons."""
    places = np.full(len(ids), np.nan)
    for dump in run.dumps():
        fast = read_electrons(dump)
        pulse = np.interp(step_of(dump), run.scalars["step"], run.centroid)
        _, ours, theirs = np.intersect1d(ids, fast.id, return_indices=True)
        first = np.isnan(places[ours]) & (fast.z[theirs] < pulse - PULSE_REACH)
        places[ours[first]] = fast.z[theirs[first]]
    return places


def read_bubble(run: Run) -> Bubble:
    dump = run.dumps()[-1]
    bunch = read_electrons(dump)
    places = trapping_places(run, bunch.id)
    order = np.argsort(places)[: np.count_nonzero(np.isfinite(places))]
    return Bubble(read_map(dump, "rho"), bunch, places[order], np.cumsum(bunch.picocoulombs[order]))


def draw(bubbles: dict[str, Bubble]) -> Figure:
    figure = Figure((10, 9), layout="constrained")
    maps, phases, (history, spectra) = figure.subplots(3, 2, height_ratios=(1.3, 1, 1))
    for (model, bubble), picture, phase in zip(bubbles.items(), maps, phases, strict=True):
        rho, bunch = bubble.rho, bubble.bunch
        density = np.maximum(-np.vstack([rho.values[::-1], rho.values]) / e / 1e6, 1e16)
        extent = (rho.z[0], rho.z[-1], -rho.r[-1], rho.r[-1])
        image = picture.imshow(density, extent=extent, aspect="auto", norm=LogNorm(1e16, 1e20))
        picture.set(title=f"model = {model}", ylabel="x (µm)", ylim=(-35, 35))
        phase.axvspan(BUNCH_BACK, BUNCH_FRONT, color="0.9")
        phase.plot(bunch.z, bunch.uz, ",")
        phase.set(xlabel="z (µm)", ylabel="pz / mc", xlim=extent[:2])
        history.semilogy(bubble.places, bubble.trapped, label=model)
        spectra.semilogy(MOMENTA, bubble.spectrum())
    phases[1].sharey(phases[0])
    top = max(bubble.bunch.uz.max(initial=BUNCH_PEAK) for bubble in bubbles.values()) * 1.05
    phases[0].set_ylim(0, top)
    figure.colorbar(image, ax=maps, label="electrons in mode 0 (cm⁻³)")
    history.axvspan(*PLATEAU, color="0.9", label="plateau")
    history.set(xlabel="place of trapping (µm)", ylabel="charge so far (pC)", ylim=(0.1, None))
    history.legend()
    spectra.axvline(BUNCH_PEAK, color="black", linestyle="--")
    spectra.set(xlabel="pz / mc", ylabel="pC per mc", xlim=(0, top), ylim=(1e-3, 1e3))
    return figure


def checks_of(model: str, bubble: Bubble) -> list[Check]:
    bunch, spectrum = bubble.bunch, bubble.spectrum(BUNCH_BACK, BUNCH_FRONT)
    peak = float(MOMENTA[spectrum.argmax()])
    share = spectrum.sum() / bubble.spectrum().sum()
    tail = f"{bunch.picocoulombs[bunch.uz > 150].sum():.1f} pC, up to {bunch.uz.max(initial=0):.0f}"
    return [
        Check(
            f"Bubble, fast charge at z = 460 to 480 µm: {model}",
            ours=f"{share:.0%} ({spectrum.sum():.0f} pC)",
            passed=bool(share > 0.5),
            paper="the bunch",
            tolerance="over half",
        ),
        Check(
            f"Bubble, peak of its pz / mc: {model}",
            ours=f"{peak:.0f}",
            passed=abs(peak / BUNCH_PEAK - 1) <= PEAK_TOLERANCE,
            paper=f"{BUNCH_PEAK:g}",
            tolerance=percent(PEAK_TOLERANCE),
        ),
        # The paper calls its place a part of the plateau, which by its own profile ends at 200 µm.
        Check(
            f"Bubble, injection begins at z (µm): {model}",
            ours=f"{bubble.injection_place():.0f}",
            passed=None,
            paper="270, on the plateau",
        ),
        Check(f"Bubble, tail past pz = 150 mc: {model}", tail, None, paper="to 200 and more"),
    ]


def judge(output: Output) -> list[Check]:
    bubbles = {model: read_bubble(output.run(f"bubble-{model}")) for model in ("field", "envelope")}
    output.save(draw(bubbles), "bubble")
    return [check for model, bubble in bubbles.items() for check in checks_of(model, bubble)]
