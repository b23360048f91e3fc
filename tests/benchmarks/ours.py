"""The calls of this package. Each uses the default settings, and what the task says of the system."""

import meter
import numpy as np
from tasks import Answer, Task, side_by_side

import pwl_nb as pwl


def fitted(entry, task: Task, **given):
    given |= {name: getattr(task, name) for name in ("latent", "discrete") if getattr(task, name)}
    return entry(task.x, t=task.step, dx=task.dx, u=task.u, trial=task.trial, seed=task.seed, progress=False, **given)


def answer(fit) -> Answer:
    modes = side_by_side(fit.A, fit.B, fit.a) if fit.order == 1 else None
    return Answer(fit.labels, modes, fit.structure.discrete, fit.C, fit.c)


def identify(task: Task) -> Answer:
    return answer(fitted(pwl.identify, task, n_modes=task.n_modes))


def identify_auto(task: Task) -> Answer:
    return answer(fitted(pwl.identify, task))


def discover(task: Task) -> Answer:
    return answer(fitted(pwl.discover, task, n_modes=task.n_modes))


def discover_auto(task: Task) -> Answer:
    return answer(fitted(pwl.discover, task))


def probabilities(task: Task) -> Answer:
    fit = fitted(pwl.identify, task, n_modes=task.n_modes)
    meter.start()
    return Answer(fit.probabilities.argmax(axis=1))


def track(task: Task) -> Answer:
    """Follow a recording of one trial row by row, with a model of its first 6,000 rows. Only the cost counts."""
    first = task._replace(x=task.x[:6000], trial=task.trial[:6000])
    tracker = fitted(pwl.identify, first, n_modes=task.n_modes).tracker()
    meter.start()
    for k, row in enumerate(task.x):
        tracker.update(row, t=k * task.step)
    return Answer(np.zeros(len(task.x), np.int8))


def algorithm_3(task: Task, starts: int = 1) -> Answer:
    """The paper's algorithm from random starts. Without derivatives it gets central differences."""
    dx = task.dx
    if dx is None:
        dx = np.vstack([np.gradient(rows, task.step, axis=0) for rows in task.by_trial(task.x)])
    runs = (pwl.alternate(task.x, dx, task.n_modes, seed=starts * task.seed + start) for start in range(starts))
    best = min(runs, key=lambda run: run.error)
    return Answer(best.labels, side_by_side(best.A, best.a))


def algorithm_3_restarted(task: Task) -> Answer:
    return algorithm_3(task, starts=20)
