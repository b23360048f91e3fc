"""R's flexmix: a mixture of regressions of the derivative, or of the next row, on the row."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from tasks import Answer, Task, standardized

FOUND = "cat(format(packageVersion('flexmix')))"


def version() -> str | None:
    if not shutil.which("Rscript"):
        return None
    return subprocess.run(["Rscript", "-e", FOUND], capture_output=True, text=True).stdout or None


def fit(task: Task) -> Answer:
    if not version():
        raise ModuleNotFoundError("Rscript with flexmix")
    (z, C, c), stepwise = standardized(task), task.dx is None
    inputs = z if task.u is None else np.hstack([z, task.u])
    outputs = np.roll(z, -1, axis=0) if stepwise else task.dx / np.diag(C)
    used = np.r_[task.trial[1:] == task.trial[:-1], False] | (not stepwise)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        np.savetxt(folder / "inputs", inputs[used])
        np.savetxt(folder / "outputs", outputs[used])
        script = Path(__file__).with_name("flexmix.R")
        subprocess.run(["Rscript", script, str(task.n_modes), str(task.seed)], cwd=folder, check=True)
        labels, weights, seconds = (np.loadtxt(folder / part) for part in ("labels", "weights", "seconds"))
    modes = weights.reshape(z.shape[1], -1, inputs.shape[1] + 1).swapaxes(0, 1)
    return Answer(labels.astype(int)[np.cumsum(used) - 1], modes, stepwise, C, c, seconds=float(seconds))
