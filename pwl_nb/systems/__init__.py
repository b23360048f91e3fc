"""Piecewise linear systems, their trajectories, and recordings of them."""

from .linearization import equilibria, jacobian, linearize, links
from .model import PWL, Dimension, Mode, full_observation
from .series import Notice, Series, as_series
from .sets import InitialSet, everything, finite, neighbourhood
from .switching import follow
from .trajectories import Trajectory, flow

__all__ = [
    "PWL",
    "Dimension",
    "InitialSet",
    "Mode",
    "Notice",
    "Series",
    "Trajectory",
    "as_series",
    "equilibria",
    "everything",
    "finite",
    "flow",
    "follow",
    "full_observation",
    "jacobian",
    "linearize",
    "links",
    "neighbourhood",
]
