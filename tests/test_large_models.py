"""Dense models of many variables: the gain schedule against the exact filter, and fits that form no Hessian."""

import operator
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pwl_nb as pwl
from pwl_nb.estimation import bootstrap, hessian, long_recordings
from pwl_nb.estimation.kronecker import drawn_scores, rough_uncertainty
from pwl_nb.estimation.uncertainty import uncertainty
from pwl_nb.inference import gain_schedule
from pwl_nb.inference.discretization import draw
from pwl_nb.inference.forward_backward import MixtureFilter, forward_backward
from pwl_nb.inference.kalman_filter import refilter, run_filter
from pwl_nb.inference.segmentation import segment
from pwl_nb.inference.smoother import gradient_of, scores_of, smooth
from pwl_nb.systems.examples import agreement, clocked, mode_errors
from pwl_nb.systems.state_space import Model

seeded = settings(max_examples=8, deadline=None, derandomize=True, database=None)
KINDS = "plain", "hidden states", "derivatives", "gaps", "blank rows", "a slow sensor", "outliers", "uneven", "resets"


def case(kind, seed, level, rows=2600):
    """Two random modes with 16 cells to a row and correlated process noise of this level, a track, and its labels."""
    rng, p = np.random.default_rng(seed), 8 if kind in ("hidden states", "derivatives") else 16
    n, G, eye = 16 if kind == "hidden states" else p, rng.normal(size=(2, p, p)) / np.sqrt(p), np.array([np.eye(p)] * 2)
    A = G - G.mT - 0.3 * eye if n == p else np.dstack([-eye - G @ G.mT, -0.5 * eye])
    switching = -np.log([[0.99, 0.01], [0.01, 0.99], [0.5, 0.5]])
    noises = level * (eye + 0.5), 0.02 * eye, np.full(n, 0.003), np.full(n, 1e-3 * (kind == "resets"))
    model, labels = Model(np.dstack([A, rng.normal(size=(2, p))]), *noises, switching), np.arange(rows) // 90 % 2
    track = draw(model, labels, seed, rates=kind == "derivatives")[0]
    y, chance = track.y, rng.random(track.y.shape)
    y[:, p:n], track.first[1300] = np.nan, True
    y[(chance < 0.05) & (kind == "gaps")], y[(chance < 0.003) & (kind == "outliers")] = np.nan, 9.0
    y[400:700, : 2 * (kind == "gaps")], y[(chance[:, 0] < 0.55) & (kind == "blank rows")] = np.nan, np.nan
    y[np.arange(rows) % 5 > 0, : 2 * (kind == "a slow sensor")] = np.nan
    if kind == "uneven":  # the same steps, each as the excess over another level
        track = replace(track, level=rng.integers(2, size=rows), levels=np.array([0.046, 0.054]))
    return model, track, labels


def exactly(work, *arguments):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(gain_schedule, "WIDE", 10**6)
        return work(*arguments)


@pytest.mark.parametrize("kind", KINDS)
@seeded
@given(seed=st.integers(0, 10**6), level=st.sampled_from([1e-9, 1e-5, 1e-3, 0.1, 1.0]))
def test_a_schedule_changes_the_loss_and_the_states_by_next_to_nothing(kind, seed, level):
    model, track, labels = case(kind, seed, level)
    ours, exact = run_filter(model, track, labels), exactly(run_filter, model, track, labels)
    assert abs(ours.loss - exact.loss) < 2e-3 * np.isfinite(track.y).sum()
    assert np.sqrt(np.mean((ours.whitened - exact.whitened) ** 2)) < 0.07
    assert np.allclose(refilter(ours, track, model.theta).record.errors, ours.record.errors)


@pytest.mark.parametrize("kind", ["plain", "hidden states", "derivatives", "uneven", "resets"])
@pytest.mark.parametrize("level", [1e-9, 1e-3, 1.0])
def test_most_rows_share_their_gains(kind, level):
    model, track, labels = case(kind, 0, level)
    assert len(set(run_filter(model, track, labels).record.entry)) < len(track) / 5


def test_a_full_schedule_falls_back_on_exact_updates(monkeypatch):
    model, track, labels = case("resets", 0, 1e-5)
    monkeypatch.setattr(gain_schedule, "NODES", 6)
    loss, found = exactly(run_filter, model, track, labels).loss, exactly(segment, model, track)
    assert abs(run_filter(model, track, labels).loss - loss) < 1e-3 * track.y.size
    assert np.mean(segment(model, track) == found) > 0.998


@pytest.mark.parametrize("kind", ["plain", "hidden states", "gaps", "outliers"])
@pytest.mark.parametrize("level", [1e-7, 0.3])
def test_labels_and_probabilities_are_those_of_exact_filters(kind, level):
    model, track, _ = case(kind, 1, level)
    assert np.mean(segment(model, track) == exactly(segment, model, track)) > 0.995
    assert np.abs(forward_backward(model, track)[0] - exactly(forward_backward, model, track)[0]).mean() < 0.005


@pytest.mark.parametrize("kind", ["plain", "derivatives", "gaps"])
@pytest.mark.parametrize("level", [1e-3, 1.0])
def test_probes_give_the_expected_sums_of_the_exact_recursion(kind, level):
    model, track, labels = case(kind, 2, level)
    filtered = run_filter(model, track, labels)
    ours, exact = smooth(filtered, track), exactly(smooth, filtered, track)
    assert np.allclose(*(np.einsum("qii->q", one.process_noise[:, 1]) for one in (ours, exact)), rtol=0.06)
    assert np.allclose(ours.measurement_noise[1], exact.measurement_noise[1], rtol=0.06)


def test_a_forecast_starts_from_the_whole_covariance_of_a_scheduled_filter():
    model, track, _ = case("hidden states", 5, 1e-2)
    ours, exact = (run(lambda: MixtureFilter(model, track).read(0, 2000)) for run in (operator.call, exactly))
    P, Q = (one.covariance[np.unravel_index(one.weight.argmax(), one.weight.shape)] for one in (ours, exact))
    assert ours.place[..., 0].flat[ours.weight.argmax()] > 0
    assert np.linalg.norm(P - Q) < 0.1 * np.linalg.norm(Q - np.diag(np.diag(Q)))


def test_threads_share_a_pass_without_changing_it():
    model, track, labels = case("plain", 3, 1e-3, rows=8000)
    filtered = run_filter(model, track, labels)
    assert len(filtered.pieces) == 2
    assert np.allclose(gradient_of(filtered, track), scores_of(filtered, track, [(0, len(track))])[0])


def fitted(e, **options):
    return pwl.identify(e.x, len(e.A), t=e.t, trial=e.trial, progress=False, **options)


@pytest.fixture(scope="module")
def example():
    return clocked(1, n_states=14, n_samples=7200, noise=0.02)


def test_a_fit_forms_no_hessian_until_intervals_are_asked_for(example, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(hessian, "_sensitivities", None)
        fit = fitted(example)
    assert mode_errors(example, fit.A, fit.a).max() < 0.01 and agreement(fit.labels, example.labels) > 0.999
    edges = fit.network()
    assert not np.allclose(fit.estimate.covariance, fit._with_intervals.covariance, rtol=0.01, atol=0)
    assert pickle.loads(pickle.dumps(fitted(example))).network().equals(edges)


@pytest.mark.parametrize("budget", [np.inf, 0], ids=["Hessian", "bootstrap"])
def test_the_intervals_hold_the_truth_and_are_saved(example, budget, monkeypatch, tmp_path):
    monkeypatch.setattr(bootstrap, "PATIENT", budget)
    fit = fitted(example)
    fit.save(tmp_path / "model.json")
    edges, truth = fit.network(), example.A[[np.bincount(example.labels[fit.labels == q]).argmax() for q in range(3)]]
    true = truth[edges["mode"], *(edges[end].map(fit.names.index) for end in ("target", "source"))]
    assert 0.9 < np.mean((edges.low < true) & (true < edges.high)) < 0.99
    assert pwl.load(tmp_path / "model.json").network().equals(edges)


def test_reset_noise_hides_no_misplaced_switch_among_many_variables():
    e = clocked(0, n_states=14, n_samples=7200)
    fit = fitted(e)
    assert agreement(fit.labels, e.labels) == 1 and mode_errors(e, fit.A, fit.a).max() < 1e-6


def test_a_long_recording_gains_from_all_its_rows_in_one_run_or_in_several(monkeypatch):
    e = clocked(2, n_states=13, n_samples=36_000, noise=0.05)
    short = replace(e, x=e.x[:9000], t=e.t[:9000], trial=e.trial[:9000])
    errors = [mode_errors(e, fit.A, fit.a).mean() for fit in (fitted(short), fitted(e))]
    monkeypatch.setattr(long_recordings, "rows_in_memory", lambda *_: 12_000)
    fit = fitted(e)
    assert errors[1] < 0.6 * errors[0] and mode_errors(e, fit.A, fit.a).mean() < 1.15 * errors[1]


def test_the_kronecker_product_leaves_open_what_the_hessian_does():
    model, track, labels = case("plain", 4, 1.0)
    labels[:] = (labels == 1) & (np.arange(len(labels)) < 110)  # twenty rows of mode 1
    filtered = run_filter(model, track := draw(model, labels)[0], labels)
    rough = rough_uncertainty(model.theta, drawn_scores(filtered, track)).guessed > 0.5
    exact = uncertainty(model.theta, hessian.information(filtered, track)).guessed > 0.5
    assert exact[0].mean() < 0.1 < 0.5 < exact[1].mean() and np.mean(rough == exact) > 0.95
