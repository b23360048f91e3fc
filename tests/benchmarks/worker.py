"""The process in which one method runs: `worker.py fit METHOD FOLDER LIMIT`, or `worker.py sample METHOD FOLDER COUNT`.

Task i is FOLDER/i.task.npz. Its answer goes to i.answer.npz and its cost to i.json, as soon as they are known.
"""

import json
import signal
import sys
import warnings
from pathlib import Path

import meter
from methods import JAX, METHODS, NUMBA, SAMPLERS
from tasks import Answer, Task, load, save

LONG = 8.0  # seconds; a longer fit of ours is not repeated for the sake of loading, which then counts in its time


def metered(fit, task: Task, limit: int, compiles: str | None) -> tuple[Answer, dict[str, float], bool]:
    """One fit, its cost, and whether Numba compiled during it."""
    if compiles == NUMBA:
        from numba.core.event import install_recorder

        with install_recorder("numba:compile") as recorder:
            return *metered(fit, task, limit, None)[:2], bool(recorder.buffer)
    signal.alarm(limit)  # with no handler this ends the process, even inside compiled code
    meter.start()
    answer = fit(task)
    cost = meter.read()
    signal.alarm(0)
    return answer, cost | ({"seconds": answer.seconds} if answer.seconds else {}), False


def fit_all(name: str, folder: Path, limit: int) -> None:
    """A fit that compiled, or loaded compiled code, is made again, and the difference is its warm-up."""
    method, warmed, fit = METHODS[name], set(), None
    for place in range(len(list(folder.glob("*.task.npz")))):
        task = load(folder / f"{place}.task.npz", Task)
        kind = (task.x.shape, task.n_modes) if method.compiles == JAX else None
        try:
            fit = fit or method.load()
            answer, cost, compiled = metered(fit, task, limit, method.compiles)
            cold, warm_up = cost["seconds"], None if method.compiles else 0.0
            if compiled or (method.compiles and kind not in warmed and (method.compiles == JAX or cold < LONG)):
                answer, cost, _ = metered(fit, task, limit, method.compiles)
                warm_up = max(cold - cost["seconds"], 0.0)
            warmed.add(kind)
            save(folder / f"{place}.answer.npz", answer)
            record = cost | {"warm_up": warm_up}
        except Exception as error:
            signal.alarm(0)
            missing = isinstance(error, ModuleNotFoundError)
            record = {"failure": "not installed" if missing else "failed", "detail": repr(error)}
        (folder / f"{place}.json").write_text(json.dumps(record))


def sample_all(name: str, folder: Path, count: int) -> None:
    for seed in range(count):
        task, truth = SAMPLERS[name].load()(seed)
        save(folder / f"{seed}.task.npz", task)
        save(folder / f"{seed}.answer.npz", truth)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    verb, name, folder, number = sys.argv[1:]
    {"fit": fit_all, "sample": sample_all}[verb](name, Path(folder), int(number))
