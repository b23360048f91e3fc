"""From the records of one cell to its figures, and how figures are written."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

Cell = list[dict]  # the records of one method on one kind of data, as `measure` gives them


def digits(value: float, count: int = 2) -> str:
    """`value` to `count` significant digits, with no exponent."""
    return np.format_float_positional(value, count, fractional=False, trim="-")


def seconds(value: float) -> str:
    return f"{digits(value)} s"


def percent(value: float) -> str:
    return f"{digits(100 * value)}%"


def megabytes(value: float) -> str:
    return f"{value / 1e6:.{0 if value > 1e7 else 1}f} MB"


def table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def finished(cell: Cell) -> Cell:
    """The records of the seeds for which every fit finished."""
    lost = {one["key"] for one in cell if "failure" in one}
    return [one for one in cell if one["key"] not in lost]


def failure(cell: Cell) -> str:
    return next((one["failure"] for one in cell if "failure" in one), "")


class Column(NamedTuple):
    """Less is better in every column."""

    field: str
    over_seeds: Callable[[list[float]], float]
    written: Callable[[float], str]

    def value(self, cell: Cell) -> float | None:
        """Where a seed has several recordings, their mean stands for it."""
        by_seed = {}
        for one in finished(cell):
            if one[self.field] is not None:
                by_seed.setdefault(one["key"], []).append(one[self.field])
        return float(self.over_seeds([np.mean(values) for values in by_seed.values()])) if by_seed else None

    def text(self, cell: Cell) -> str:
        return "" if (value := self.value(cell)) is None else self.written(value)


TIME, ERROR = Column("seconds", np.median, seconds), Column("error", np.median, percent)
WRONG = Column("wrong", np.median, "{:.1%}".format)
COLUMNS = {
    "Error": ERROR,
    "Worst error": ERROR._replace(over_seeds=max),
    "Wrong labels": WRONG,
    "Worst labels": WRONG._replace(over_seeds=max),
    "Time": TIME,
    "Warm-up": Column("warm_up", max, "{:.0f} s".format),
    "Memory": Column("peak", max, megabytes),
}
