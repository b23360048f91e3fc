"""Time, memory and accuracy of one method, measured in a process of its own."""

import json
import os
import platform
import re
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from importlib.metadata import distributions
from pathlib import Path
from typing import NamedTuple

import numpy as np
from methods import METHODS, SAMPLERS, SSM_PYTHON
from peers import with_flexmix
from scoring import scores
from tasks import Answer, Task, load, save

WORKER = Path(__file__).with_name("worker.py")
# On matrices this small, threads of linear algebra get in each other's way, and slow dynamax most of all.
SETTINGS = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")} | {"TQDM_DISABLE": "1"}


class Problem(NamedTuple):
    key: int  # the seed, or the size that is varied
    task: Task
    truth: Answer


class Unavailable(Exception):
    """The data of a case cannot be had. The message is for the table."""


def work(python: Path, *arguments) -> dict[str, str]:
    """Run the worker to its end, and say what became of any task that it left undone."""
    if not python.exists():
        return {"failure": "not installed"}
    command, environment = [python, WORKER, *map(str, arguments)], os.environ | SETTINGS
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, env=environment, start_new_session=True)
        try:
            timed_out = process.wait() == -signal.SIGALRM
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)  # the worker if we were interrupted, and any R that it left
        log.seek(0)
        return {"failure": "timed out" if timed_out else "failed", "detail": log.read()[-500:].decode(errors="replace")}


def measure(method: str, problems: list[Problem], limit: int) -> list[dict]:
    """A record for each problem: its `key`, and its cost and scores or else its `failure`.

    A fit may take `limit` seconds. One that takes longer ends the process, and the fits after it are not tried.
    """
    with tempfile.TemporaryDirectory() as name:
        folder, records = Path(name), []
        for place, problem in enumerate(problems):
            save(folder / f"{place}.task.npz", problem.task)
        undone = work(METHODS[method].python, "fit", method, folder, limit)
        for place, (key, task, truth) in enumerate(problems):
            written = folder / f"{place}.json"
            record = json.loads(written.read_text()) if written.exists() else undone
            if "failure" not in record:
                answer = load(folder / f"{place}.answer.npz", Answer)
                try:
                    record |= scores(answer, truth, task.step) | {"cut_short": answer.cut_short}
                except (ValueError, np.linalg.LinAlgError) as error:
                    record = {"failure": "failed", "detail": f"Its answer cannot be scored: {error}"}
            records.append({"key": key, "shape": [*task.x.shape, task.n_modes]} | record)
    return records


def sampled(method: str, count: int) -> list[Problem]:
    """Recordings from a peer's own sampler."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        undone = work(SAMPLERS[method].python, "sample", method, folder, count)
        if not (folder / f"{count - 1}.answer.npz").exists():
            print(undone.get("detail", ""), file=sys.stderr)
            raise Unavailable("no sampler")
        return [
            Problem(seed, load(folder / f"{seed}.task.npz", Task), load(folder / f"{seed}.answer.npz", Answer))
            for seed in range(count)
        ]


def least_squares_seconds(problem: Problem) -> float:
    """The unit of time: the quickest of three least-squares passes over a recording, told the true labels."""
    (_, task, truth), times = problem, []
    for _ in range(3):
        start, regressors = time.perf_counter(), np.column_stack([task.x, np.ones(len(task.x))])
        for q in range(task.n_modes):
            np.linalg.lstsq(regressors[truth.labels == q], task.dx[truth.labels == q])
        times.append(time.perf_counter() - start)
    return min(times)


def fresh_seconds(statement: str, *, setup: str = "", **settings: str) -> float:
    """How long `statement` takes in a new interpreter."""
    program = f"import time\n{setup}\nstart = time.perf_counter()\n{statement}\nprint(time.perf_counter() - start)"
    return float(
        subprocess.check_output([sys.executable, "-c", program], env=os.environ | SETTINGS | settings).split()[-1]
    )


def start_up_seconds() -> dict[str, float]:
    """The import, and a fit of 6,000 samples in a new process: with nothing compiled, and then once more."""
    setup = "from pwl_nb import identify\nfrom pwl_nb.systems.examples import clocked\ne = clocked(noise=0.05)"
    fit = "identify(e.x, 3, t=e.t, trial=e.trial, progress=False)"
    with tempfile.TemporaryDirectory() as cache:
        first, later = (fresh_seconds(fit, setup=setup, NUMBA_CACHE_DIR=cache) for _ in range(2))
    return {"import": fresh_seconds("from pwl_nb import identify"), "first fit": first, "later fit": later}


def machine() -> dict:
    """The hardware, and the versions of what is installed."""
    cpuinfo = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    paths = [*map(str, SSM_PYTHON.parents[1].glob("lib/*/site-packages")), *sys.path]
    found = {one.name: one.version for one in distributions(path=paths)} | {"flexmix": with_flexmix.version()}
    names = ("numpy", "scipy", "numba", "jax", "dynamax", "ssm", "flexmix", "hmmlearn", "statsmodels")
    versions = {"Python": platform.python_version()} | {name: found[name] for name in names if found.get(name)}
    return {"cores": os.cpu_count(), "processor": named[1] if named else platform.machine(), "versions": versions}
