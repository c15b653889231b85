"""Where particles start, and how they are sampled."""

import os
from collections.abc import Sequence
from dataclasses import dataclass

from .base import UNBOUNDED, ZERO, Bounds, Component, Vector
from .expressions import WithExpressions
from .grid import CylindricalGrid


@dataclass(eq=False)
class UniformDistribution(Component):
    density: float
    lower_bound: Bounds = UNBOUNDED
    upper_bound: Bounds = UNBOUNDED
    rms_velocity: Vector = ZERO
    directed_velocity: Vector = ZERO
    fill_in: bool | None = None


@dataclass(eq=False)
class AnalyticDistribution(WithExpressions):
    density_expression: str
    momentum_expressions: Sequence[str | None] = UNBOUNDED
    momentum_spread_expressions: Sequence[str | None] = UNBOUNDED
    lower_bound: Bounds = UNBOUNDED
    upper_bound: Bounds = UNBOUNDED
    rms_velocity: Vector = ZERO
    directed_velocity: Vector = ZERO
    fill_in: bool | None = None

    def expressions(self) -> Sequence[str | None]:
        return [self.density_expression, *self.momentum_expressions, *self.momentum_spread_expressions]


@dataclass(eq=False)
class GaussianBunchDistribution(Component):
    n_physical_particles: float
    rms_bunch_size: Vector
    rms_velocity: Vector = ZERO
    centroid_position: Vector = ZERO
    centroid_velocity: Vector = ZERO
    velocity_divergence: Vector = ZERO


@dataclass(eq=False)
class FromFileDistribution(Component):
    file_path: str | os.PathLike[str]


@dataclass(eq=False)
class GriddedLayout(Component):
    """The counts are [r, theta, z]. The standard has had both spellings."""

    n_macroparticle_per_cell: Sequence[int] = ()
    grid: CylindricalGrid | None = None
    n_macroparticles_per_cell: Sequence[int] = ()

    def __post_init__(self) -> None:
        counts = [*self.n_macroparticle_per_cell, *self.n_macroparticles_per_cell]
        if len(counts) != 3:
            raise ValueError("GriddedLayout needs one n_macroparticles_per_cell, as [r, theta, z]")
        self.n_macroparticle_per_cell = self.n_macroparticles_per_cell = counts


@dataclass(eq=False)
class PseudoRandomLayout(Component):
    n_macroparticles: int | None = None
    n_macroparticles_per_cell: int | None = None
    seed: int | None = None
    grid: CylindricalGrid | None = None
    n_macroparticle_per_cell: int | None = None

    def __post_init__(self) -> None:
        if len(self.given("n_macroparticles n_macroparticles_per_cell n_macroparticle_per_cell")) != 1:
            raise ValueError("PseudoRandomLayout needs one of n_macroparticles and n_macroparticles_per_cell")
        self.n_macroparticles_per_cell = self.n_macroparticles_per_cell or self.n_macroparticle_per_cell


Plasma = UniformDistribution | AnalyticDistribution
Bunch = GaussianBunchDistribution | FromFileDistribution
Layout = GriddedLayout | PseudoRandomLayout
