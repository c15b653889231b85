"""Where particles start, and how they are sampled."""

import picmistandard
from pydantic import Field

from .base import Component
from .expressions import WithExpressions


class UniformDistribution(picmistandard.PICMI_UniformDistribution, Component):
    pass


class AnalyticDistribution(picmistandard.PICMI_AnalyticDistribution, WithExpressions):
    momentum_spread_expressions: list[picmistandard.Expression | None] = Field(
        default_factory=lambda: [None] * 3, alias="warpx_momentum_spread_expressions"
    )


class GaussianBunchDistribution(picmistandard.PICMI_GaussianBunchDistribution, Component):
    n_physical_particles: float  # of either sign, as a charge over q_e may be
    do_symmetrize: bool | None = Field(None, alias="warpx_do_symmetrize")


class FromFileDistribution(picmistandard.PICMI_FromFileDistribution, Component):
    pass


class GriddedLayout(picmistandard.PICMI_GriddedLayout, Component):
    """The counts are [r, theta, z]."""


class PseudoRandomLayout(picmistandard.PICMI_PseudoRandomLayout, Component):
    n_macroparticles_per_cell: int | None = Field(None, gt=0, alias="n_macroparticle_per_cell")


Plasma = UniformDistribution | AnalyticDistribution
Bunch = GaussianBunchDistribution | FromFileDistribution
Layout = GriddedLayout | PseudoRandomLayout
