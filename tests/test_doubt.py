"""Checks, probabilities, forecasts, trackers and intervals, against known truths."""

import pickle
import re

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

import pwl_nb as pwl
from pwl_nb.display.report import report_html
from pwl_nb.systems.examples import agreement, clocked, sprung_mass, voronoi

pytestmark = pytest.mark.filterwarnings("ignore::pwl_nb.systems.series.Notice")


@pytest.fixture(scope="module")
def mass():
    return pwl.identify(sprung_mass(late=2)[0], 2, order=2, delay=0.1)


def failed(fit):
    return set(fit.check().query("not passed").test)


def test_right_fits_pass_and_print_no_check(mass, tank_fit):
    e = voronoi(1, n_modes=3, noise=0.03)
    for fit in mass, tank_fit, pwl.identify(e.x, 3, dx=e.dx):
        assert list(fit.check()) == ["test", "passed", "finding"] and failed(fit) == set()
        assert str(fit).startswith("Piecewise linear model")


def test_a_failed_check_stands_first_everywhere_and_a_name_stays_text():
    series = sprung_mass()[0]
    fit = pwl.identify(series.x, 1, t=series.t, u=series.u, names=["<b>y"])
    assert {"residuals in time", "one more mode"} <= failed(fit) and str(fit).startswith("This fit fails")
    for page in fit._repr_html_(), report_html(fit):
        assert page.index("This fit fails") < page.index("Piecewise linear model") and "<b>y" not in page
    assert "This fit fails" in (page := report_html(fit))[: page.index("<h2>")]


def test_a_spare_mode_a_missing_one_and_a_bound_are_each_named():
    e = clocked(0, n_states=2, n_samples=1800, noise=0.03)
    assert "modes differ" in failed(pwl.identify(e.x, 4, t=e.t, trial=e.trial))
    assert {"one more mode", "end of search"} <= failed(pwl.identify(e.x, t=e.t, trial=e.trial, max_modes=2))


def test_probabilities_follow_the_rows_as_they_were_given():
    e = clocked(0, n_modes=2, n_states=2, n_samples=1200, noise=0.2)
    rows = np.random.default_rng(0).permutation(1200)[:1000]
    fit = pwl.identify(e.x[rows], 2, t=e.t[rows], trial=e.trial[rows])
    assert (
        np.allclose(fit.probabilities.sum(axis=1), 1) and np.mean(fit.probabilities.argmax(axis=1) == fit.labels) > 0.97
    )
    assert (
        abs(fit.probabilities.max(axis=1).mean() - agreement(fit.probabilities.argmax(axis=1), e.labels[rows])) < 0.03
    )


@pytest.mark.parametrize("level", [0.5, 0.9])
def test_the_forecast_of_an_autoregression_is_the_textbook_s_at_uneven_times(level):
    y = 100 + signal.lfilter([5], [1, -0.9], np.random.default_rng(0).normal(size=20_000))
    fit, h = pwl.identify(y, 1, t=2.0), np.array([1, 5, 20])
    ahead, rest = fit.forecast([130], 3, t=[0, 2, 10, 40], level=level), -fit.a.item() / fit.A.item()
    reach = 5 * np.sqrt((1 - 0.81**h) / 0.19) * stats.norm.ppf((1 + level) / 2)
    assert ahead.t.tolist() == [2, 10, 40] and np.allclose(
        ahead.mean[:, 0], rest + (130 - rest) * np.exp(2 * fit.A.item() * h), atol=0.02
    )
    assert np.allclose((ahead.high - ahead.low)[:, 0] / 2, reach, rtol=0.1)


def test_a_forecast_foresees_the_switches_that_the_state_decides(mass):
    new, truth = sprung_mass(5, rows=300, late=2)
    ahead = mass.forecast(new.x[:60], 240, u=new.u)
    assert agreement(ahead.probabilities.argmax(axis=1), truth[60:]) > 0.9
    assert np.allclose(ahead.low, mass.forecast(new.x[:60], 240, t=new.t, u=new.u).low)


def test_a_tracker_rides_out_gaps_an_outlier_and_a_refused_row(mass):
    (new, truth), rng = sprung_mass(5, rows=600, late=2), np.random.default_rng(0)
    x, rows = np.where(rng.random((600, 1)) < 0.1, np.nan, new.x), np.flatnonzero(np.arange(600) % 17 != 5)
    x[300], tracker, twin, modes = 40, mass.tracker(), mass.tracker(), []
    for k in rows:
        with pytest.raises(ValueError, match="not finite"):
            tracker.update([np.inf], t=new.t[k], u=new.u[k])
        modes.append(tracker.update(x[k], t=new.t[k], u=new.u[k]))
        assert np.array_equal(modes[-1], twin.update(x[k], t=new.t[k], u=new.u[k]))
    assert agreement(np.argmax(modes, axis=1)[1:], truth[rows[1:] - 1]) > 0.92
    assert np.isclose(tracker.update([0.0], t=1e6, u=0).sum(), 1)


def test_tables_are_taken_by_name_and_timestamps_as_seconds(tank):
    table = tank(0, 500)[0]
    table["when"] = pd.Timestamp("2024-05-01") + pd.to_timedelta(np.arange(500), "s")
    fit = pwl.identify(table, 2, t="when", u="pump")
    ahead = fit.forecast(table[["basin", "level"]][:40], 10, t=table.when[:50], u=table[:50])
    assert np.array_equal(ahead.mean, fit.forecast(fit.series.x[:40], 10, u=fit.series.u[:50]).mean)
    stamped, plain = fit.tracker(), fit.tracker()
    for k, row in table[:20].iterrows():
        assert np.allclose(stamped.update(row, t=row.when, u=row), plain.update(fit.series.x[k], u=row.pump))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"horizon": 0}, "horizon is 0"),
        ({"level": 90}, "level is 90"),
        ({"x": np.zeros((5, 2))}, "x has shape"),
        ({"x": [np.nan] * 5}, "no measurement"),
        ({"x": pd.DataFrame({"speed": np.zeros(5)})}, "has the columns"),
        ({"u": None}, "Pass u, with 8 rows"),
        ({"u": np.zeros(5)}, "needs 8"),
        ({"u": np.full(8, np.nan)}, "not finite"),
        ({"t": np.arange(5)}, "8 rising times"),
        ({"t": -1}, "positive step"),
        ({"t": "soon"}, "finite numbers"),
        ({"t": 50}, "Check its unit"),
    ],
)
def test_a_bad_request_for_a_forecast_is_refused(mass, change, message):
    with pytest.raises(ValueError, match=message):
        mass.forecast(**({"x": np.zeros(5), "horizon": 3, "u": np.zeros(8)} | change))


def test_a_tracker_refuses_time_that_runs_back_and_a_scattered_fit(mass):
    tracker, e = mass.tracker(), voronoi(0, n_modes=2, n_samples=400)
    tracker.update(0.0, t=1.0, u=0.0)
    with pytest.raises(ValueError, match="not after"):
        tracker.update(0.0, t=1.0, u=0.0)
    with pytest.raises(ValueError, match="scattered"):
        pwl.identify(e.x, 2, dx=e.dx).tracker()


def test_a_saved_or_pickled_fit_doubts_as_the_original_does(mass, tmp_path):
    mass.save(tmp_path / "mass.json")
    for back in pwl.load(tmp_path / "mass.json"), pickle.loads(pickle.dumps(mass)):
        assert back.structure == mass.structure and back.check().equals(mass.check())
        assert np.array_equal(back.probabilities, mass.probabilities)


@pytest.mark.parametrize(("rate", "determined"), [(60, True), (2000, False)])
def test_a_rate_that_the_samples_only_bound_is_undetermined(rate, determined):
    rng, t = np.random.default_rng(0), 0.02 * np.arange(2000)
    u, A = np.repeat(rng.uniform(-1, 1, 100), 20), np.array([[-0.5, 1], [-rate / 3, -rate]])
    x = signal.lsim((A, [[0], [rate]], np.eye(2), [[0], [0]]), u, t, interp=False)[1]
    edges = pwl.identify(x + 0.03 * x.std(axis=0) * rng.normal(size=x.shape), 1, t=t, u=u).network()
    assert edges.groupby("target").determined.all().tolist() == [True, determined]


def test_open_coefficients_in_many_modes_get_one_warning():
    truth, rng = np.arange(600) // 100 % 3, np.random.default_rng(0)
    fit = pwl.identify(rng.normal(5.0 * truth), 3, t=1.0, u=truth**2, labels=truth)
    assert len(notes := [note for note in fit.notes if "undetermined" in note]) == 1
    assert re.match(r"In modes 0, 1 and 2", notes[0])


def test_a_fit_with_derivatives_and_an_input_can_be_checked():
    e = clocked(0, n_modes=2, n_samples=300)
    found = pwl.identify(e.x, 2, t=e.t, dx=e.dx, u=np.sin(e.t), trial=e.trial)
    assert str(found).count("dx1/dt = ") == 2
