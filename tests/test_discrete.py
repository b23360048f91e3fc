"""Switched difference equations, against the recursions that made them and against python-control."""

import itertools

import control
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.special import logsumexp

import pwl_nb as pwl
from pwl_nb.cli import main
from pwl_nb.inference.discretization import draw
from pwl_nb.inference.filter_bank import beam_search
from pwl_nb.inference.forward_backward import forward_backward
from pwl_nb.systems.examples import agreement
from pwl_nb.systems.examples.hybrids import stock
from pwl_nb.systems.state_space import Model

pytestmark = pytest.mark.filterwarnings("ignore::pwl_nb.systems.series.Notice")

THETA = np.array([[0.5, -0.3, 0.4, 1.0, 0.3], [-0.7, 0.2, -0.5, 0.6, -0.2]])  # of y[k], y[k-1], u[k-1], u[k] and 1


def recursion(seed, rows=800, noise=0.02, late=0):
    """The sign of y[k] picks the mode."""
    rng = np.random.default_rng(seed)
    y, u = np.zeros(rows + 1), rng.normal(size=rows)
    for k in range(1 + late, rows):
        y[k + 1] = THETA[int(y[k] < 0)] @ [y[k], y[k - 1], u[k - 1 - late], u[k - late], 1] + noise * rng.normal()
    return y[:-1], u


@pytest.fixture(scope="module")
def arx():
    y, u = recursion(0)
    return pwl.identify(100 * y + 7, 2, t=0.25, u=u / 10, order=2, discrete=True, names=["y"], input_names=["u"])


def test_the_coefficients_come_back_in_the_users_units(arx):
    rows = np.hstack([arx.A[:, 0], arx.B[:, 0]])[np.argsort(-arx.A[:, 0, 0])]
    assert np.allclose(rows / [1, 1, 1000, 1000], THETA[:, :4], atol=0.01) and arx.structure.discrete
    assert np.array_equal(np.dstack([arx.A, arx.B])[:, 1:], [[[1, 0, 0, 0], [0, 0, 0, 1]]] * 2)
    assert (
        np.allclose(arx.states[2:, 2], arx.series.u[1:-1, 0]) and "y[k+1] = " in repr(arx) and " u[k-1] " in repr(arx)
    )
    edges = arx.network().query("target == 'y'")
    assert edges["present"].all() and (edges["high"] - edges["low"] < 0.2 * edges["weight"].abs()).all()
    assert arx.check()["passed"].all() and set(arx.summary()["stability"]) == {"stable, oscillating"}


def test_runs_forecasts_and_the_tracker_use_the_state(arx):
    y, u = recursion(1, rows=60, noise=0)
    x, v = 100 * y + 7, u / 10
    run = arx.simulate([x[5], x[4], v[4]], 0.25 * np.arange(20), v[5:25])
    assert np.abs(run[:, 0] - x[5:25]).max() < 2
    assert np.array_equal(arx.simulate(run[0], [0, 0.75], v[5])[1], arx.simulate(run[0], np.arange(4) / 4, v[5])[3])
    ahead = arx.forecast(x[:30], 3, u=v[:33])
    assert (
        (ahead.low[:, 0] < x[30:33]).all()
        and (x[30:33] < ahead.high[:, 0]).all()
        and np.ptp([ahead.low[0], ahead.high[0]]) < 10
    )
    tracker = arx.tracker()
    live = [tracker.update(row, u=held).argmax() for row, held in zip(x, v)]
    assert agreement(live[4:], y[3:-1] < 0) == agreement(arx.segment(x, t=0.25, u=v)[3:-1], y[3:-1] < 0) == 1


def test_a_mode_responds_as_python_control_says(arx):
    system, u = arx.to_control()[0], np.random.default_rng(0).normal(size=12)
    assert (system.dt, system.state_labels, system.input_labels) == (0.25, ["y", "y[k-1]", "u[k-1]"], ["u", "one"])
    x, path = np.zeros(3), []
    for held in u:
        path.append(x[0])
        x = arx.A[0] @ x + arx.a[0] + arx.B[0] @ [held]
    assert np.allclose(control.forced_response(system, None, [u, np.ones(12)]).outputs[0], path)
    assert arx.state_space(0).dt == 0.25
    with pytest.raises(ValueError, match="no differential equation"):
        _ = arx.system


def test_a_saved_fit_and_every_plot_work(arx, tmp_path):
    arx.save(tmp_path / "model.json")
    assert repr(pwl.load(tmp_path / "model.json")) == repr(arx)
    for name in (name for name in dir(pwl.Fit) if name.startswith("plot")):
        assert getattr(arx, name)(figure=Figure()).axes


def test_a_delay_and_missing_rows():
    y, u = recursion(2, late=2)
    y[np.random.default_rng(0).random(800) < 0.1] = np.nan
    fit = pwl.identify(y, 2, t=1.0, u=u, order=2, delay=2, discrete=True)
    assert np.allclose(np.sort(fit.B[:, 0, 0]), [0.6, 1.0], atol=0.02)


@pytest.mark.parametrize("seed", range(3))
def test_the_filters_agree_with_a_sum_over_all_labellings(seed):
    """With no measurement noise each row's density is a closed form."""
    theta, chances = np.array([[[-0.2, 0.5]], [[-1.6, 0.0]], [[-1.0, -0.4]]]), np.full((4, 3), 0.25) + np.eye(4, 3) / 4
    chances[3], variance = 1 / 3, np.full((3, 1, 1), 0.09)
    model = Model(theta, variance, variance, np.full(1, 1e-12), np.zeros(1), -np.log(chances), discrete=True)
    track = draw(model, np.random.default_rng(seed).integers(3, size=7), seed, step=1.0)[0]
    y, paths = track.y[:, 0], np.array(list(itertools.product(range(3), repeat=7)))
    errors = np.diff(y) - theta[paths[:, :-1], 0, 0] * y[:-1] - theta[paths[:, :-1], 0, 1]
    logs = np.log(chances[paths[:, :-1], paths[:, 1:]]).sum(axis=1) - (errors**2).sum(axis=1) / 0.18
    exact = np.einsum("s,skq->kq", np.exp(logs - logsumexp(logs)), np.eye(3)[paths])
    assert np.allclose(forward_backward(model, track)[0], exact, atol=1e-4)
    assert np.array_equal(beam_search(model, track, np.ones((7, 3), bool)), paths[logs.argmax()])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"discrete": "yes"}, "True or False"),
        ({"dx": np.ones(600)}, "no use for derivatives"),
        ({"t": np.arange(600) ** 1.2}, "not whole steps"),
        ({"hold": "linear"}, "nothing between rows"),
        ({"delay": 0.5}, "no whole number of steps"),
        ({"form": "level"}, "no dynamics"),
    ],
)
def test_what_a_difference_equation_cannot_have_is_refused(options, cause):
    series = stock()[0]
    with pytest.raises(ValueError, match=cause):
        pwl.identify(series.x, 2, **{"t": 1.0, "u": series.u, "discrete": True} | options)


def test_times_between_the_rows_are_refused(arx):
    tracker = arx.tracker()
    tracker.update(7, t=0, u=0)
    for call in (
        lambda: arx.simulate([7, 7, 0], [0, 0.1], u=0),
        lambda: arx.forecast([7, 7], 1, t=0.1, u=[0, 0, 0]),
        lambda: arx.segment(np.arange(9.0), t=0.1, u=np.arange(9.0)),
        lambda: tracker.update(7, t=0.1, u=0),
    ):
        with pytest.raises(ValueError, match="discrete time.*whole steps of 0.25"):
            call()


def test_the_command_takes_the_flag_and_names_it(tmp_path, capsys):
    series, file = stock(rows=300)[0], tmp_path / "stock.csv"
    np.savetxt(file, np.column_stack([series.t, series.x, series.u]), delimiter=",", header="t,y,u", comments="")
    assert (
        main(["fit", str(file), "--inputs", "u", "--modes", "2"]) == 0 and "Try --discrete." in capsys.readouterr().out
    )
    assert main(["fit", str(file), "--inputs", "u", "--modes", "2", "--discrete"]) == 0
    assert "y[k+1] = " in (out := capsys.readouterr().out) and "0 -> 1 when y + 0." in out


@pytest.mark.parametrize("seed", range(3))
def test_gains_that_cancel_between_the_modes_invite_no_delay(seed):
    rng = np.random.default_rng(seed)
    y, u, sign = np.zeros(401), rng.normal(size=400), rng.choice([-1, 1], 400)
    for k in range(400):
        y[k + 1] = 0.5 * y[k] + sign[k] * u[k] + 0.03 * rng.normal()
    fit = pwl.discover(y[:-1], t=1.0, u=u, discrete=True, order=1, n_modes=2)
    assert fit.structure.delay == 0 and np.allclose(np.sort(fit.B.ravel()), [-1, 1], atol=0.02)
