"""Time, memory and accuracy of one method, each measured in a process of its own."""

import multiprocessing
import os
import re
import subprocess
import sys
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from methods import METHODS, Recording
from pwl_nb.systems.examples import agreement, mode_errors


@dataclass(frozen=True)
class Measurement:
    """Medians over the draws. Memory is resident memory in bytes, and NaN where the system does not report it."""

    seconds: float  # one fit, after warm-up
    warm_up: float  # what the first call took beyond that: compiling, or loading compiled code
    peak: float  # of the whole process
    added: float  # the peak, less what the process held before its first fit
    error: float  # relative error in [A a], averaged over the modes
    worst_error: float  # the same in the worst draw
    agreement: float  # share of the labels that are right


def timed(work, *arguments):
    start = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - start, result


def memory(field):
    status = Path("/proc/self/status")
    return 1024 * int(re.search(rf"{field}:\s*(\d+)", status.read_text())[1]) if status.exists() else np.nan


def fit_all(method, recordings, n_modes):
    warnings.simplefilter("ignore")
    fit = METHODS[method]()
    before = memory("VmRSS")
    cold = timed(fit, recordings[0], n_modes)[0]
    seconds, results = zip(*(timed(fit, recording, n_modes) for recording in recordings))
    return seconds, max(cold - seconds[0], 0), before, memory("VmHWM"), results


def measure(method, examples, *, derivatives):
    """Fit every example with `method`, which sees the derivatives or not."""
    recordings = [Recording(e.t, e.x, e.dx if derivatives else None, e.trial) for e in examples]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        seconds, warm_up, before, peak, results = pool.submit(fit_all, method, recordings, len(examples[0].A)).result()
    errors = [
        mode_errors(example, A, a).mean() if np.isfinite(A).all() else 1.0  # every start broke down
        for example, (A, a, _) in zip(examples, results)
    ]
    right = [agreement(labels, example.labels) for example, (_, _, labels) in zip(examples, results)]
    print(f"{method}: {examples[0].x.shape}, K = {len(examples[0].A)}, {np.median(seconds):.3g} s", file=sys.stderr)
    return Measurement(
        np.median(seconds), warm_up, peak, peak - before, np.median(errors), max(errors), np.median(right)
    )


def least_squares_seconds(example):
    """The unit of time: the quickest of three least-squares passes over an example, told the true labels."""

    def one_pass():
        regressors = np.column_stack([example.x, np.ones(len(example.x))])
        for q in range(len(example.A)):
            np.linalg.lstsq(regressors[example.labels == q], example.dx[example.labels == q])

    return min(timed(one_pass)[0] for _ in range(3))


def fresh_seconds(statement, *, setup="", **environment):
    """How long `statement` takes in a new interpreter."""
    program = f"import time\n{setup}\nstart = time.perf_counter()\n{statement}\nprint(time.perf_counter() - start)"
    done = subprocess.run(
        [sys.executable, "-c", program], env=os.environ | environment, stdout=subprocess.PIPE, check=True
    )
    return float(done.stdout.split()[-1])


def first_fit_seconds():
    """The first fit of a process, without derivatives: when nothing is compiled yet, and then in a later process."""
    setup = "from pwl_nb import identify\nfrom pwl_nb.systems.examples import clocked\ne = clocked(noise=0.05)"
    with tempfile.TemporaryDirectory() as cache:
        return [
            fresh_seconds("identify(e.x, 3, t=e.t, trial=e.trial)", setup=setup, NUMBA_CACHE_DIR=cache)
            for _ in range(2)
        ]
