"""Piecewise linear systems, their trajectories, and recordings of them."""

from .model import PWL, Dimension, Mode, full_observation
from .sets import InitialSet, everything, finite, neighbourhood
from .trajectories import Trajectory, flow

__all__ = [
    "PWL",
    "Dimension",
    "InitialSet",
    "Mode",
    "Trajectory",
    "everything",
    "finite",
    "flow",
    "full_observation",
    "neighbourhood",
]
