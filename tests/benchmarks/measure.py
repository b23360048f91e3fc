"""Time, memory and accuracy of one method, measured in a process of its own."""

import multiprocessing
import re
import subprocess
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
from methods import COMPILED_FOR_EACH_SHAPE, METHODS, Recording

from pwl_nb.systems.examples import Example, agreement, mode_errors


class Cost(NamedTuple):
    """Of one fit. Memory is resident memory in bytes, and NaN where the system does not report it."""

    seconds: float  # after warm-up
    warm_up: float  # what the first call took beyond that: compiling, or loading compiled code
    peak: float  # of the whole process so far
    added: float  # the peak, less what the process held after its warm-up


class Measurement(NamedTuple):
    """One fit of one example."""

    cost: Cost
    error: float  # relative error in [A a], averaged over the modes
    agreement: float  # share of the labels that are right


def timed(work, *arguments):
    start = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - start, result


def memory(field: str) -> float:
    status = Path("/proc/self/status")
    return 1024 * int(re.search(rf"{field}:\s*(\d+)", status.read_text())[1]) if status.exists() else np.nan


def fit_all(method: str, tasks: list[tuple[Recording, int]]) -> list[tuple[Cost, tuple]]:
    """Fit each recording with its number of modes. A fit that may have to compile is made twice."""
    warnings.simplefilter("ignore")
    fit, warmed, done = METHODS[method](), set(), []
    for recording, n_modes in tasks:
        kind, cold = (recording.x.shape, n_modes) if method in COMPILED_FOR_EACH_SHAPE else None, 0.0
        if kind not in warmed:
            warmed.add(kind)
            cold, resting = timed(fit, recording, n_modes)[0], memory("VmRSS")
        seconds, result = timed(fit, recording, n_modes)
        peak = memory("VmHWM")
        done.append((Cost(seconds, max(cold - seconds, 0), peak, peak - resting), result))
    return done


def measure(method: str, examples: list[Example], *, derivatives: bool) -> list[Measurement]:
    """Fit the examples in turn with `method`, which sees the derivatives or not."""
    tasks = [(Recording(e.t, e.x, e.dx if derivatives else None, e.trial), len(e.A)) for e in examples]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        done = pool.submit(fit_all, method, tasks).result()
    found = []
    for example, (cost, (A, a, labels)) in zip(examples, done):
        error = mode_errors(example, A, a).mean() if np.isfinite(A).all() else 1.0  # every start broke down
        found.append(Measurement(cost, error, agreement(labels, example.labels)))
    print(f"{method}:", *(f"{cost.seconds:.3g} s" for cost, _ in done), file=sys.stderr)
    return found


def least_squares_seconds(example: Example) -> float:
    """The unit of time: the quickest of three least-squares passes over an example, told the true labels."""

    def one_pass():
        regressors = np.column_stack([example.x, np.ones(len(example.x))])
        for q in range(len(example.A)):
            np.linalg.lstsq(regressors[example.labels == q], example.dx[example.labels == q])

    return min(timed(one_pass)[0] for _ in range(3))


def fresh_seconds(statement: str, *, setup: str = "") -> float:
    """How long `statement` takes in a new interpreter."""
    program = f"import time\n{setup}\nstart = time.perf_counter()\n{statement}\nprint(time.perf_counter() - start)"
    return float(subprocess.run([sys.executable, "-c", program], stdout=subprocess.PIPE, check=True).stdout.split()[-1])


def first_fit_seconds() -> float:
    """The first fit of a new process, of 6,000 samples without derivatives."""
    setup = "from pwl_nb import identify\nfrom pwl_nb.systems.examples import clocked\ne = clocked(noise=0.05)"
    return fresh_seconds("identify(e.x, 3, t=e.t, trial=e.trial, progress=False)", setup=setup)
