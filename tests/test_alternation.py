"""Algorithm 3 and Example 1."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pwl_nb.identification.alternation import alternate
from pwl_nb.identification.identifiability import undetermined
from pwl_nb.systems import Notice
from pwl_nb.systems.examples import mode_errors, voronoi

quick = settings(derandomize=True, deadline=None, max_examples=60)
seeds = st.integers(0, 10**6)


@pytest.mark.filterwarnings("ignore::pwl_nb.systems.Notice")
@quick
@given(seeds, st.integers(1, 6), st.integers(1, 4), st.integers(6, 60), st.booleans())
def test_the_error_never_rises_and_is_the_error_of_the_result(seed, K, n, M, repeats):
    x, dx = np.random.default_rng(seed).normal(size=(2, M, n))
    x = x.round() if repeats else x
    result = alternate(x, dx, K, seed=seed)
    assert (np.diff(result.history) <= 1e-12).all() and result.stop != "max_iterations"
    fitted = np.einsum("mij,mj->mi", result.A[result.labels], x) + result.a[result.labels]
    assert result.error == pytest.approx(np.sum((dx - fitted) ** 2) / M, abs=1e-12)
    assert list(dict.fromkeys(result.labels)) == list(range(result.labels.max() + 1))


def test_one_mode_is_ordinary_least_squares():
    x, dx = np.random.default_rng(0).normal(size=(2, 50, 3))
    result = alternate(x, dx, 1)
    assert np.allclose(np.c_[result.A[0], result.a[0]], np.linalg.lstsq(np.c_[x, np.ones(50)], dx)[0].T)


@pytest.mark.filterwarnings("ignore:The .* lie in a hyperplane")  # a stuck start may starve a mode
def test_some_start_recovers_each_clean_system():
    for e in map(voronoi, range(4)):
        best = min((alternate(e.x, e.dx, 5, seed=seed) for seed in range(12)), key=lambda run: run.error)
        assert best.stop == "tolerance" and mode_errors(e, best.A, best.a).max() < 1e-10


def test_the_labels_ignore_a_common_unit_and_an_offset():
    e = voronoi(2, noise=0.05)
    assert np.array_equal(alternate(e.x, e.dx, 5).labels, alternate(1e-9 * (e.x + 1e3), 1e-12 * e.dx, 5).labels)


def test_each_stop_is_named():
    e = voronoi(2, noise=0.05)
    assert alternate(e.x, e.dx, 5).stop == "labels repeated"
    assert alternate(e.x, e.dx, 5, tolerance=1e3).stop == "tolerance"
    cut = alternate(e.x, e.dx, 5, max_iterations=2)
    assert cut.stop == "max_iterations" and len(cut.history) == 2


def test_a_lost_mode_is_put_back_to_work():
    e = voronoi(2, n_modes=2)
    result = alternate(e.x, e.dx, 2, start=(e.A, e.a + [[0], [1e6]]))
    assert mode_errors(e, result.A, result.a).max() < 1e-10


def test_a_mode_that_is_not_needed_is_announced():
    x = np.arange(9.0)
    with pytest.warns(Notice, match="Mode 1 has no samples"):
        alternate(x, -x, 2, start=([[[-1]], [[0]]], [[0], [99]]))


def test_example_1_warns():
    with pytest.warns(Notice, match="do not determine the effect of x1, the effect of x2"):
        assert alternate(np.tile([1.0, 0], (9, 1)), np.zeros((9, 2)), 1).error == 0


@quick
@given(seeds, st.integers(1, 5), st.integers(0, 8))
def test_few_samples_leave_the_rest_undetermined(seed, n, M):
    rng = np.random.default_rng(seed)
    x = (rng.normal(size=(M, n)) + 10 ** rng.uniform(0, 6, n)) * 10 ** rng.uniform(-9, 9, n)
    V, r = undetermined(x), np.c_[x, np.ones(M)]
    assert len(V) == max(n + 1 - M, 0) and (np.abs(r @ V.T) <= 1e-7 * np.abs(r) @ np.abs(V.T)).all()


def test_only_the_columns_in_a_relation_are_undetermined():
    u, v = np.random.default_rng(0).normal(size=(2, 40))
    assert undetermined(np.c_[u, 1e-12 * v, 3 * u]).any(axis=0).tolist() == [True, False, True, False]
    assert undetermined(np.c_[u, np.full(40, 1e-12)]).any(axis=0).tolist() == [False, True, True]
    assert undetermined(np.c_[u + 1e10, v, u]).any(axis=0).tolist() == [True, False, True, True]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"dx": None}, "needs measured derivatives"),
        ({"dx": np.ones((9, 3))}, r"dx has shape \(9, 3\)"),
        ({"x": np.full((9, 2), np.nan)}, "NaN"),
        ({"x": [[1, 2], [3]]}, "x must be a rectangular"),
        ({"x": np.ma.masked_equal(np.arange(9), 4), "dx": np.ones(9)}, "masked"),
        ({"dx": np.full((9, 2), 1e160)}, "Change the units"),
        ({"dx": np.full((9, 2), 1e-170)}, "Change the units"),
        ({"seed": 1.5}, "seed is 1.5"),
        ({"n_modes": 0}, "n_modes is 0"),
        ({"n_modes": "auto"}, "whole number"),
        ({"n_modes": 10}, "at least one row each"),
        ({"max_iterations": 0}, "max_iterations"),
        ({"tolerance": -1}, "tolerance"),
        ({"start": (np.ones((1, 2, 2)), np.ones((1, 2)))}, "start's A"),
    ],
)
def test_bad_input_is_refused(change, words):
    with pytest.raises(ValueError, match=words):
        alternate(**{"x": np.ones((9, 2)), "dx": np.ones((9, 2)), "n_modes": 2} | change)
