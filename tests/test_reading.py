"""A file as people save it reads like a clean one, or is refused with the option that settles it."""

import io
import zipfile
from datetime import datetime, time, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from pwl_nb import read_series
from pwl_nb.reading import encodings
from pwl_nb.reading.entry import to_series
from pwl_nb.systems.series import Notice

pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.filterwarnings("ignore::pwl_nb.systems.series.Notice")]

T, X = [0, 0.5, 1, 1.5], [[1200.5, -2], [1300.25, 3], [900, -4], [1100, 1]]
BODY = "0,1200.5,-2\n0.5,1300.25,3\n1,900,-4\n1.5,1100,1\n"
CLEAN = "time,a,b\n" + BODY


def read(text, **options):
    return read_series(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **options)


def timed(cells, name="time", **options):
    return read(f"{name}\tx\n" + "".join(f"{cell}\t{i * i}\n" for i, cell in enumerate(cells)), **options)


def workbook(*sheets):
    book, saved = Workbook(), io.BytesIO()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


ROWS = [["time", "a", "b"], *([t, *x] for t, x in zip(T, X))]
SAVINGS = {
    **{name: CLEAN.encode(name) for name in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]},
    "code page": ("Température\n\n" + CLEAN).encode("cp1252"),
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "aligned": CLEAN.replace(",", "  \t ").replace("\n", "\n  "),
    "spaces and commas": CLEAN.replace(",", " ").replace(".", ","),
    "markdown": "|time|a|b|\n|---|---|---|\n" + "".join(f"| {r.replace(',', ' | ')} |\n" for r in BODY.split()),
    "thousands": 'time,a,b\n0,"1,200.5",-2\n0.5,"1,300.25",3\n1,900,-4\n1.5,"1,100",1',
    "thousands points": "time;a;b\n0;1.200,5;-2\n0,5;1.300,25;3\n1;900;-4\n1,5;1.100;1",
    "thousands spaces": "time;a;b\n0;1\u00a0200,5;\u22122\n0,5;1 300,25;3\n1;900;4-\n1,5;1'100;1",
    "units in cells": "time,a,b\n0 s,1200.5 kg,-2%\n0.5 s,1300.25 kg,3%\n1 s,900 kg,-4%\n1.5 s,1100 kg,1%",
    "spaces in names": " TIME , a , b \n" + BODY,
    "trailing separators": CLEAN.replace("\n", ",\n") + ",,,\n",
    "trailing in data only": "time,a,b\n" + BODY.replace("\n", ",\n"),
    "title": "Run 7, second rig\n\n" + CLEAN,
    "settings": "Rate,100\nGain,2,3\nDate,2024-01-01\nChannels,2\nBy,lab\nRange,0,10\nLow,1\nHigh,2\n" + CLEAN,
    "counts above": "4,3,1\n" + CLEAN,
    "comments": "# it's 5\" long, or so\n" + CLEAN.replace("1,900", "# paused\n\n1,900"),
    "units row": "time,a,b\ns,widgets,furlongs\n" + BODY,
    "units with a one": "time,a,b\n[s],[m],1\n" + BODY,
    "one unit": "time,a,b\ns,,\n" + BODY,
    "groups": ",Position,Position\n" + CLEAN,
    "footer": CLEAN + "Total,4500.75,-2\nExported by the logger\n",
    "row count": CLEAN.replace(",", " ") + "4 rows exported\n",
    "remarks first": "note,time,a,b\n" + "".join(map("{},{}\n".format, ["on", "", "off", "max load"], BODY.split())),
    "cut off": CLEAN + "2,10",
    "header again": CLEAN.replace("1,900", "time,a,b\n1,900"),
    "numpy": "# time a b\n" + BODY.replace(",", " "),
    "numpy with units": "# made today\n# time,a,b\n# s,m,m\n" + BODY,
    "pandas index": pd.read_csv(io.StringIO(CLEAN)).to_csv(),
    "pandas index twice": pd.read_csv(io.StringIO(pd.read_csv(io.StringIO(CLEAN)).to_csv())).to_csv(),
    "time as index": ",a,b\n" + BODY,
    "r": '"time" "a" "b"\n' + "".join(f'"{i + 1}" {row.replace(",", " ")}\n' for i, row in enumerate(BODY.split())),
    "remarks": 'time,a,b,note\n0,1200.5,-2,"one,\ntwo"\n0.5,1300.25,3\n1,900,-4,5" disk\n1.5,1100,1,max',
    "in rows": "name,0,0.5,1,1.5\na,1200.5,1300.25,900,1100\nb,-2,3,-4,1",
    "in rows, time named": "time,0,0.5,1,1.5\na,1200.5,1300.25,900,1100\nb,-2,3,-4,1",
    "workbook": workbook(ROWS),
    "second sheet": workbook([["Cover"]], [["Title"], [], *([None, *row] for row in ROWS)]),
}


@pytest.mark.parametrize("name", SAVINGS)
def test_savings_read_as_the_clean_file(name):
    series = read(SAVINGS[name])
    assert series.names == ("a", "b") and series.t.tolist() == T and series.x.tolist() == X


@pytest.mark.parametrize(
    ("text", "message", "option", "t", "x"),
    [
        ("t\tx\n0\t998\n1\t1,002", "decimal=", {"decimal": "."}, [0, 1], [998, 1002]),
        ("t;x\n0;998\n1;1.002", "decimal=", {"decimal": ","}, [0, 1], [998, 1002]),
        ("t,x\n1/2/2024,1\n1/3/2024,2", "dayfirst=", {"dayfirst": False}, [0, 86400], [1, 2]),
        ("t,x\n1/2/2024,1\n1/3/2024,2", "dayfirst=", {"dayfirst": True}, [0, 29 * 86400], [1, 2]),
        ("t,x\n12:30,1\n12:31,2", "time_format=", {"time_format": "%M:%S"}, [750, 751], [1, 2]),
        ("t,x\n0,1\n1,2\n1,4\n2,5", "line 3 and line 4.*repeats=", {"repeats": "mean"}, [0, 1, 2], [1, 3, 5]),
        ("t,x\n0,1\n2,2\n1,4\n3,5", "line 3.*line 4.*sort=", {"sort": True}, [0, 2, 1, 3], [1, 2, 4, 5]),
        ("t,x\n0,err\n1,2\n2,3", "'err' in line 2.*missing=", {"missing": "ERR"}, [0, 1, 2], [np.nan, 2, 3]),
        ("t,x\n0,1\n1,2\n2,err", "'err' in line 4", {"missing": ["err"]}, [0, 1, 2], [1, 2, np.nan]),
        ("t,x\n0,1\n1,2\n,3", "empty in line 4.*footer=", {"footer": 1}, [0, 1], [1, 2]),
        ("0,5\n1,2\n5,3\n7,1", "time=", {"time": "c1"}, [0, 1, 5, 7], [5, 2, 3, 1]),
        ("x\n1,5\n3,25\n2,5", "separator=", {"separator": ";", "step": 2}, [0, 2, 4], [1.5, 3.25, 2.5]),
        ("gene,a0,a7,a14\nx,1,3,2", "transpose=", {"transpose": True}, [0, 7, 14], [1, 3, 2]),
        ("t,who,x\n0,p,1\n0,q,2\n1,p,3\n1,q,4", "trial=", {"trial": "who"}, [0, 0, 1, 1], [1, 2, 3, 4]),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(text, message, option, t, x):
    with pytest.raises(ValueError, match=message):
        read(text)
    series = read(text, **option)
    assert series.t.tolist() == t and np.array_equal(series.x[:, 0], x, equal_nan=True)


@pytest.mark.parametrize(
    ("cells", "step"),
    [
        (["2024-01-31T23:59:59.5Z", "2024-02-01T00:00:00Z"], 0.5),
        (["2024-10-27 02:30:00+02:00", "2024-10-27 02:30:00+01:00"], 3600),
        (["2024-11-03 01:30 EDT", "2024-11-03 01:30 EST"], 3600),
        (["2024-01-31 10:00:00,250", "2024-01-31 10:00:01,000"], 0.75),
        (["31/01/2024", "01/02/2024"], 86400),
        (["1/31/2024 11:00 PM", "2/1/2024 12:00 AM"], 3600),
        (["01.02.2024 9:00", "02.02.2024 10:00"], 90000),
        (["31.01.24", "01.02.24"], 86400),
        (["2024/1/31", "2024/2/1"], 86400),
        (["31-Jan-2024", "1-Feb-2024"], 86400),
        (["Wed, 31 Jan 2024 10:00:00 GMT", "Thu, 01 Feb 2024 10:00:00 GMT"], 86400),
        (["Wed Jan 31 10:00:00 2024", "Thu Feb  1 10:00:00 2024"], 86400),
        (["2024-01", "2024-02"], 31 * 86400),
        (["20240131", "20240201"], 86400),
        (["20240131T100000", "20240131T100100"], 60),
        pytest.param(
            ["1600-01-01", "1600-01-02"],
            86400,
            marks=pytest.mark.skipif(pd.__version__.startswith("2."), reason="pandas 2 reads no date before 1677"),
        ),
        (["23:59:00", "25:00:00"], 3660),
        (["23:59:58", "23:59:59", "00:00:00"], 1),
        (["11:30 AM", "12:30 PM"], 3600),
        (["00:59.5", "01:00.0"], 0.5),
        (["0 days 23:00:00", "1 days 00:00:00"], 3600),
        (["30 min", "1 h"], 30),
        (["day 1", "day 3"], 2),
    ],
)
def test_forms_of_time(cells, step):
    assert set(np.diff(timed(cells).t)) == {step}


@pytest.mark.parametrize(
    ("name", "unit"), [("Time (ms)", "ms"), ("t/min", "min"), ("elapsed_s", "s"), ("Year", "year")]
)
def test_names_of_time(name, unit):
    series = timed([3, 4, 7], name)
    assert (series.t.tolist(), series.time_unit, series.names) == ([3, 4, 7], unit, ("x",))


@pytest.mark.parametrize(
    "text",
    [
        "Date,Time,x\n31/01/2024,23:00:00,1\n01/02/2024,01:00:00,2",
        "timestamp x\n2024-01-31 23:00:00 1\n2024-02-01 01:00:00 2",
        "year,month,day,hour,x\n2024,1,31,23,1\n2024,2,1,1,2",
        workbook([["date", "time", "x"], [datetime(2024, 1, 31), time(23), 1], [datetime(2024, 2, 1), time(1), 2]]),
        workbook([["t", "x"], [timedelta(0), 1], [timedelta(hours=2), 2]]),
    ],
)
def test_time_in_parts(text):
    series = read(text)
    assert series.t.tolist() == [0, 7200] and series.x.tolist() == [[1], [2]]


def test_what_is_assumed_is_told():
    with pytest.warns(Notice) as told:
        series = read("x,T,note,off\n1,20,a,0\n5,22,b,0\n2,19,c,0\n-999,21,d,0")
    assert series.names == ("x", "T") and tuple(str(notice.message) for notice in told) == series.notes
    assert all(part in " ".join(series.notes) for part in ["'note'", "'off'", "step is taken as 1", "missing=-999"])


def test_roles_by_name():
    series = read("Trial,x (m),F,dx,y\na,1,on,2,0\na,3,off,4,0", states="X", inputs=["f"], derivatives="dx")
    assert series.scattered and series.unused == ("y",)
    assert np.hstack([series.x, series.u, series.dx]).tolist() == [[1, 1, 2], [3, 0, 4]]


@pytest.mark.parametrize("length", [3, 1500])
def test_trial_ids_stay_text(length):
    ids = ["1.1", "1.10", "01", "1"]
    text = "trial,t,x\n" + "".join(f"{i},{k},{k % 7}\n" for i in ids for k in range(length))
    assert read(text).trial[::length].tolist() == ids
    assert read(text.replace("trial", "who").replace("1.10", "13_29"), trial="Who").trial[length] == "13_29"


def test_a_cycle_is_a_trial_and_a_switch_is_a_state():
    series = read("t,x,cycle,run\n" + "".join(f"{k},{k % 3},{k // 4},{k // 2 % 2}\n" for k in range(12)))
    assert len(series.trials()) == 3 and series.names == ("x", "run")


@pytest.mark.parametrize("form", [{}, {"sep": ";", "decimal": ","}, {"sep": " "}, {"quoting": 1}])
def test_a_long_file_is_exact_and_its_faults_are_placed(form):
    x = np.random.default_rng(0).normal(size=(2500, 2)) * [1e-9, 1e9]
    x[1234, 1] = np.nan
    text = pd.DataFrame({"t": np.arange(2500), "a": x[:, 0], "b": x[:, 1]}).to_csv(index=False, na_rep="N/A", **form)
    assert np.array_equal(read(text).x, x, equal_nan=True)
    assert np.array_equal(read(text.replace("N/A", "nULL")).x, x, equal_nan=True)
    for word in ["oops", "1_0", "True"]:
        with pytest.raises(ValueError, match=f"'b' has '{word}' in line 1236"):
            read(text.replace("N/A", word))


def test_many_genes():
    x = np.random.default_rng(0).normal(size=(800, 18)).round(2)
    frame = pd.DataFrame(x, [f"Y{i}W" for i in range(800)], np.arange(18) * 7)
    for source in (lambda: io.StringIO(frame.to_csv()), lambda: io.StringIO(frame.T.to_csv()), lambda: frame):
        series = read_series(source(), states=["Y5W", "y799w"])
        assert np.array_equal(series.x, x[[5, 799]].T) and series.t[-1] == 119
        assert np.array_equal(read_series(source()).x, x.T)
    wider = pd.concat([frame.rename(index=f"{letter}{{}}".format) for letter in "ABC"])
    with pytest.raises(ValueError, match="2,400 variables at 18 times.*states="):
        read_series(io.StringIO(wider.to_csv()))


def test_a_frame_follows_the_same_rules():
    frame = pd.read_csv(io.StringIO(CLEAN)).assign(note="n", b=lambda f: f.b.astype(str))
    before = frame.copy()
    for x in (frame, frame.set_index("time"), frame.convert_dtypes(), frame.set_axis([9, 4, 7, 1])):
        assert (series := to_series(x)).t.tolist() == T and series.x.tolist() == X
    assert to_series(frame, t=2).t.tolist() == [0, 2, 4, 6]
    series = to_series(frame, t=[0, 1, 0, 1], u=frame["a"].to_numpy(), dx=np.ones(4), trial=list("ppqq"))
    assert (series.names, series.input_names, series.trial.tolist()) == (("b",), ("a",), list("ppqq"))
    assert to_series(frame, u=np.arange(4) % 2, names=["p", "q"]).input_names == ("u1",)
    assert to_series(frame[["a", "b"]], dx=np.ones((4, 2))).scattered
    assert len(to_series([frame, frame[:3]], u="b").trials()) == 2
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "empty"),
        ("time,a\n", {}, "No rows of numbers"),
        ("Dear reader,\nthis is a letter.", {}, "No rows of numbers"),
        (b"\x89PNG\r\n", {}, "a picture"),
        ('{"a": [1, 2]}', {}, "JSON"),
        (bytes(range(256)), {}, "binary"),
        (workbook(ROWS)[:900], {}, "damaged"),
        (workbook(ROWS), {"sheet": "Other"}, "no sheet 'Other'"),
        (CLEAN, {"time": "tiem"}, "Did you mean 'time'"),
        (CLEAN, {"states": "a", "inputs": "a"}, "named twice"),
        (CLEAN, {"derivatives": "a,b"}, "No column"),
        (CLEAN, {"step": 0}, "above zero"),
        (CLEAN, {"encoding": "klingon"}, "no encoding"),
        (CLEAN.replace("900", "inf"), {}, "line 4.*finite"),
        (CLEAN.replace("900", "9,00"), {}, "Line 4 has 4 cells"),
        (CLEAN.replace("900,", ""), {}, "Line 4 has 2 cells"),
        (CLEAN.replace("900", '"9,5"'), {}, "same decimal mark"),
        (CLEAN.replace("-2", "(2)").replace("-4", "(4)"), {}, r"'\(2\)' in line 2"),
        ("t,x\n0,5,1,5\n1,5,2,5\n2,5,3,5", {}, "decimal marks"),
        ("t,x\n2024-01-01T00:00Z,1\n2024-01-01T01:00,2", {}, "time zone"),
        ("t,x\n13/01/2024,1\n14/01/2024,2\n01/15/2024,3", {}, "line 4"),
        ("t,x\n2024-02-28,1\n2024-02-30,2", {}, "line 3"),
    ],
)
def test_refusals(text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


def test_limits_hold_before_reading(tmp_path, monkeypatch):
    with open(tmp_path / "large.csv", "wb") as file:
        file.truncate(encodings.MAX_FILE_BYTES + 1)
    for path, message in [
        (tmp_path / "large.csv", "limit"),
        (tmp_path, "Cannot read"),
        (tmp_path / "no", "Cannot read"),
    ]:
        with pytest.raises(ValueError, match=message):
            read_series(path)
    monkeypatch.setattr(encodings, "MAX_UNPACKED_BYTES", 100_000)
    with zipfile.ZipFile(packed := io.BytesIO(workbook(ROWS)), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 100_000)
    with pytest.raises(ValueError, match="unpacks to"):
        read(packed.getvalue())


@settings(derandomize=True, deadline=None, max_examples=120)
@given(
    st.lists(st.tuples(*[st.floats(-1e12, 1e12) | st.integers(-9999, 9999).map(float)] * 2), min_size=2, max_size=9),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ","), (" ", "."), (",", ",")]),
    st.sampled_from(["", "A title\n\n", "# a, comment\n", "Rate: 5 Hz\n"]),
    st.sampled_from(["", "\n\n", "End of data\n"]),
    st.booleans(),
)
def test_any_numbers_come_back_exactly(rows, marks, above, below, index):
    frame = pd.DataFrame(rows, columns=["a", "b"]).assign(time=np.arange(len(rows)) / 4)
    text = frame.to_csv(sep=marks[0], decimal=marks[1], index=index, index_label="index")
    series = read(above + text + below, states=["a", "b"])
    assert np.array_equal(series.x, rows) and series.t.tolist() == frame.time.tolist()
