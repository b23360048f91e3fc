"""Real recordings with their annotations, from a folder that the user names. The performance page lists the files."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from measure import Problem, Unavailable
from tasks import Answer, Task, to_next_row


class Recording(NamedTuple):
    file: str
    columns: list[str] | None  # by default all but `trial`, `time` and the annotation
    step: float
    annotation: str = "label"
    behaviour: Callable[[str], object] = str  # of an annotation
    apart: bool = False  # whether each trial is fitted by itself

    def table(self, folder: Path | None) -> pd.DataFrame:
        if folder is None or not (folder / self.file).exists():
            raise Unavailable("no data")
        table = pd.read_csv(folder / self.file, dtype={self.annotation: str})
        if missing := [name for name in [*(self.columns or ()), self.annotation] if name not in table]:
            raise SystemExit(f"{folder / self.file} lacks the columns {', '.join(missing)}.")
        return table if "trial" in table else table.assign(trial=0)

    def problems(self, seeds: int, folder: Path | None) -> list[Problem]:
        """An annotation is of its own row, so it belongs to the step that led there."""
        table, found = self.table(folder), []
        columns = self.columns or table.columns.difference(["trial", "time", self.annotation], sort=False)
        for part in [rows for _, rows in table.groupby("trial")] if self.apart else [table]:
            labels, names = pd.factorize(part[self.annotation].map(self.behaviour))
            task = Task(part[columns].to_numpy(float), pd.factorize(part["trial"])[0], self.step, len(names))
            truth = Answer(np.concatenate([to_next_row(rows) for rows in task.by_trial(labels)]))
            found += [Problem(seed, task._replace(seed=seed), truth) for seed in range(seeds)]
        return found


MOCAP6 = Recording("mocap6.csv", None, 0.1)
MOCAP86 = Recording("mocap86.csv", ["angle1", "angle2", "angle3", "angle4"], 1 / 120, apart=True)
BEES = Recording("bee_dances.csv", ["x", "y", "turn"], 1 / 30, apart=True)
RUN_LOG = Recording("run_log.csv", ["Pace", "Distance"], 5.0, "Stage", behaviour=str.isdigit)
GNP = Recording("gnp.csv", ["growth"], 0.25, "recession")
