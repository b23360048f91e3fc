"""The options of `identify`, and recordings that hold little or nothing."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from joblib import parallel_config

import pwl_nb as pwl
from pwl_nb.estimation import driver, multi_start
from pwl_nb.estimation.multi_start import Search
from pwl_nb.estimation.objective import Objective
from pwl_nb.estimation.refinement import refine
from pwl_nb.identification.weak_form import weak_forms
from pwl_nb.systems.examples import agreement, clocked
from pwl_nb.systems.series import as_series
from pwl_nb.systems.track import track_of

pytestmark = pytest.mark.filterwarnings("ignore::pwl_nb.systems.series.Notice", "error::RuntimeWarning")
E = clocked(0, noise=0.02, n_samples=1200, length=1200)


def fit(n_modes=3, **options):
    return pwl.identify(E.x, n_modes, t=E.t, **options)


def dwell_times(labels):
    return np.diff(np.flatnonzero(np.r_[1, np.diff(labels), 1]))


def test_a_minimum_dwell_time_is_kept():
    assert dwell_times(fit().labels)[:-1].min() < 100 <= dwell_times(fit(min_stay=100).labels)[:-1].min()


def test_a_dear_switch_is_not_made():
    assert len(dwell_times(fit(switch_cost=1e9).labels)) == 1 < len(dwell_times(fit(switch_cost=5).labels))


@pytest.mark.parametrize("names", [[2, 0, 1], ["c", "a", "b"], [30.0, 2.0, 10.0]])
def test_given_labels_keep_their_order(names):
    assert np.mean(fit("auto", labels=np.take(names, E.labels)).labels == np.take([2, 0, 1], E.labels)) > 0.99


def test_modes_that_the_labels_leave_out_are_sought():
    assert agreement(fit(labels=np.where(E.labels == 1, 0, -1)).labels, E.labels) > 0.99


def test_auto_stops_at_the_cap_and_says_so():
    found = fit("auto", max_modes=2)
    assert found.n_modes == 2 and any("more would still help" in note for note in found.notes)


def test_workers_do_not_change_the_result():
    with parallel_config("threading"):
        one, three = fit("auto"), fit("auto", n_jobs=3)
    assert np.array_equal(one.A, three.A) and one.candidates.equals(three.candidates)


def test_a_fit_that_is_cut_short_says_so(monkeypatch):
    for module in driver, multi_start:
        monkeypatch.setattr(module, "refine", lambda *args, **named: refine(*args, **named, rounds=0))
    found = fit()
    assert not found.converged and any("did not converge" in note for note in found.notes)


def test_spare_modes_are_reported_empty():
    found = fit(6)
    (note,) = [note for note in found.notes if "no samples" in note]
    assert [int(letter) for letter in note if letter.isdigit()] == sorted(set(range(6)) - set(found.labels))


def test_an_exact_fit_to_a_handful_of_samples_is_not_trusted():
    assert not pwl.identify(E.x[:5], 1, t=1.0).estimate.determined.any()


@pytest.mark.parametrize(
    "option, value",
    [
        *[("n_modes", value) for value in (0, 2.5, "three", True, 51)],
        *[("switch_cost", value) for value in (-1, np.nan, np.inf, "5")],
        *[("labels", value) for value in ([0, 1], np.arange(1200), np.full(1200, -1))],
        *[("order", 0), ("order", 30), ("seed", -1), ("seed", 0.5), ("n_starts", 0), ("min_stay", 0)],
        *[("max_modes", 0), ("n_jobs", 0)],
    ],
)
def test_a_bad_option_is_named(option, value):
    with pytest.raises(ValueError, match=option):
        fit(**{option: value})


def test_too_few_samples_are_refused():
    with pytest.raises(ValueError, match="Too few samples"):
        pwl.identify(E.x[:6], 3, t=1.0)


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(st.integers(0, 10**6), st.integers(4, 150), st.integers(1, 3), st.integers(1, 3), st.sampled_from([1, 1, 2, 5]))
def test_any_recording_gives_a_finite_fit_or_a_refusal(seed, length, width, n_modes, order):
    rng = np.random.default_rng(seed)
    noise = rng.normal(size=(length, width))
    kinds = noise, noise.cumsum(axis=0), noise.round(), 0 * noise, np.exp(noise.cumsum(axis=0)), noise / noise[::-1]
    x = np.where(rng.random(noise.shape) < rng.choice([0, 0.2]), np.nan, kinds[seed % 6])
    x[0] = kinds[seed % 6][0]
    t = rng.exponential(size=length).cumsum() if rng.random() < 0.5 else np.arange(length)
    try:
        found = pwl.identify(x, n_modes, t=t, order=order)
    except ValueError as refusal:
        assert "Too few samples" in str(refusal)
    else:
        assert all(np.isfinite(part).all() for part in (found.A, found.a, found.states, found.estimate.covariance))


def test_the_progress_bar_moves_during_the_first_refinement():
    """That refinement takes most of a wide fit's time, and the bar is drawn only when it moves."""
    track, ticks = track_of(as_series(E.x, t=E.t)), []
    driver.first_fit(Objective(track), Search(weak_forms(track), tick=lambda: ticks.append(1)), 3)
    assert len(ticks) >= 2
