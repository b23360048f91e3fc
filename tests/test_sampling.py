"""Recordings whose times or inputs are awkward: bursts, time courses, random steps, and too little excitation."""

import warnings
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.linalg import expm, solve_continuous_lyapunov

import pwl_nb as pwl
from pwl_nb.systems.examples import agreement
from pwl_nb.systems.series import MAX_MODES, Notice

pytestmark = pytest.mark.filterwarnings("ignore::pwl_nb.systems.series.Notice")

# The rows [A a B] of two modes.
SPIRALS = np.array([[[-0.2, -1.6, 0.5, 1.0], [1.4, -0.3, -0.4, 0.0]], [[-0.9, 0.8, -0.6, 0.0], [-1.1, -0.2, 0.9, 1.5]]])
SPRINGS = np.array([[[0, 1, 0, 0], [-2.0, -0.4, 1.5, 1.0]], [[0, 1, 0, 0], [-8.0, -0.8, -4.0, 3.0]]])
COURSE = np.array([0, 5, 10, 20, 30, 45, 60, 90, 120, 180, 240]) / 40


def bursts(size, quick, pause, span=10.0):
    return lambda _: np.cumsum(np.tile([pause] + [quick] * (size - 1), round(span / (pause + (size - 1) * quick))))


def at_random(mean, span=10.0):
    return lambda rng: np.cumsum(rng.exponential(mean, round(span / mean)))


def evenly(step, span=10.0):
    return lambda _: np.arange(0, span, step)


def record(times, modes=SPIRALS, trials=6, dwell=2.3, noise=0.02, shake=0.0, driven=False, order=1, seed=0):
    """Exact samples at `times(rng)`. The modes take turns on a clock of their own, which ticks between samples."""
    rng, parts, G = np.random.default_rng(seed), [], np.pad(modes, ((0, 0), (0, 2), (0, 0)))
    spread = [solve_continuous_lyapunov(A, -np.eye(2)) for A in modes[:, :, :2]]
    for trial in range(trials):
        t = times(rng)
        grid = np.union1d(t, np.arange(t[0] + dwell * rng.uniform(0.5, 1), t[-1], dwell))
        labels = (np.cumsum(~np.isin(grid, t)) + trial) % len(modes)
        u = driven * rng.normal(size=int(t[-1]) + 1)[t.astype(int)][np.searchsorted(t, grid, "right") - 1]
        x = [rng.uniform(-1.5, 1.5, 2)]
        for F, q, push in zip(expm(G[labels[:-1]] * np.diff(grid)[:, None, None])[:, :2], labels, u):
            root = np.linalg.cholesky(spread[q] - F[:, :2] @ spread[q] @ F[:, :2].T + 1e-14 * np.eye(2))
            x.append(F @ [*x[-1], 1, push] + shake * root @ rng.normal(size=2))
        parts.append([one[np.isin(grid, t)] for one in (grid, np.array(x), u, labels, np.full(len(grid), trial))])
    t, x, u, labels, trial = map(np.concatenate, zip(*parts))
    y = (x + noise * x.std(axis=0) * rng.normal(size=x.shape))[:, : 2 // order]
    given = {"t": t, "trial": trial} | ({"u": u} if driven else {})
    return SimpleNamespace(y=y, given=given, labels=labels, modes=modes, order=order)


def fitted(e):
    return pwl.identify(e.y, len(e.modes), order=e.order, **e.given)


def error(e, fit):
    """The relative error of [A a] in the mode that is found worst."""
    true, found = e.modes[:, None, :, :3], np.dstack([fit.A, fit.a])
    return (np.linalg.norm(true - found, axis=(2, 3)) / np.linalg.norm(true, axis=(2, 3))).min(axis=1).max()


def noted(fit, words):
    return sum(words in note for note in fit.notes)


FOURS = bursts(4, 0.002, 0.15)
SAMPLINGS = {
    "pairs": dict(times=bursts(2, 1e-6, 0.15)),
    "fours": dict(times=FOURS),
    "loose tens": dict(times=bursts(10, 0.006, 0.2)),
    "forties": dict(times=bursts(40, 1e-4, 0.2), trials=3),
    "bursts of any size": dict(times=lambda rng: np.cumsum(rng.choice([1e-3, 2e-3, 5e-4, 0.2], 200))),
    "bursts with an input": dict(times=FOURS, driven=True),
    "bursts with process noise": dict(times=FOURS, shake=0.05),
    "bursts of a position": dict(times=FOURS, modes=SPRINGS, order=2),
    "random": dict(times=at_random(0.08)),
    "random, of a position": dict(times=at_random(0.06), modes=SPRINGS, order=2, driven=True),
    "time course": dict(times=lambda _: COURSE, trials=24, dwell=99),
    "doubling": dict(times=lambda _: np.r_[0, 2.0 ** np.arange(-10, 3)], trials=24, dwell=99),
    "five decades": dict(times=lambda _: np.geomspace(1e-4, 10, 30), trials=16, dwell=99),
    "decades of a position": dict(
        times=lambda _: np.geomspace(1e-3, 4, 30), modes=SPRINGS, order=2, trials=16, dwell=99
    ),
}


@pytest.mark.parametrize("name", SAMPLINGS)
def test_uneven_samples_give_the_modes(name):
    fit = fitted(e := record(**SAMPLINGS[name]))
    assert error(e, fit) < (0.06 if "process" in name else 0.03) and agreement(fit.labels, e.labels) > 0.94
    assert fit.explained > 0.8 and fit.estimate.determined.all() and not noted(fit, "bursts")


def test_bursts_may_be_written_as_empty_rows():
    e = record(evenly(0.005), trials=3)
    e.y[np.arange(len(e.y)) % 40 >= 4] = np.nan
    assert error(e, fitted(e)) < 0.03


def test_the_structure_is_found_from_bursts():
    e = record(FOURS, trials=4)
    fit = pwl.discover(e.y, **e.given)
    assert fit.structure == pwl.Structure(2) and error(e, fit) < 0.03


@pytest.mark.parametrize(("learned", "read"), [(FOURS, FOURS), (evenly(0.1), FOURS), (FOURS, at_random(0.05))])
def test_a_fit_reads_a_recording_with_other_times(learned, read):
    fit, new = fitted(record(learned)), record(read, trials=2, seed=1)
    assert agreement(fit.segment(new.y, **new.given), new.labels) > 0.95


def test_a_switch_is_seldom_put_within_a_burst():
    fit = fitted(e := record(FOURS))
    within = np.abs(np.diff(e.given["t"])) < 0.01
    assert np.abs(np.diff(fit.probabilities[:, 0]))[within].sum() < 0.15 * np.count_nonzero(np.diff(e.labels))


def test_trials_with_silences_between_them_are_no_bursts():
    e = record(evenly(0.05, span=1.0), trials=40, dwell=99)
    apart = pwl.identify(e.y, 2, t=e.given["t"] + 500 * e.given["trial"])
    assert np.allclose(apart.A, fitted(e).A, atol=0.01) and not apart.notes


@pytest.mark.parametrize("times", [bursts(5, 1e-4, 9.0, span=400), bursts(12, 1e-4, 0.5, span=3)])
def test_bursts_that_cannot_follow_the_motion_are_told_of(times):
    assert noted(fitted(record(times, SPIRALS[:1], trials=1, shake=0.5)), "bursts") == 1


@pytest.mark.parametrize("options", [{}, {"driven": True}, {"modes": SPRINGS, "order": 2}])
def test_random_steps_explain_as_much_as_even_ones(options):
    even, uneven = (fitted(record(times, **options)) for times in (evenly(0.05), at_random(0.05)))
    assert even.explained - 0.1 < uneven.explained < 1
    assert (uneven.estimate.mode_explained > even.estimate.mode_explained.min() - 0.2).all()


@pytest.mark.parametrize(("modes", "order"), [(SPIRALS, 1), (SPRINGS, 2)])
def test_a_true_model_explains_all_of_a_coarse_time_course(modes, order):
    assert fitted(record(lambda _: COURSE, modes[:1], dwell=99, noise=0, order=order)).explained > 0.995


PLANT, TANKS = np.array([[0, 1], [-2.0, -1.0]]), np.array([[-1, 0.5, 0], [1, -0.5, 0], [0.5, 0, -0.7]])
STEPS = np.repeat(np.random.default_rng(5).normal(size=40), 30)


def driven(control, A=PLANT, B=(0, 1), start=0.0, shake=0.0, noise=0.01, seed=0, order=1):
    """The fit of 1200 samples under the input `control(k, x)`, once 400 steps have passed if `start` is None."""
    rng, n, rows = np.random.default_rng(seed), len(A), []
    F, x = expm(0.1 * np.pad(np.c_[A, B], ((0, 1), (0, 0))))[:n], np.zeros(n) + (0 if start is None else start)
    for k in range(-400 * (start is None), 1200):
        rows.append(np.r_[x, control(k, x)])
        x = F @ rows[-1] + shake * rng.normal(size=n)
    x, u = np.hsplit(np.array(rows[-1200:]), [n])
    y = (x + noise * rng.normal(size=x.shape))[:, : n // order]
    return pwl.identify(y, 1, t=0.1, u=u if np.ptp(u) else None, order=order)


UNEXCITED = {
    "one sine": dict(control=lambda k, _: np.sin(0.06 * k), start=None),
    "one sine in much noise": dict(control=lambda k, _: np.sin(0.02 * k), start=None, noise=0.1),
    "one sine and a position": dict(control=lambda k, _: np.sin(0.06 * k), start=None, noise=0.05, order=2),
    "feedback": dict(control=lambda _, x: -x @ [1.0, 0.6], shake=0.1),
    "at rest": dict(control=lambda *_: 1.0, start=None),
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", UNEXCITED)
def test_regressors_that_are_collinear_within_the_noise_are_undetermined(name, seed):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", Notice)
        fit = driven(**UNEXCITED[name], seed=seed)
    assert not fit.estimate.determined[0, -1].any()
    assert sum("undetermined" in str(one.message) for one in caught) == 1


def test_a_conserved_sum_leaves_open_only_its_own_terms():
    fit = driven(lambda k, _: STEPS[k], TANKS, (1, -1, 0))
    assert fit.estimate.determined[0].tolist() == [[False, False, True]] * 3


EXCITED = {
    "two sines": dict(control=lambda k, _: np.sin(0.06 * k) + np.sin(0.2 * k), start=None, noise=0.1),
    "one sine and a transient": dict(control=lambda k, _: np.sin(0.06 * k), start=1.0),
    "feedback with a set point": dict(control=lambda k, x: STEPS[k] - x @ [1.0, 0.6]),
    "steps in much noise": dict(control=lambda k, _: STEPS[k], noise=0.3),
    "steps and a position": dict(control=lambda k, _: STEPS[k], noise=0.2, order=2),
}


@pytest.mark.parametrize("name", EXCITED)
def test_excited_entries_stay_determined(name):
    fit = driven(**EXCITED[name])
    assert fit.estimate.determined.all() and not noted(fit, "undetermined")
    assert (np.abs(fit.A[0] - PLANT) <= 4 * np.sqrt(fit.estimate.covariance[0, 0]) + 1e-9).all()


@pytest.mark.parametrize("fitter", [pwl.identify, pwl.discover])
@pytest.mark.parametrize(
    ("kinds", "columns", "options", "limit"),
    [
        (5, 2, {"max_modes": 4}, "max_modes is 4"),
        (5, 2, {"max_modes": 4, "sparse": True}, "max_modes is 4"),
        (5, 6, {"max_modes": 4, "latent": 2}, "max_modes is 4"),
        (5, 2, {"n_modes": 3}, "n_modes is 3"),
        (MAX_MODES + 1, 2, {}, f"is {MAX_MODES}"),
    ],
)
def test_labels_lift_no_limit(fitter, kinds, columns, options, limit):
    x = np.random.default_rng(0).normal(size=(400, columns)).cumsum(axis=0)
    with pytest.raises(ValueError, match=f"labels names {kinds} modes.*{limit}"):
        fitter(x, t=1.0, labels=np.arange(400) * kinds // 400, **options)


def test_labels_may_reach_the_limit():
    e = record(evenly(0.1), trials=3)
    assert pwl.identify(e.y, labels=e.labels, max_modes=2, **e.given).n_modes == 2
    assert pwl.identify(e.y, 2, labels=e.labels, max_modes=1, **e.given).n_modes == 2  # the cap is for a search
