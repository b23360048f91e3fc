"""Latent states and sparse wirings, through the public interface."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy.linalg import block_diag

import pwl_nb as pwl
from pwl_nb.cli import main
from pwl_nb.identification.stepwise import mode_sets, on_terms, parameters_of, select
from pwl_nb.selection.number_of_states import count_states, states_at_gap
from pwl_nb.storage.result_files import result_files
from pwl_nb.systems.examples import agreement, clocked, rename
from pwl_nb.systems.examples.wide import mixed, rewired

pytestmark = pytest.mark.filterwarnings("ignore::pwl_nb.systems.series.Notice")


@pytest.fixture(scope="module")
def wide():
    e = mixed(clocked(1, n_modes=2, n_samples=1800, disturbance=0.05), 80, noise=0.3)
    names = ("z1", "$<b>", *e.names[2:])
    return e, pwl.identify(e.x[:1200], 2, t=e.t[:1200], names=names, latent=3)


@pytest.fixture(scope="module")
def genes():
    e = rewired(2, p=14, cut=12)
    return e, pwl.identify(e.x, 2, t=e.t, names=e.names, sparse=True)


def test_latent_states_have_the_true_eigenvalues_and_signal(wide):
    e, fit = wide
    assert fit.A.shape == (2, 3, 3) and fit.C.shape == (80, 3) and fit.names == ("zz1", "zz2", "zz3")
    partner = dict(zip(fit.labels, rename(fit.labels, e.labels[:1200])))
    for q, A in enumerate(fit.A):
        assert np.allclose(np.poly(A), np.poly(e.A[partner[q]]), atol=0.6)
    errors = (fit.states @ fit.C.T + fit.c - e.clean[:1200]) / e.clean.std(axis=0)
    assert errors.std() < 0.04 and fit.residuals.shape == (1200, 80) and abs(np.nanstd(fit.residuals) - 1) < 0.02


def test_a_latent_fit_reads_follows_and_forecasts_measured_rows(wide):
    e, fit = wide
    x, t, tracker = e.x[1200:].copy(), e.t[1200:], fit.tracker()
    x[np.random.default_rng(0).random(x.shape) < 0.2] = np.nan
    assert agreement(fit.segment(x, t=t), e.labels[1200:]) > 0.95
    assert agreement([tracker.update(row, t=now).argmax() for row, now in zip(x, t)][1:], e.labels[1200:-1]) > 0.85
    assert np.isclose(fit.score(e.x[:1200], t=e.t[:1200]), fit.estimate.decoding.log_likelihood / 1200, atol=0.01)
    ahead = fit.forecast(x[:100], 10, t=t[:110])
    assert 0.85 < np.mean((ahead.low < e.x[1300:1310]) & (e.x[1300:1310] < ahead.high)) < 0.96


def test_every_export_of_a_latent_fit_has_the_measured_outputs(wide):
    _, fit = wide
    z = np.array([0.3, -1.0, 2.0])
    for system in fit.state_space(0), fit.to_control()[1]:
        assert np.allclose(system.C @ z + system.D[:, -1], fit.C @ z + fit.c)
    assert np.allclose(fit.system.modes[0].C @ z + fit.system.modes[0].c, fit.C @ z + fit.c)
    assert "dzz1/dt" in str(fit) and "80 variables, 3 latent states" in str(fit) and fit.check()["passed"].all()
    assert "<b>$" not in (report := result_files(fit)["report.html"].decode()) and "$<b>" not in report
    drawn = fit.plot(variables=["y9"], figure=Figure()).axes[0].lines[1].get_ydata()
    assert np.allclose(drawn[:600], (fit.states @ fit.C.T + fit.c)[:600, 8])


@pytest.mark.parametrize("which", ["wide", "genes"])
def test_saving_and_pickling_keep_the_structure(which, request, tmp_path):
    e, fit = request.getfixturevalue(which)
    fit.save(tmp_path / "model.json")
    for again in pwl.load(tmp_path / "model.json"), pickle.loads(pickle.dumps(fit)):
        assert again.structure == fit.structure and np.array_equal(again.C, fit.C)
        assert again.score(e.x[:200], t=e.t[:200]) == fit.score(e.x[:200], t=e.t[:200])
        pd.testing.assert_frame_equal(again.network(), fit.network())


def test_units_copies_and_constants_change_no_latent_state(wide):
    e, fit = wide
    x = np.column_stack([e.x * np.geomspace(1e-6, 1e6, 80) + 0.0, 3 * e.x[:, 5] + 1, np.full(1800, 7.0)])[:1200]
    other = pwl.identify(x, 2, t=e.t[:1200], latent=3)
    assert np.allclose(other.states, fit.states, atol=0.02) and "'x81', 'x82': constant" in " ".join(other.notes)
    assert np.allclose(other.C[80], 3 * fit.C[5], rtol=0.02, atol=0.01) and np.isclose(other.c[81], 7)


@pytest.mark.parametrize("n, lost", [(1, 0.0), (2, 0.5), (5, 0.0), (5, 0.3)])
def test_the_states_are_counted_through_gaps(n, lost):
    e = mixed(clocked(n, n_states=n, n_samples=1200, disturbance=0.2), 40, seed=n)
    x = np.where(np.random.default_rng(n).random(e.x.shape) < lost, np.nan, e.x)
    assert count_states(x, e.t == 0) == n


@pytest.mark.parametrize("seed", range(4))
def test_a_network_is_not_taken_for_latent_states(seed):
    e = rewired(seed, p=30)
    assert count_states(e.x, e.t == 0) is None and not states_at_gap(e.x, e.t == 0)[1]


def test_a_sparse_fit_names_the_rewired_edges(genes):
    e, fit = genes
    assert agreement(fit.labels, e.labels) > 0.93
    changed = fit.network_changes()["differs"].to_numpy().reshape(14, 14)
    assert (changed & (e.A[0] == e.A[1])).sum() <= 1 and changed[e.A[0] != e.A[1]].mean() > 0.8
    absent = fit.network().query("weight == 0")
    assert len(absent) > 250 and not absent["present"].any() and (absent["high"] > 0).all()
    assert str(fit).count("/dt") < 28 and "those of mode 0" in fit._repr_html_()


def test_a_sparse_fit_takes_inputs_gaps_and_units():
    e, unit = rewired(3, p=10, n_modes=1, cut=0, rows=1200), np.geomspace(1e-3, 1e3, 10)
    root = int(np.flatnonzero((e.A[0] != 0).sum(axis=1) == 1)[0])
    rest = np.arange(10) != root
    x = np.where(np.random.default_rng(0).random(e.x.shape) < 0.1, np.nan, e.x * unit)[:, rest]
    fit = pwl.identify(x, t=e.t, u=e.x[:, root], hold="linear", sparse=True)
    found = np.column_stack([fit.A[0] * unit[rest], fit.B[0]]) / unit[rest, None]
    assert fit.n_modes == 1 and np.allclose(found, np.column_stack([e.A[0][:, rest], e.A[0][:, root]])[rest], atol=0.6)


def test_noise_that_the_variables_share_fails_a_check():
    e = rewired(0, p=8, n_modes=1, cut=0, rows=400)
    fit = pwl.identify(e.x + 0.3 * np.random.default_rng(0).normal(size=(400, 1)), 1, t=e.t, sparse=True)
    assert not fit.check().set_index("test").loc["shared noise", "passed"]


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.integers(1, 4))
def test_selection_ends_at_least_squares_on_its_wiring(seed, K):
    rng = np.random.default_rng(seed)
    X, truth = rng.normal(size=(K, 40, 6)), rng.choice([0.0, 0.0, 2.0], size=(K, 6))
    y = np.einsum("qkj,qj->qk", X, truth) + rng.normal(size=(K, 40))
    H, b = on_terms(block_diag(*X.mT @ X), mode_sets(K)), np.einsum("qkj,qk->qj", X, y)
    found = select(H, b, np.arange(6) == 0, np.array([6.0, 7.0]), rng.choice([0.0, 1.0], size=(K, 6)))
    numbers = parameters_of(found)
    downhill = np.einsum("qkj,qk->qj", X, y - np.einsum("qkj,qj->qk", X, found))
    assert np.abs(found - truth).max() < 1
    assert K > 3 or np.allclose(np.bincount(numbers[numbers >= 0], downhill[numbers >= 0]), 0, atol=1e-6)


@pytest.mark.parametrize(
    "p, options, words",
    [
        (100, {}, "latent=n.*sparse=True"),
        (300, {"sparse": True}, "limit of a sparse model is 200.*infer_network"),
        (150, {"sparse": True, "order": 2}, "300 states.*lower order"),
        (10, {"latent": 10}, "at most 9"),
        (10, {"latent": 0}, "latent is 0"),
        (10, {"latent": True}, "latent is True"),
        (10, {"sparse": "yes"}, "True or False"),
        (10, {"sparse": True, "form": "level"}, "state space"),
    ],
)
def test_refusals_name_what_would_help(p, options, words):
    with pytest.raises(ValueError, match=words):
        pwl.identify(np.random.default_rng(0).normal(size=(400, p)), t=1.0, **options)


def test_a_flow_without_noise_stays_in_continuous_time():
    e = clocked(0, n_samples=2400)
    assert not pwl.discover(e.x, t=e.t, n_modes=3, order=1).structure.discrete


def test_the_command_takes_both_options_and_names_its_own_flags(tmp_path, capsys):
    e = mixed(clocked(0, n_modes=1, n_states=2, n_samples=600, disturbance=0.3), 70, noise=0.2)
    file = str(tmp_path / "wide.csv")
    pd.DataFrame(e.x, columns=e.names).assign(time=e.t).to_csv(file, index=False)
    assert main(["fit", file]) == 2
    refusal = capsys.readouterr().err
    assert "--latent n" in refusal and "--sparse" in refusal
    assert main(["fit", file, "--latent", "2", "--sparse", "--modes", "1"]) == 0
    assert "70 variables, sparse wiring, 2 latent states" in (printed := capsys.readouterr().out)
    assert "and 50 more" in printed
