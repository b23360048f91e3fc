"""Stating a structure and finding one: dwell, delay, hold, form and `discover`."""

from dataclasses import FrozenInstanceError, asdict

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

import pwl_nb as pwl
from pwl_nb.systems.examples import agreement, clocked, sprung_mass, voronoi
from pwl_nb.systems.inputs import acting, ramps
from pwl_nb.systems.series import Notice

pytestmark = pytest.mark.filterwarnings("ignore::pwl_nb.systems.series.Notice")


def lagged(delay, hold, noise=0.002, seed=0, rows=600):
    """dx/dt = -2 x + 3 u(t - delay) by SciPy, on a grid twenty times finer than the step of 0.1."""
    rng, t, fine = np.random.default_rng(seed), 0.1 * np.arange(rows), np.arange(20 * rows)
    u, late = np.r_[np.zeros(10), rng.normal(size=rows - 10)], (fine - round(delay / 0.005)).clip(0)
    felt = u[late // 20] if hold == "constant" else np.interp(late / 20, np.arange(rows), u)
    x = signal.lsim(([3], [1, 2]), felt, 0.005 * fine, interp=hold == "linear")[1][::20]
    return x + noise * rng.normal(size=rows), t, u, x


@pytest.mark.parametrize("hold", ["constant", "linear"])
@pytest.mark.parametrize("delay", [0.0, 0.3, 0.35])
def test_a_stated_timing_gives_the_true_equation_run_and_forecast(delay, hold):
    y, t, u, x = lagged(delay, hold)
    fit = pwl.identify(y, 1, t=t, u=u, delay=delay, hold=hold)
    assert np.allclose([fit.A.item(), fit.B.item()], [-2, 3], rtol=0.01)
    assert np.abs(fit.simulate([0], t, u)[:, 0] - x).max() < 0.01
    assert np.abs(fit.forecast(y[:50], 50, t=t[:100], u=u[:100]).mean[:, 0] - x[50:100]).max() < 0.01
    assert fit.score(y, t=t, u=u) > 4


@pytest.mark.parametrize(("delay", "hold"), [(0, "constant"), (0, "linear"), (0.7, "constant"), (0.25, "constant")])
def test_discover_finds_the_timing(delay, hold):
    y, t, u, _ = lagged(delay, hold)
    found = pwl.discover(y, t=t, u=u, n_modes=1, order=1).structure
    assert (found.delay, found.hold) == (pytest.approx(delay), hold)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.integers(0, 999), st.floats(0, 4), st.sampled_from(["constant", "linear"]))
def test_the_line_of_each_uneven_step_has_the_mean_of_the_acting_input(seed, delay, hold):
    rng, first = np.random.default_rng(seed), np.arange(12) % 6 == 0
    u, step = rng.normal(size=(12, 2)), rng.uniform(0.5, 1.5, 12)
    t, (start, slope) = step.cumsum() - step, ramps(u, step, first, delay, hold)
    at = (t[:, None] + step[:, None] * (np.arange(2000) + 0.5) / 2000).ravel()
    fine = acting(t, u, first, at - delay, np.repeat(np.arange(12) // 6, 2000), hold)[0]
    assert np.allclose(start + slope * step[:, None] / 2, fine.reshape(12, 2000, 2).mean(axis=1), atol=5e-3)


def test_discover_finds_modes_order_and_delay_and_identify_repeats_the_fit():
    series, truth = sprung_mass(3, late=3)
    fit = pwl.discover(series, max_modes=3)
    assert (fit.n_modes, fit.order, fit.structure.delay) == (2, 2, pytest.approx(0.15))
    assert agreement(fit.labels, truth) > 0.95 and np.allclose(sorted(fit.A[:, 1, 0]), [-12, -3], rtol=0.05)
    assert list(fit.candidates)[:7] == ["n_modes", "order", "dwell", "delay", "hold", "discrete", "form"]
    assert fit.candidates.query("chosen").order.tolist() == [2] and "2 modes with order 2" in fit.explanation
    stated = {key: value for key, value in asdict(fit.structure).items() if key not in ("discrete", "latent", "sparse")}
    again = pwl.identify(series, **stated)
    assert again.structure == fit.structure and np.allclose(again.A, fit.A, atol=0.2) and again.explanation == ""
    assert fit.C.tolist() == [[1, 0]] and fit.c.tolist() == [0]
    with pytest.raises(FrozenInstanceError):
        fit.structure.order = 1
    with pytest.warns(Notice, match="holds no delay"):
        fit.state_space(0)


def test_inputs_from_before_a_trial_invent_no_mode_and_bias_nothing():
    y, _, u, _ = lagged(1.0, "constant", rows=1200)
    cut = {"x": y[100:], "t": 0.1, "u": u[100:], "trial": np.arange(1100) // 100}
    for fit in pwl.identify(**cut, delay=1.0, max_modes=3), pwl.discover(**cut, order=1, max_modes=3):
        assert (fit.n_modes, fit.structure.delay, len(fit.labels)) == (1, pytest.approx(1), 1100)
        assert np.allclose([fit.A.item(), fit.B.item()], [-2, 3], rtol=0.002) and fit.check()["passed"].all()


def test_what_is_given_is_not_sought_and_workers_change_nothing():
    e = clocked(1, n_modes=2, n_states=2, n_samples=900, noise=0.05, length=300)
    one, two = (pwl.discover(e.x, t=e.t, trial=e.trial, order=1, dwell=None, n_jobs=n) for n in (1, 2))
    assert one.n_modes == 2 and "order" not in one.candidates and "dwell" not in one.candidates
    assert np.array_equal(one.A, two.A) and one.candidates.equals(two.candidates)
    with pytest.raises(TypeError, match="'modes'"):
        pwl.discover(e.x, t=e.t, modes=2)


def test_discover_keeps_the_user_s_labels_and_copes_with_scattered_samples():
    e = voronoi(0, n_modes=2, n_samples=400, noise=0.02)
    assert pwl.discover(e.x, dx=e.dx).structure == pwl.identify(e.x, 2, dx=e.dx).structure
    assert np.mean(pwl.discover(e.x, t=e.t, dx=e.dx, trial=e.trial, labels=1 - e.labels).labels != e.labels) > 0.98


@pytest.mark.parametrize(("level", "spread"), [(2, 1), (0, 3)])
def test_regimes_may_differ_in_their_level_or_their_noise_alone(level, spread):
    truth = np.arange(600) // 75 % 2
    y = np.random.default_rng(0).normal(level * truth, spread**truth)
    fit = pwl.discover(y, t=1.0, max_modes=3)
    assert (fit.n_modes, fit.structure.form) == (2, "level") and agreement(fit.labels, truth) > 0.93
    assert not fit.network().determined.any() and "x1 = " in str(fit) and "dx1/dt" not in str(fit)
    assert np.allclose(fit.summary()["equilibrium x1"], [0, level], atol=0.35)


def test_white_noise_has_one_mode():
    assert pwl.discover(np.random.default_rng(0).normal(size=(400, 2)), t=1.0).n_modes == 1


def test_a_time_scale_finds_the_bends_of_a_trend():
    truth = np.arange(300) // 100 % 2
    y = np.cumsum(0.1 - 0.25 * truth) + np.random.default_rng(0).normal(size=300)
    fit = pwl.discover(y, t=1.0, dwell=100, n_modes=2)
    assert agreement(fit.labels, truth) > 0.95 and fit.structure.dwell == 100
    assert np.allclose(pwl.identify(y, 2, t=1.0, dwell=100, form="trend").a.ravel(), [0.1, -0.15], atol=0.02)


@pytest.mark.parametrize("form", ["level", "trend", "output error"])
def test_a_form_holds_on_a_recording_that_is_longer_than_the_excerpt(form):
    truth = np.arange(40_000) // 400 % 2
    y = np.random.default_rng(0).normal(np.cumsum(0.1 - 0.2 * truth) if form == "trend" else 4.0 * truth)
    fit = pwl.identify(y, 2, t=1.0, form=form)
    assert agreement(fit.labels, truth) > 0.95
    assert form == "output error" or np.allclose(fit.A, 0 if form == "trend" else -7)


def test_a_hidden_state_of_order_three_does_not_collapse():
    rng, truth, x, y = np.random.default_rng(0), np.arange(3000) // 250 % 2, np.zeros(3), []
    u, rows = np.repeat(rng.uniform(-2, 2, 120), 25), np.array([[-4, -5, -2], [-9, -7, -2.5]])
    plants = [(np.vstack([np.eye(3)[1:], row]), np.array([[0], [0], [-row[0]]]), np.eye(3), 0) for row in rows]
    steps = [signal.cont2discrete(plant, 0.05)[:2] for plant in plants]
    for q, force in zip(truth, u):
        y.append(x[0] + 0.02 * rng.normal())
        x = steps[q][0] @ x + steps[q][1][:, 0] * force
    fit = pwl.identify(np.array(y), 2, t=0.05, u=u, order=3)
    assert agreement(fit.labels, truth) > 0.93 and np.allclose(fit.A[np.argsort(-fit.A[:, 2, 0]), 2], rows, rtol=0.1)


@pytest.mark.parametrize("fitter", [pwl.identify, pwl.discover])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dwell": 0}, "dwell is 0"),
        ({"dwell": "long"}, "dwell is 'long'"),
        ({"dwell": np.nan}, "dwell is nan"),
        ({"dwell": 0.01}, "less than the step"),
        ({"dwell": 1, "switch_cost": 3}, "one of them"),
        ({"delay": -0.1}, "delay is -0.1"),
        ({"delay": True}, "delay is True"),
        ({"delay": None}, "delay is None"),
        ({"delay": 1e3}, "no trial lasts"),
        ({"delay": 0.1, "u": None}, "no inputs"),
        ({"hold": "cubic"}, "'constant' or 'linear'"),
        ({"hold": "linear", "u": None}, "no inputs"),
        ({"form": 2}, "form is 2"),
        ({"form": "level", "order": 2}, "no use for"),
        ({"dwell": 1, "t": None, "dx": np.arange(50.0)}, "no times"),
    ],
)
def test_a_bad_option_is_refused_by_name(fitter, options, message):
    y, t, u, _ = lagged(0, "constant", rows=50)
    with pytest.raises(ValueError, match=message):
        fitter(y, **({"t": t, "u": u} | options))
