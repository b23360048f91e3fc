"""A polars or Arrow frame, or an xarray, goes wherever a pandas DataFrame does."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

import pwl_nb as pwl
from pwl_nb.reading.entry import to_series

pytestmark = pytest.mark.filterwarnings("ignore::pwl_nb.systems.series.Notice")

T = np.arange(80) / 4
X = np.column_stack([np.cos(T), np.sin(T)]) + 0.01 * np.random.default_rng(0).normal(size=(80, 2))
COLUMNS = {"time": T, "a": X[:, 0], "b": X[:, 1]}
ARRAY = xr.DataArray(X, {"time": T, "variable": ["a", "b"]}, ["time", "variable"])
KINDS = {
    "polars": pl.DataFrame(COLUMNS),
    "lazy": pl.LazyFrame(COLUMNS),
    "arrow": pa.table(COLUMNS),
    "DataArray": ARRAY,
    "time across": ARRAY.T,
    "Dataset": ARRAY.to_dataset("variable"),
}


@pytest.fixture(scope="module")
def fit():
    return pwl.identify(pd.DataFrame(COLUMNS), 1)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_gives_the_same_series(kind, fit):
    x = KINDS[kind]
    for series in (pwl.read_series(x), to_series(x), to_series(x, t="time")):
        assert series.names == ("a", "b") and np.array_equal(series.x, X) and np.array_equal(series.t, T)
    assert len(to_series([x, x]).trials()) == len(pwl.read_series([x, x]).trials()) == 2
    assert to_series(x, u="b").input_names == ("b",)
    assert fit.score(x) == fit.score(pd.DataFrame(COLUMNS))


def test_columns_given_beside_a_frame():
    frame = KINDS["polars"]
    series = to_series(frame.drop("time"), t=frame["time"], u=frame["b"])
    assert np.array_equal(series.t, T) and (series.names, series.input_names) == (("a",), ("b",))
    assert series.time_unit is None and series.time_name is None
    assert to_series(frame["a"], t=0.25).names == ("a",)


def test_a_start_is_picked_by_name(fit):
    run = fit.simulate(X[0], T[:5])
    for start in (
        pl.DataFrame({"b": X[:1, 1], "a": X[:1, 0]}),
        ARRAY[0, ::-1],
        KINDS["Dataset"][["b", "a"]].isel(time=0),
    ):
        assert np.array_equal(fit.simulate(start, T[:5]), run)


def test_types_and_gaps_of_polars():
    night = [datetime(2024, 3, 31) + timedelta(hours=k) for k in range(3)]
    frame = pl.DataFrame({"at": night, "n": [1, None, 4], "run": pl.Series(["p"] * 3, dtype=pl.Categorical)})
    series = pwl.read_series(frame.with_columns(pl.col("at").dt.convert_time_zone("Europe/Paris")))
    assert series.t.tolist() == [0, 3600, 7200] and series.origin == "2024-03-31T00:00:00Z"
    assert np.array_equal(series.x[:, 0], [1, np.nan, 4], equal_nan=True)


def test_axes_of_an_xarray():
    values = np.random.default_rng(0).normal(size=(5, 2, 3))
    array = xr.DataArray(values, {"age": ("age", [0, 1, 3, 9, 20], {"units": "days"})}, ["age", "variable", "trial"])
    series = to_series(array)
    assert series.time_unit == "d" and series.names == ("x1", "x2") and series.t[:5].tolist() == [0, 1, 3, 9, 20]
    assert np.array_equal(series.x[series.trials()[2]], values[:, :, 2])
    assert len(to_series(array.rename(trial="tank"), trial="tank").trials()) == 3
    assert to_series(xr.DataArray(X), t=0.5).names == ("x1", "x2")
