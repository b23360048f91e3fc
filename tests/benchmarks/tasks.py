"""What a method is given and what it gives back. This needs NumPy alone, so every method's environment can read it."""

from pathlib import Path
from typing import NamedTuple

import numpy as np


class Task(NamedTuple):
    """All that a method may know: M evenly spaced rows, trial after trial, and what kind of system made them."""

    x: np.ndarray  # (M, p)
    trial: np.ndarray  # (M,)
    step: float
    n_modes: int
    seed: int = 0
    dx: np.ndarray | None = None
    u: np.ndarray | None = None
    latent: int | None = None  # the number of states, if it is below p
    discrete: bool = False  # whether the system is a switched ARX model
    by_state: bool = False  # whether the state decides the mode

    def by_trial(self, rows: np.ndarray) -> list[np.ndarray]:
        return np.split(rows, np.flatnonzero(self.trial[1:] != self.trial[:-1]) + 1)


class Answer(NamedTuple):
    """What a method found, or the truth. The n states z of the modes are measured as `C z + c`, by default as z."""

    labels: np.ndarray  # (M,) the mode that acts from each row to the next
    modes: np.ndarray | None = None  # (K, n, n + m + 1), each [A B a]
    discrete: bool = False  # whether the modes give the next state, and not the derivative
    C: np.ndarray | None = None
    c: np.ndarray | None = None
    cut_short: int = 0  # the iterations made, if time ran out before the last
    seconds: float | None = None  # if the method must time itself


def save(path: Path, record: Task | Answer) -> None:
    np.savez(path, **{name: value for name, value in record._asdict().items() if value is not None})


def load(path: Path, kind: type):
    with np.load(path) as arrays:
        return kind(**{name: value if value.ndim else value.item() for name, value in arrays.items()})


def side_by_side(*parts: np.ndarray) -> np.ndarray:
    """Stacks of matrices (K, n, any) and of offsets (K, n) as one stack."""
    return np.dstack([np.asarray(part) for part in parts])


def to_next_row(labels: np.ndarray) -> np.ndarray:
    """From the mode that led to each row of a trial, as hidden Markov models count, to the one that acts after it."""
    return np.r_[labels[1:], labels[-1]]


def standardized(task: Task, *, reduce: bool = True) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """`(z, C, c)` with `x` near `C z + c`: columns of unit variance or, for a latent task, principal components."""
    c, spread = task.x.mean(axis=0), task.x.std(axis=0)
    z, C = (task.x - c) / spread, np.diag(spread)
    if not (task.latent and reduce):
        return z, C, c
    # One scale for all columns keeps equal noise levels equal, and the components then hold the least noise.
    _, sizes, axes = np.linalg.svd(task.x - c, full_matrices=False)
    C = axes[: task.latent].T * sizes[: task.latent] / np.sqrt(len(z))
    return (task.x - c) @ np.linalg.pinv(C).T, C, c
