"""The classes of the standard, and of WarpX, that have no counterpart here."""

from .base import Unsupported

REASONS = {
    "Cartesian1DGrid Cartesian2DGrid Cartesian3DGrid": "use a CylindricalGrid",
    "ElectrostaticSolver MagnetostaticSolver ElectrostaticFieldDiagnostic": "the solver is electromagnetic",
    "AnalyticLaser": "use a GaussianLaser, or a deck with a LASY file",
    "Mirror EmbeddedBoundary": "there are no conductors inside the box",
    "LoadAppliedField LoadGriddedField LoadInitialField AnalyticInitialField": "use an AnalyticAppliedField",
    "FoilDistribution": "use an AnalyticDistribution",
    "ParticleListDistribution": "use a FromFileDistribution",
    "AnalyticFluxDistribution UniformFluxDistribution ParticleDistributionPlanarInjector": (
        "particles cannot enter through a plane"
    ),
    "ParticleBoundaryScrapingDiagnostic": "particles that leave are not kept",
    "CoulombCollisions MCCCollisions DSMCCollisions": "there are no collisions",
    "ReducedDiagnostic": "every run writes scalars.tsv",
    "Checkpoint": "every run writes checkpoints",
}


def stand_in(name: str) -> type:
    """A class that a script may name, as in isinstance(), but not use."""
    for names, reason in REASONS.items():
        if name in names.split():

            def refuse(*arguments: object, _reason: str = reason, **keywords: object) -> None:
                raise Unsupported(name, _reason)

            return type(name, (), {"__init__": refuse})
    raise AttributeError(f"fdetd.picmi has no {name}")
