"""How far an answer is from the truth, whatever its coordinates and its kind of time."""

import numpy as np
from scipy.linalg import expm, logm
from scipy.optimize import linear_sum_assignment
from tasks import Answer

from pwl_nb.systems.examples import agreement


def rates(answer: Answer, truth: Answer, step: float) -> np.ndarray:
    """The modes of `answer` in the states of `truth`: as derivatives or, for a discrete truth, as changes in a step."""
    K, n, width = answer.modes.shape
    lifted = np.zeros((K, width, width))  # acts on (state, inputs, 1)
    lifted[:, :n] = answer.modes - answer.discrete * np.eye(n, width)
    if answer.discrete and not truth.discrete:
        lifted = np.array([logm(np.eye(width) + one).real for one in lifted]) / step
    elif truth.discrete and not answer.discrete:
        lifted = expm(step * lifted) - np.eye(width)
    (C, c), (true_C, true_c) = (
        (np.eye(n), np.zeros(n)) if one.C is None else (one.C, one.c) for one in (answer, truth)
    )
    change = np.eye(width)
    change[:n, :n], change[:n, -1] = np.linalg.pinv(true_C) @ C, np.linalg.pinv(true_C) @ (c - true_c)
    return (change @ lifted @ np.linalg.inv(change))[:, :n]


def error(answer: Answer, truth: Answer, step: float) -> float | None:
    """The relative error of [A B a], at most 1, averaged over the true modes after the best matching."""
    if truth.modes is None or answer.modes is None:
        return None
    if not np.isfinite(answer.modes).all():
        return 1.0
    true, found = rates(truth, truth, step), rates(answer, truth, step)
    distances = np.linalg.norm(true[:, None] - found, axis=(2, 3)) / np.linalg.norm(true, axis=(1, 2))[:, None]
    cost = np.fmin(distances, 1)
    return float(1 - (1 - cost[linear_sum_assignment(cost)]).sum() / len(true))


def scores(answer: Answer, truth: Answer, step: float) -> dict[str, float | None]:
    return {"error": error(answer, truth, step), "wrong": 1 - agreement(answer.labels, truth.labels)}
