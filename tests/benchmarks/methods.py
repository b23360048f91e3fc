"""The methods that the benchmark compares.

Each is made once, by a function that imports what it needs, and then maps a recording and the number of modes to
`(A, a, labels)` in continuous time.
"""

from functools import cache, partial
from typing import NamedTuple

import numpy as np
from scipy.linalg import logm

STARTS = 20  # of Algorithm 3, where the best of several is kept
EM_STARTS = 4  # of dynamax: half from k-means and half from its prior, the two starts that it offers
EM_ITERATIONS = 50  # its default


class Recording(NamedTuple):
    """What a method may see: evenly spaced trials of equal length, one after another."""

    t: np.ndarray
    x: np.ndarray
    dx: np.ndarray | None
    trial: np.ndarray


def identify(*, auto=False):
    """`pwl_nb.identify` with its default settings; with `auto` it is not told the number of modes."""
    from pwl_nb import identify

    def fit(data, n_modes):
        found = identify(data.x, "auto" if auto else n_modes, t=data.t, dx=data.dx, trial=data.trial, progress=False)
        return found.A, found.a, found.labels

    return fit


def by_trial(values, data):
    """Rows as (trials, samples of a trial, columns)."""
    return values.reshape(len(np.unique(data.trial)), -1, values.shape[1])


def algorithm_3(*, starts):
    """The paper's algorithm from random starts. Without derivatives it gets central differences."""
    from pwl_nb import alternate

    def fit(data, n_modes):
        dx = data.dx
        if dx is None:
            dx = np.gradient(by_trial(data.x, data), data.t[1] - data.t[0], axis=1).reshape(data.x.shape)
        best = min((alternate(data.x, dx, n_modes, seed=seed) for seed in range(starts)), key=lambda run: run.error)
        return best.A, best.a, best.labels

    return fit


def continuous_time(F, g, step):
    """The modes whose exact one-step maps are `F[q] x + g[q]`."""
    K, n = g.shape
    lifted = np.tile(np.eye(n + 1), (K, 1, 1))
    lifted[:, :n, :n], lifted[:, :n, n] = F, g
    rates = np.array([logm(one).real for one in lifted]) / step
    return rates[:, :n, :n], rates[:, :n, n]


def dynamax():
    """`LinearRegressionHMM` of dx on x or, without derivatives, `LinearAutoregressiveHMM`.

    EM runs in double precision with the trials as a batch, and the start with the highest likelihood is decoded by
    Viterbi. `fit_em` would compile again at every call, so it is wrapped in one `jit`, which lets compilation be
    timed apart.
    """
    import jax

    jax.config.update("jax_enable_x64", True)
    from dynamax.hidden_markov_model import LinearAutoregressiveHMM, LinearRegressionHMM

    @cache
    def compiled(K, n, autoregressive):
        model = LinearAutoregressiveHMM(K, n, num_lags=1) if autoregressive else LinearRegressionHMM(K, n, n)
        _, properties = model.initialize(jax.random.PRNGKey(0))

        @jax.jit
        def run(start, outputs, inputs):
            found, history = model.fit_em(start, properties, outputs, inputs, num_iters=EM_ITERATIONS, verbose=False)
            return history[-1], found.emissions, jax.vmap(partial(model.most_likely_states, found))(outputs, inputs)

        return model, run

    def fit(data, n_modes):
        x, autoregressive = by_trial(data.x, data), data.dx is None
        inputs, outputs = (x[:, :-1], x[:, 1:]) if autoregressive else (x, by_trial(data.dx, data))
        model, run = compiled(n_modes, x.shape[2], autoregressive)
        runs = []
        for seed in range(EM_STARTS):
            method = ("kmeans", "prior")[seed % 2]
            start, _ = model.initialize(jax.random.PRNGKey(seed), method=method, emissions=outputs)
            runs.append(run(start, outputs, inputs))
        _, emissions, labels = max(runs, key=lambda one: np.nan_to_num(float(one[0]), nan=-np.inf))
        A, a, labels = np.asarray(emissions.weights), np.asarray(emissions.biases), np.asarray(labels)
        if autoregressive:
            labels = np.pad(labels, ((0, 0), (0, 1)), mode="edge")  # the last sample of a trial starts no step
            if np.isfinite(A).all():
                A, a = continuous_time(A, a, data.t[1] - data.t[0])
        return A, a, labels.ravel()

    return fit


IDENTIFY, AUTO, DYNAMAX = "identify", "identify, K not given", "dynamax"
ONE_START, BEST_START = "Algorithm 3, one start", f"Algorithm 3, best of {STARTS}"
METHODS = {
    IDENTIFY: identify,
    AUTO: partial(identify, auto=True),
    ONE_START: partial(algorithm_3, starts=1),
    BEST_START: partial(algorithm_3, starts=STARTS),
    DYNAMAX: dynamax,
}
COMPILED_FOR_EACH_SHAPE = {DYNAMAX}
