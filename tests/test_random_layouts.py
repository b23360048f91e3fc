"""A random table in a random layout reads back as it was written, and a damaged one is read or refused."""

import csv
import gzip
import io
import random
import re
from datetime import datetime, timedelta

import numpy as np
import pytest
from test_layouts import EXPORTS, genes, read
from test_reading import ROWS, SAVINGS, workbook

pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.filterwarnings("ignore::pwl_nb.systems.series.Notice")]

NAMES = ["Temp", "flow rate", "O2 (%)", "pH", "Größe", "CH4", "Force, N", "level\ncm", "a;b", "NO"]
STAMPS = ["%Y-%m-%d %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%d.%m.%Y %H:%M:%S", "%d %b %Y %H:%M:%S", "%Y-%m-%dT%H:%M:%SZ"]
RATES = ["Sample rate|{rate} Hz", "Sampling frequency (Hz)|{rate}", "# fs = {rate}", "Sample Interval|{ms}|ms"]


def written(rows, pick):
    """Rows of text and floats as a workbook, or as text with any separator, decimal mark, quoting and encoding."""
    if pick.random() < 0.15:
        return workbook(rows)
    mark, decimal = pick.choice([(",", "."), (";", ","), ("\t", "."), ("\t", ","), ("|", ".")])
    decimal = decimal if max(map(len, rows[-3:])) > 1 else "."  # a lone column of decimal commas is refused
    text, quoting = io.StringIO(), pick.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    cells = ([f"{c:.4f}".replace(".", decimal) if isinstance(c, float) else c for c in row] for row in rows)
    csv.writer(text, delimiter=mark, quoting=quoting, lineterminator=pick.choice(["\n", "\r\n"])).writerows(cells)
    data = text.getvalue().encode(pick.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    return gzip.compress(data) if pick.random() < 0.1 else data


def measurements(seed, rows, columns):
    return np.random.default_rng(seed).normal(size=(rows, columns)).cumsum(axis=0).round(4)


@pytest.mark.parametrize("seed", range(150))
def test_a_logger_in_any_layout(seed):
    pick = random.Random(seed)
    length, ids = pick.choice([25, 40, 40, 1100]), pick.choice([[""], [""], ["ctrl", "#2"]])
    names, clock = pick.choices(NAMES, k=pick.randint(1, 4)), pick.choice(["number", "stamp", "frame", "none"])
    x, step = measurements(seed, length * len(ids), len(names)), 900 if clock == "stamp" else pick.choice([0.004, 0.02])
    x[pick.randrange(3, 20), 0] = np.nan if len(names) > 1 else 0
    k, form = np.arange(len(x)) % length, pick.choice(STAMPS)
    columns = {
        "number": [("Time (s)", "s", [float(i * step) for i in k])],
        "stamp": [("When", "", [f"{datetime(2024, 5, 20) + timedelta(seconds=int(i * step)):{form}}" for i in k])],
        "frame": [("Frame", "", [int(i) + 1 for i in k])],
        "none": [],
    }[clock]
    columns += [("Record", "", [310 + i for i in range(len(x))])] * (clock != "none" and pick.random() < 0.4)
    columns += [(name, "mV", [float(v) if v == v else "NaN" for v in own]) for name, own in zip(names, x.T)]
    columns += [("Remark", "", ["" if i % 9 else "lid open" for i in k])] * (pick.random() < 0.4)
    columns = [("Trial", "", list(np.repeat(ids, length)))] * (len(ids) > 1) + columns
    above = [["Run of the second rig"], ["Operator", "lab"], ["Gain", 2]]
    above = pick.sample(above, pick.randint(0, 3))
    if clock in ("frame", "none"):
        above.insert(
            pick.randint(0, len(above)),
            pick.choice(RATES).format(rate=round(1 / step), ms=round(step * 1e3)).split("|"),
        )
    gap = pick.randint(len(columns) < 3, 1)  # above two columns, a setting and its value could be their names
    rows = above + [[]] * gap + [[column[0] for column in columns]]
    rows += [[column[1] for column in columns]] * pick.randint(0, 1)
    rows += [list(row) for row in zip(*(column[2] for column in columns))] + [["End of export"]] * pick.randint(0, 1)

    series = read(written(rows, pick))
    assert np.array_equal(series.x, x, equal_nan=True) and len(series.trials()) == len(ids)
    assert series.time_unit == "s" and np.allclose(series.t - series.t[0], k * step, rtol=1e-9)
    assert all(re.sub(r"_\d", "", own) == " ".join(name.split()) for own, name in zip(series.names, names, strict=True))


@pytest.mark.parametrize("seed", range(80))
def test_an_expression_table_in_any_layout(seed):
    pick = random.Random(seed)
    times = [0, *sorted(pick.sample(range(2, 200), pick.randint(3, 9)))]
    groups, repeats = pick.choice([["wt"], ["wt", "cdc15", "mutB"]]), pick.randint(1, 3)
    form = pick.choice(["{g}_{t}h_rep{r}", "{g} {t} min R{r}", "rep{r}.{g}.t{t}", "{g}_day{t}_{r}", "{g}-{r}_{t}"])
    samples = [(g, t, r + 1) for g in groups for t in times for r in range(repeats)]
    samples.sort(key=pick.choice([lambda s: s[1], lambda s: s[::2]]))
    x = measurements(seed, len(samples), pick.randint(2, 30))
    rows = [[pick.choice(["gene", "", "ID"]), "About", *(form.format(g=g, t=t, r=r) for g, t, r in samples)]]
    rows += [[f"Y{j}W", "a kinase", *map(float, own)] for j, own in enumerate(x.T)]

    series = read(written(rows, pick), transpose=True)
    assert np.array_equal(series.x, x) and series.t.tolist() == [t for _, t, _ in samples]
    assert len({(g, r, own) for (g, _, r), own in zip(samples, series.trial)}) == len(series.trials())
    assert len(series.trials()) == len(groups) * repeats


PIECES = [*',,;\t \n\n"#%-.:/0129e()=', "time", "trial", "frame", "NA", "1e999", "9" * 400, "2024-01-31", "10:30", "é"]
PIECES += ["\0", "5 h", "1999Q4", "Sample rate", "dt=", " PM", "1.001", "x", "y", "٣", "²"]
SAMPLES = [text if isinstance(text, bytes) else text.encode() for text in SAVINGS.values()]
SAMPLES += ["\n".join(text.split("\n")[:12]).encode() for text, *_ in EXPORTS.values()]
SAMPLES += [
    genes(*heads).encode() for heads in (["gene,0h_r1,0h_r2,2h_r1,2h_r2"], ["!t,a 0 h,a 2 h,a 9 h", "ID,p,q,r"])
]
SAMPLES += [gzip.compress(SAMPLES[0], mtime=0), workbook(ROWS)]
OPTIONS = [
    {},
    {},
    {},
    {"transpose": True},
    {"header": 1},
    {"header": 0},
    {"sort": True, "repeats": "mean"},
    {"time": "a"},
]
OPTIONS += [{"step": 2}, {"time": False}, {"footer": 2}, {"separator": " "}]


def damaged(seed):
    pick = random.Random(seed)
    data = pick.choice(SAMPLES)
    for _ in range(pick.choice([0, 1, 1, 2, 4, 12])):
        place, source = pick.randint(0, len(data)), pick.choice(SAMPLES)
        piece = pick.choice(PIECES).encode() if pick.random() < 0.8 else source[pick.randrange(len(source)) :][:30]
        data = data[:place] + piece + data[place + pick.choice([0, 0, 1, 3, 20, 999]) :]
    return data, pick.choice(OPTIONS)


def read_or_refused(data, options):
    try:
        series = read(data, **options)
    except ValueError as error:
        frame = error.__traceback__
        while frame.tb_next:
            frame = frame.tb_next
        assert frame.tb_frame.f_globals["__name__"].startswith("pwl_nb.") and str(error).endswith("."), (data, options)
    else:
        assert np.isfinite(series.t).all() and not np.isinf(series.x).any() and len(series.t) == len(series.x)
        assert len(set(series.names)) == series.x.shape[1] and repr(series)


def test_a_damaged_file_is_read_or_refused_in_our_own_words():
    for seed in range(1500):
        read_or_refused(*damaged(seed))
