"""The deck's [species.NAME], from a uniform or analytic distribution."""

import math

from .base import Unsupported, require
from .constants import c, q_e
from .deck import Deck, between, metres, number, only_where, whole
from .distributions import AnalyticDistribution, GriddedLayout, Layout, Plasma, PseudoRandomLayout
from .expressions import POSITION, translate
from .frame import Frame
from .grid import CylindricalGrid
from .particles import Particle

# An expression gives the density itself, and a deck wants a density times a profile of order 1.
TYPICAL_DENSITY = 1e24

Slab = tuple[float, float]  # the ends along z of a uniform plasma


def write_plasma(
    deck: Deck,
    section: str,
    plasma: Plasma,
    layout: Layout | None,
    particle: Particle,
    scale: float,
    frame: Frame,
) -> None:
    grid = frame.grid
    if isinstance(plasma, AnalyticDistribution):
        density = TYPICAL_DENSITY
        profile = f"{plasma.formula(plasma.density_expression, POSITION)} / {number(density)}"
    else:
        density, profile = plasma.density, "1"
    velocity = velocities(plasma, "directed_velocity", "momentum_expressions")
    drifts = [None if along == "0" else f"{along} / {number(c)}" for along in velocity]
    enters = grid.bc_zmin != "periodic" and bool(grid.window or drifts[2])
    if enters and plasma.fill_in:
        deck.refilled.add(section)
    inside, radius = extent(plasma, frame, enters)
    ppc_r, ppc_theta, ppc_z = lattice(deck, layout, grid)
    deck.set(
        section,
        density=number(density * scale, "m^-3"),
        profile=only_where(inside, profile),
        r_max=metres(min(radius, grid.upper_bound[0])),
        ppc_z=ppc_z,
        ppc_r=ppc_r,
        ppc_theta=ppc_theta,
        temperature=temperature(plasma, particle),
        **dict(zip(("ux", "uy", "uz"), drifts, strict=True)),
    )


def velocities(plasma: Plasma, numbers: str, expressions: str) -> list[str]:
    """The formula along each axis, in m/s, from either of the two arguments that may give it."""
    formulas = [translate(number(value), {}, {}) for value in plasma.xyz(numbers)]
    for axis, text in enumerate(plasma.xyz(expressions) if isinstance(plasma, AnalyticDistribution) else ()):
        if text is not None:
            formula = plasma.formula(text, POSITION)
            if formulas[axis] not in ("0", formula):
                raise ValueError(f"{numbers} and {expressions} differ along {'xyz'[axis]}: leave one out")
            formulas[axis] = formula
    return formulas


def ends_of(plasma: Plasma) -> Slab:
    back, front = plasma.xyz("lower_bound")[2], plasma.xyz("upper_bound")[2]
    return -math.inf if back is None else back, math.inf if front is None else front


def extent(plasma: Plasma, frame: Frame, enters: bool) -> tuple[list[str], float]:
    """The conditions on the position, and the outer radius. As in other RZ codes, bounds on x are on r."""
    grid = frame.grid
    inner, y_low = (-math.inf if at is None else at for at in plasma.xyz("lower_bound")[:2])
    outer, y_high = (math.inf if at is None else at for at in plasma.xyz("upper_bound")[:2])
    back, front = ends_of(plasma)
    radius = min(outer, grid.upper_bound[0])
    if y_low > -radius or y_high < radius or -radius < inner < 0:
        raise Unsupported(
            "a lower_bound or upper_bound that cuts the plasma's cylinder",
            "the upper bound on x is its radius, so put other shapes in a density_expression",
        )
    if enters and not plasma.fill_in:
        reach = frame.gamma * frame.stretch  # what fills the frame's box is this much longer at rest
        back, front = max(back, grid.lower_bound[1] * reach), min(front, grid.upper_bound[1] * reach)
    return between("z", back, front) + between("r", inner if inner > 0 else None, None), outer


def lattice(deck: Deck, layout: Layout | None, grid: CylindricalGrid) -> list[int]:
    """Particles per cell along r, theta and z."""
    require(layout, GriddedLayout, PseudoRandomLayout)
    assert layout is not None
    if layout.grid is not None and (layout.grid.dr, layout.grid.dz) != (grid.dr, grid.dz):
        raise Unsupported("a layout on another grid", "use the solver's")
    if isinstance(layout, GriddedLayout):
        if len(layout.n_macroparticles_per_cell) != 3:
            raise ValueError("GriddedLayout needs n_macroparticles_per_cell as [r, theta, z]")
        return [whole(count) for count in layout.n_macroparticles_per_cell]
    cells = math.prod(grid.number_of_cells)
    wanted = layout.n_macroparticles_per_cell or (layout.n_macroparticles or 0) / cells
    around = max(1, 4 * (grid.modes - 1))
    across = max(1, math.isqrt(int(wanted / around)))
    counts = [across, around, max(1, math.ceil(wanted / around / across))]
    deck.notes.append(
        f"plasma with a PseudoRandomLayout is loaded on a lattice, of {counts} in [r, theta, z]"
    )
    return counts


def temperature(plasma: Plasma, particle: Particle) -> str | None:
    spread, *others = velocities(plasma, "rms_velocity", "momentum_spread_expressions")
    rounded = max(plasma.rms_velocity) < min(plasma.rms_velocity) * (1 + 1e-9)
    if (others != [spread] * 2 and not rounded) or any(at in spread for at in POSITION.values()):
        raise Unsupported(
            "an rms_velocity or warpx_momentum_spread_expressions that differs between axes or places",
            "a plasma has one temperature, so give the same constant three times",
        )
    if spread == "0":
        return None
    if particle.mass is None:
        raise Unsupported(f"an rms_velocity for {particle.name} without its mass", "give the species a mass")
    return f"{spread}^2 * {number(particle.mass / q_e, 'eV')}"
