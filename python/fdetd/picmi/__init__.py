"""The PICMI interface. It turns a script into a deck, and runs the tools that are on PATH."""

from . import constants
from .applied_fields import AnalyticAppliedField, ConstantAppliedField
from .base import Unsupported
from .diagnostics import FieldDiagnostic, ParticleDiagnostic
from .distributions import (
    AnalyticDistribution,
    FromFileDistribution,
    GaussianBunchDistribution,
    GriddedLayout,
    PseudoRandomLayout,
    UniformDistribution,
)
from .grid import CylindricalGrid
from .lasers import GaussianLaser, LaserAntenna
from .refused import stand_in as __getattr__  # noqa: F401
from .runner import RunFailed
from .simulation import Simulation
from .snapshots import LabFrameFieldDiagnostic, LabFrameParticleDiagnostic
from .solver import BinomialSmoother, ElectromagneticSolver
from .species import FieldIonization, MultiSpecies, Species

codename = "fdetd"

__all__ = [
    "AnalyticAppliedField",
    "AnalyticDistribution",
    "BinomialSmoother",
    "ConstantAppliedField",
    "CylindricalGrid",
    "ElectromagneticSolver",
    "FieldDiagnostic",
    "FieldIonization",
    "FromFileDistribution",
    "GaussianBunchDistribution",
    "GaussianLaser",
    "GriddedLayout",
    "LabFrameFieldDiagnostic",
    "LabFrameParticleDiagnostic",
    "LaserAntenna",
    "MultiSpecies",
    "ParticleDiagnostic",
    "PseudoRandomLayout",
    "RunFailed",
    "Simulation",
    "Species",
    "UniformDistribution",
    "Unsupported",
    "codename",
    "constants",
]
