"""Simulated recordings with their truth: the book's examples, and two published systems that the book lacks."""

import numpy as np
from measure import Problem
from tasks import Answer, Task, side_by_side


def of_example(generate, seed: int, *, derivatives: bool = False, by_state: bool = False, **options) -> Problem:
    example = generate(seed, **options)
    step, dx = float(example.t[1] - example.t[0]), example.dx if derivatives else None
    task = Task(example.x, example.trial, step, len(example.label_names), seed, dx, by_state=by_state)
    modes = None if example.A is None else side_by_side(example.A, example.a)
    return Problem(seed, task, Answer(example.labels, modes))


def rotation(angle: float) -> np.ndarray:
    return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])


def nascar(seed: int, rows: int = 3000, p: int = 10) -> Problem:
    """Linderman et al.'s race track as in ssm's example: two bends and two straights, seen in p variables."""
    rng, bends = np.random.default_rng(seed), [rotation(-np.pi / 24), rotation(-np.pi / 48)]
    A = np.array([*bends, np.eye(2), np.eye(2)])
    a = np.array([(np.eye(2) - bends[0]) @ [2, 0], (np.eye(2) - bends[1]) @ [-2, 0], [0.1, 0], [-0.25, 0]])
    states, labels, state = np.empty((rows, 2)), np.empty(rows, int), np.array([0.0, 1.0])
    for k in range(rows):
        x, y = states[k] = state
        labels[k] = q = np.argmax([100 * (x - 2), 100 * (-x - 2), 10 * y, -10 * y] + rng.gumbel(size=4))
        state = A[q] @ state + a[q] + 0.01 * rng.normal(size=2)
    C, c = np.linalg.qr(rng.normal(size=(p, 2)))[0], rng.normal(size=p)
    measured = states @ C.T + c + 0.1 * rng.normal(size=(rows, p))
    task = Task(measured, np.zeros(rows, int), 1.0, 4, seed, latent=2, by_state=True)
    return Problem(seed, task, Answer(labels, side_by_side(A, a), True, C, c))


def bemporad_morari(seed: int, rows: int = 1000) -> Problem:
    """Their system turns by 60 degrees a step, one way or the other by the sign of x1. The input and noise are ours."""
    rng, A, B = np.random.default_rng(seed), 0.8 * np.array([rotation(-np.pi / 3), rotation(np.pi / 3)]), [[0], [1]]
    x, u = np.zeros((rows, 2)), rng.uniform(-1, 1, (rows, 1))
    for k in range(rows - 1):
        x[k + 1] = A[int(x[k, 0] >= 0)] @ x[k] + B @ u[k] + 0.05 * rng.normal(size=2)
    task = Task(x, np.zeros(rows, int), 1.0, 2, seed, u=u, discrete=True, by_state=True)
    return Problem(seed, task, Answer((x[:, 0] >= 0).astype(int), side_by_side(A, [B, B], np.zeros((2, 2))), True))
