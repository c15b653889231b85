"""The deck's [beam.NAME], from a Gaussian bunch or a file."""

import math
from typing import Any

from .base import Unsupported, require
from .constants import c, q_e
from .deck import Deck, metres, number, path, whole
from .distributions import Bunch, FromFileDistribution, GaussianBunchDistribution, Layout, PseudoRandomLayout
from .particles import ELEMENTARY, Particle
from .plasma import Slab


def write_beam(
    deck: Deck, section: str, bunch: Bunch, layout: Layout | None, particle: Particle, scale: float
) -> None:
    if particle.name not in ELEMENTARY:
        raise Unsupported("a bunch of ions", "use electron, positron or proton")
    if isinstance(bunch, FromFileDistribution):
        if scale != 1:
            raise Unsupported("density_scale with a FromFileDistribution", f"set {section}.charge instead")
        deck.set(section, file=path(bunch.file_path))
        return

    require(layout, PseudoRandomLayout)
    assert isinstance(layout, PseudoRandomLayout) and particle.mass is not None
    layout.refuse("n_macroparticles_per_cell", "a bunch needs n_macroparticles")
    bunch.refuse("velocity_divergence", f"codes read it differently, so set {section}.focus instead")
    if any(bunch.xyz("centroid_velocity")[:2]):
        raise Unsupported("a centroid_velocity across z", "a bunch travels along z")
    uz = bunch.centroid_velocity[2] / c
    spread_x, spread_y, spread_z = (velocity / c for velocity in bunch.xyz("rms_velocity"))
    if 3 * max(spread_z, math.hypot(spread_x, spread_y)) > abs(uz):
        raise Unsupported("an rms_velocity above a third of centroid_velocity", "a bunch travels one way")

    gamma = math.hypot(1, spread_x, spread_y, uz)
    x, y, z = bunch.xyz("centroid_position")
    sigma_x, sigma_y, sigma_z = bunch.xyz("rms_bunch_size")
    if bunch.do_symmetrize and (x or y or sigma_x != sigma_y or spread_x != spread_y):
        raise Unsupported("warpx_do_symmetrize for a flat or offset bunch", "its particles are not mirrored")
    deck.set(
        section,
        charge=number(bunch.n_physical_particles * scale * q_e, "C"),
        count=whole(layout.n_macroparticles or 0),
        gamma=number(gamma),
        energy_spread=number(abs(uz) / gamma * spread_z * particle.mass * c**2 / q_e, "eV"),
        direction="-z" if uz < 0 else "+z",
        x=metres(x),
        y=metres(y),
        z=metres(z),
        sigma_r=metres(sigma_x),
        sigma_y=metres(sigma_y),
        sigma_z=metres(sigma_z),
        emittance=metres(sigma_x * spread_x),
        emittance_y=metres(sigma_y * spread_y),
    )


def write_plane(deck: Deck, section: str, bunch: Any, position: Any, normal: Any, slabs: list[Slab]) -> None:
    """WarpX keeps a bunch rigid up to the plane. One that drifts to a focus there arrives the same."""
    if not isinstance(bunch, GaussianBunchDistribution):
        raise Unsupported("add_species_through_plane for this species", "use a GaussianBunchDistribution")
    if normal is not None and any(normal[:2]):
        raise Unsupported("this injection_plane_normal_vector", "it must lie along z")
    plane, start = position[-1] if isinstance(position, list) else position, bunch.centroid_position[2]
    if (plane - start) * bunch.centroid_velocity[2] <= 0:
        deck.notes.append(f"{section} starts past its injection_plane_position, which has no effect")
        return
    if any(back < max(start, plane) and front > min(start, plane) for back, front in slabs):
        raise Unsupported(
            "add_species_through_plane with plasma before the plane", "a bunch feels the fields from step 0"
        )
    deck.set(section, focus=metres(plane))
    deck.notes.append(
        f"{section} has its given size at its injection_plane_position, as in WarpX (FBPIC ignores the "
        "plane), but feels its own field and any other on the way there"
    )
