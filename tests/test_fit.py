"""What a user does with a `Fit`: read it, apply it to new data, predict with it and draw it."""

import io
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import signal

import pwl_nb as pwl
from pwl_nb.systems.examples import clocked, voronoi
from pwl_nb.systems.series import Notice

pytestmark = pytest.mark.filterwarnings("ignore::pwl_nb.systems.series.Notice")

CLOCKED = clocked(0, n_modes=2, n_states=2, n_samples=1200, noise=0.02)
SCATTERED = voronoi(0, n_modes=2, n_samples=400, noise=0.02)
X, T = CLOCKED.x, CLOCKED.t


def identify(*arguments, **options):
    return pwl.identify(*arguments, progress=False, **options)


def test_the_tank_is_recovered_in_its_own_names(tank_fit):
    assert (tank_fit.n_modes, tank_fit.names, tank_fit.input_names) == (2, ("level", "basin"), ("pump",))
    assert np.allclose(tank_fit.A, [[[-0.3, 0], [0.3, -0.5]], [[-1.3, 0], [1.3, -0.5]]], atol=0.05)
    assert np.allclose(tank_fit.a, [[0, 0], [1, -1]], atol=0.05) and np.allclose(tank_fit.B, [[1], [0]], atol=0.05)


def test_the_printed_equations_are_the_model(tank_fit):
    text, point = str(tank_fit), {"level": 0.7, "basin": -1.9, "pump": 3.1}
    sides = re.findall(r"d(\w+)/dt = (.*)", text)
    rates = [eval(re.sub(r"(\d) ([a-z])", r"\1 * \2", right), {}, point) for _, right in sides]
    assert [left for left, _ in sides] == ["level", "basin"] * 2 and "+ -" not in text and text.isascii()
    assert np.allclose(rates, (tank_fit.A @ [0.7, -1.9] + tank_fit.a + tank_fit.B @ [3.1]).ravel(), atol=5e-3)


def test_the_summary_gives_shares_and_equilibria(tank_fit):
    summary = tank_fit.summary()
    assert np.allclose(summary.share, np.bincount(tank_fit.labels) / 1000)
    assert all(stability.startswith("stable") for stability in summary.stability)
    assert np.allclose(summary[["equilibrium level", "equilibrium basin"]], [[0, 0], [1 / 1.3, 0]], atol=0.05)
    assert tank_fit.candidates.query("chosen").n_modes.tolist() == [2]


def test_a_mode_as_a_state_space_is_the_free_run_inside_its_region(tank_fit):
    t = np.linspace(0, 2, 21)
    _, response, _ = signal.lsim(tank_fit.state_space(0), np.tile([0.1, 1], (21, 1)), t, X0=[0.5, 0.4])
    assert np.allclose(response, tank_fit.simulate([0.5, 0.4], t, u=0.1), atol=1e-9)


def test_a_new_recording_is_labelled_and_predicted(tank, tank_fit):
    new, truth = tank(1)
    assert np.mean(tank_fit.segment(new) == (truth[:, 0] > 1)) > 0.9
    assert np.mean(tank_fit.mode_at(truth) == (truth[:, 0] > 1)) > 0.95
    assert np.abs(tank_fit.simulate(truth[0], new.when, u=new.pump) - truth).max() < 0.06
    assert tank_fit.score(new) > identify(tank(0)[0], 1, t="when", u="pump").score(new)


def test_named_columns_count_by_name_in_any_order(tank, tank_fit):
    new = tank(1)[0]
    labels, x = tank_fit.segment(new), new[["level", "basin"]].to_numpy()
    shuffled = new.assign(other=np.cos(new.when))[["pump", "other", "basin", "when", "level"]]
    assert np.array_equal(tank_fit.segment(shuffled), labels)
    assert np.array_equal(tank_fit.segment(new[::-1]), labels[::-1])
    with pytest.warns(Notice, match="step is taken as 0.1"):
        assert np.array_equal(tank_fit.segment(x, u=new.pump.to_numpy()), labels)
    assert len(tank_fit.segment(new[:20])) == 20  # the pump is constant there, and still an input
    assert np.array_equal(tank_fit.mode_at(shuffled), tank_fit.mode_at(x))
    by_name = tank_fit.simulate(shuffled.iloc[0], [0, 1], u=shuffled[:2])
    assert np.array_equal(by_name, tank_fit.simulate(x[0], [0, 1], u=new.pump[0]))


def test_a_pandas_column_keeps_its_name_and_its_timestamps():
    stamps = pd.date_range("2024-01-31", periods=60, freq="min", tz="Europe/Paris")
    fit = identify(pd.Series(np.exp(-np.arange(60) / 20), stamps, name="dose"), 1)
    assert fit.names == ("dose",) and np.isclose(fit.A.item(), -1 / 1200, rtol=1e-3)
    assert np.allclose(fit.simulate([1], stamps[::20])[:, 0], np.exp([0, -1, -2]), rtol=1e-2)


def test_a_fit_keeps_its_recording_when_the_caller_changes_the_array():
    x = X.copy()
    fit = identify(x, 1, t=T)
    x[:] = 0
    assert np.array_equal(fit.series.x, X)


def test_prediction_warns_when_a_clock_does_the_switching():
    fit = identify(X, 2, t=T)
    for predict in (lambda: fit.mode_at(X[0]), lambda: fit.simulate(X[0], T[:5])):
        with pytest.warns(Notice, match="not explained by the state") as told:
            predict()
        assert told[0].filename == __file__


def test_a_run_far_from_the_data_is_called_untested(tank_fit):
    with pytest.warns(Notice, match="untested"):
        tank_fit.simulate([0.2, 0.2], [0, 5], u=100)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda fit: fit.segment(X[:, 0], t=T, u=T), "variables"),
        (lambda fit: fit.segment(X, t=T), "Pass u"),
        (lambda fit: fit.mode_at([1, 2, 3]), "one per state"),
        (lambda fit: fit.simulate([1, 2], [0, 1]), "Pass u"),
        (lambda fit: fit.simulate([1, 2], pd.date_range("2024", periods=2), u=1), "timestamps"),
        (lambda fit: fit.network(5), "between 0 and 1"),
        (lambda fit: fit.state_space(2), "0 to 1"),
        (lambda fit: fit.plot(variables=["depth"]), "'level', 'basin'"),
        (lambda fit: fit.plot(trials=[7]), "no trial 7"),
        (lambda fit: fit.plot(span=5), "two numbers"),
        (lambda fit: fit.plot_regions(variables=["level"]), "two different"),
        (lambda fit: identify("data.csv"), "read_series"),
        (lambda fit: identify(X.T), "transposed"),
        (lambda fit: identify(X[:3], 2), "few"),
    ],
)
def test_refusals_name_the_cause(tank_fit, call, message):
    with pytest.raises(ValueError, match=message):
        call(tank_fit)


KINDS = {
    "one variable": lambda: identify(X[:600, 0], 2, t=T[:600], names=[r"$\no_{such$"]),
    "scattered": lambda: identify(SCATTERED.x, 2, dx=SCATTERED.dx, names=["_a", "$"]),
    "gaps, a twin and a constant": lambda: identify(
        np.column_stack([np.where(np.arange(1200)[:, None] % [7, 11], X, np.nan)[:, [0, 1, 0]], np.ones(1200)]), 2, t=T
    ),
    "second order": lambda: identify(X[:600], 1, t=T[:600], order=2),
    "fourteen variables": lambda: identify(clocked(0, n_modes=1, n_states=14, n_samples=600, noise=0.02).x, 1, t=0.02),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_picture_of_every_kind_of_fit_can_be_drawn(kind):
    fit = KINDS[kind]()
    for draw in (fit.plot, fit.plot_network, fit.plot_regions, fit.plot_candidates, fit.plot_residuals):
        figure = Figure(dpi=20)
        assert draw(figure=figure) is figure and figure.axes
        figure.set_layout_engine("none")
        figure.savefig(io.BytesIO(), format="raw")


def test_the_shading_shows_the_labels(tank_fit):
    ax = tank_fit.plot(figure=Figure()).axes[0]
    shaded = [sum(np.ptp(path.vertices[:, 0]) for path in bars.get_paths()) for bars in ax.collections[:2]]
    assert np.allclose(shaded, 0.1 * np.bincount(tank_fit.labels[:-1]))


def test_fitting_and_printing_load_no_pyplot_widgets_or_classifier():
    program = """
import sys, pwl_nb as pwl
from pwl_nb.systems.examples import voronoi
example = voronoi(0, n_modes=2, n_samples=400)
str(pwl.identify(example.x, 2, t=example.t, dx=example.dx))
print([name for name in ("matplotlib.pyplot", "ipywidgets", "sklearn") if name in sys.modules])
"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "[]\n"
