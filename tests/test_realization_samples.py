"""`realize`: from samples to switching times, order and modes."""

import control
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from pwl_nb import NoRealization, Undecided, realize

pytestmark = pytest.mark.filterwarnings("error")
quick = settings(derandomize=True, deadline=None, max_examples=5)
seeds = st.integers(0, 10**6)
FREQUENCIES, LABELS, STEP = np.array([2.0, 4.5, 7.0]), [0, 1, 2, 1, 0, 2], 0.05


def ringing(seed, p=1):
    """Six stretches of damped cosines, in closed form: the samples (M, p), and the row at which each stretch begins."""
    rng = np.random.default_rng(seed)
    lengths, phases, pieces = rng.integers(30, 50, 6), rng.uniform(0, 6, (3, p)), []
    for q, length in zip(LABELS, lengths):
        s = STEP * np.arange(length)[:, None]
        pieces.append(
            rng.uniform(0.5, 2) * np.exp(-0.1 * s) * np.cos(FREQUENCIES[q] * s + phases[q] + rng.uniform(0, 6))
        )
    return np.vstack(pieces), np.cumsum(lengths) - lengths


def poles(found):
    return np.concatenate([np.linalg.eigvals(mode.A) for mode in found.system.modes])


def frequencies(found):
    return np.sort(poles(found).imag[poles(found).imag >= 0])


@quick
@given(seeds, st.integers(-9, 9), st.integers(1, 2))
def test_switches_order_and_modes_in_any_units(seed, decades, p):
    (y, rows), speed, units = ringing(seed, p), 10.0**decades, np.array([1e-9, 1e12])[:p]
    t = (100 + STEP * np.arange(len(y))) / speed
    one, three = realize(y * units, t), realize(y * units, t, K=3, N=2)
    assert len(one.system.modes) == 1 and three.labels.tolist() == LABELS
    for found in (one, three):
        assert np.array_equal(found.switch_times, t[rows])
        assert np.allclose(frequencies(found) / speed, FREQUENCIES)
        assert np.abs(found.output(t) / units - y).max() < 1e-8


@quick
@given(seeds)
def test_segments_whose_sizes_lie_decades_apart(seed):
    y, rows = ringing(seed)
    sizes = np.repeat(10 ** np.random.default_rng(seed).uniform(-12, 12, 6), np.diff([*rows, len(y)]))[:, None]
    found = realize(y * sizes, np.arange(len(y)))
    assert found.switch_times.tolist() == rows.tolist() and len(poles(found)) == 6
    assert np.abs(found.output(np.arange(len(y))) / sizes - y).max() < 1e-8


@quick
@given(seeds, st.sampled_from([1e-8, 1e-5, 1e-3]))
def test_light_noise_is_left_over(seed, noise):
    y, _ = ringing(seed)
    errors = noise * np.random.default_rng(seed).normal(size=y.shape)
    found = realize(y + errors, STEP)
    assert len(found.labels) == 6 and np.allclose(frequencies(found), FREQUENCIES, atol=30 * noise)
    assert 0.85 < found.noise[0] / errors.std() < 1.05


@pytest.mark.parametrize(
    "seed, stored",
    [(0, np.float32), (1, "{:.6g}".format), (2, "{:.6g}".format), (3, "{:.4g}".format), (4, "{:.3f}".format)],
)
def test_rounding_adds_no_state_and_no_switch(seed, stored):
    y, rows = ringing(seed)
    found = realize([float(stored(value)) for value in y[:, 0]], 1)
    assert len(poles(found)) == 6 and found.switch_times.tolist() == rows.tolist()


def test_a_smooth_switch_in_the_output_of_an_ode_solver():
    t, x, y = STEP * np.arange(61), [1.0, 0.0], []
    for k in (4, 25, 4):
        run = solve_ivp(lambda _, x, k=k: [x[1], -k * x[0]], (0, t[-1]), x, "DOP853", t, rtol=1e-10, atol=1e-12).y
        x, y = run[:, -1], [*y, *run[0, :-1]]
    found = realize(y, STEP, N=2)
    assert found.labels.tolist() == [0, 1, 0] and np.allclose(found.switch_times, [0, 3, 6])
    assert np.allclose(frequencies(found), [2, 5])


@pytest.mark.parametrize(
    "signal, order",
    [
        (lambda t: 0 * t, 0),
        (lambda t: 3 + 0 * t, 1),
        (lambda t: np.exp(2 * t), 1),
        (lambda t: 1 - t + t**2, 3),
        (lambda t: (1 + t**2) * np.exp(-t), 3),
        (lambda t: 1e6 + np.sin(t), 3),
        (lambda t: t * np.sin(2 * t), 4),
        (lambda t: sum(np.cos(w * t + w) for w in range(1, 7)), 12),
    ],
)
def test_a_single_segment_is_right_between_the_samples(signal, order):
    t = 0.2 * np.arange(60)
    found = realize(signal(t), t)
    assert len(found.labels) == 1 and found.system.modes[0].n == order
    assert np.allclose(found.output(t + 0.1)[:, 0], signal(t + 0.1), rtol=1e-8, atol=1e-7)


def test_one_bound_makes_the_other_as_small_as_it_can_be():
    y, rows = ringing(0)
    assert sorted(mode.n for mode in realize(y, 1, K=2, switch_times=rows).system.modes) == [2, 4]
    assert len(realize(y, 1, N=2, switch_times=rows).system.modes) == 3
    with pytest.raises(NoRealization):
        realize(y, 1, K=2, N=2, switch_times=rows)


T = STEP * np.arange(80)


@pytest.mark.parametrize(
    "y, message",
    [
        (sum(np.exp(-s * T) for s in range(1, 13)), "no clear gap"),
        (np.exp(-(T**2)), "Could not decide"),
        (np.random.default_rng(0).normal(size=80), "no clear gap"),
        (1e9 + np.sin(2 * T), "no clear gap"),  # a faint part of the signal, far above rounding, is no error
        (np.r_[np.sin(2 * T), 5, 3, 4], "too short"),
        ((-1.0) ** np.arange(30), "Sample faster"),
    ],
)
def test_what_cannot_be_decided_is_not_guessed(y, message):
    with pytest.raises(Undecided, match=message):
        realize(y, STEP)


@pytest.mark.parametrize(
    "change, message",
    [
        ({"t": T**2}, "positive and equal"),
        ({"t": T[::-1]}, "positive and equal"),
        ({"t": T[:-1]}, "one for each row"),
        ({"t": np.arange(80).astype("datetime64[s]")}, "timestamps"),
        ({"y": np.sin(T)[None]}, "first axis"),
        ({"y": np.where(T > 1, np.nan, T)}, "NaN"),
        ({"y": np.ma.masked_greater(T, 1)}, "masked"),
        ({"y": [[1], [2, 3]]}, "unequal length"),
        ({"K": 0}, "K is 0"),
        ({"noise": -1}, "standard deviation"),
        ({"switch_times": [9]}, "within the recording"),
    ],
)
def test_bad_input_names_its_cause(change, message):
    with pytest.raises(ValueError, match=message):
        realize(**{"y": np.sin(T), "t": T} | change)


def fading(seed, pairs, noise, faintest):
    rng, t = np.random.default_rng(seed), 0.05 * np.arange(600)
    poles = 2j * (np.arange(1, pairs + 1) + rng.uniform(-0.3, 0.3, pairs)) - rng.uniform(0.08, 0.25, pairs)
    clean = (np.exp(np.outer(t, poles)) @ np.geomspace(1, faintest, pairs)).real
    return t, clean, clean + noise * clean.std() * rng.normal(size=600)


@pytest.mark.parametrize("seed", range(3))
def test_a_given_order_comes_as_close_as_python_controls_era(seed):
    t, clean, y = fading(seed, 5, 0.1, 0.2)
    system = control.eigensys_realization(np.r_[0, y].reshape(1, 1, -1), 10, m=290, n=290)[0]
    theirs = control.impulse_response(system, np.arange(601)).outputs[1:]
    found = realize(y, t, order=10)
    assert found.system.modes[0].n == 10 and np.std(found.output(t)[:, 0] - y) <= np.std(theirs - y)
    assert np.std(found.output(t)[:, 0] - clean) < 0.03 * clean.std()


@pytest.mark.parametrize(("pairs", "order"), [(24, 48), (2, 7)])
def test_exact_samples_come_back_to_rounding_at_their_order_or_above(pairs, order):
    t, clean, _ = fading(0, pairs, 0, 0.01)
    found = realize(clean, t, order=order)
    assert found.system.modes[0].n == order and found.mismatch < 1e-8


@pytest.mark.parametrize("y", [np.zeros(40), (-0.9) ** np.arange(40), np.random.default_rng(0).normal(size=40)])
def test_a_given_order_always_has_an_answer_and_an_honest_mismatch(y):
    found = realize(y, 1.0, order=3)
    assert found.mismatch == pytest.approx(np.abs(found.output(np.arange(40))[:, 0] - y).max() / (np.abs(y).max() or 1))


def test_a_faint_oscillation_is_not_passed_over_with_confidence():
    t, _, y = fading(0, 2, 0.1, 0.04)
    with pytest.raises(Undecided, match="Could not decide the order"):
        realize(y, t)


@pytest.mark.parametrize("options", [{"order": 0}, {"order": 30}, {"order": 2, "K": 2}])
def test_an_order_that_cannot_be_had_is_refused(options):
    with pytest.raises(ValueError, match="order"):
        realize(np.sin(np.arange(40.0)), 1.0, **options)
