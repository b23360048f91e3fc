"""dynamax's hidden Markov models: a switching regression of the derivative, or of the next row, on the row."""

from functools import cache, partial

import jax
import numpy as np
from dynamax.hidden_markov_model import LinearAutoregressiveHMM, LinearRegressionHMM
from tasks import Answer, Task, side_by_side, standardized, to_next_row

jax.config.update("jax_enable_x64", True)

STARTS = 6  # in turn from k-means and from the prior, the two starts that it offers
ITERATIONS = 50  # its default
STICKINESS = 10.0


@cache
def compiled(n_modes: int, n_inputs: int, n: int, autoregressive: bool, stickiness: float):
    """`fit_em` would compile again at every call. Inside one `jit` it compiles once, which can be timed apart."""
    kind = (
        partial(LinearAutoregressiveHMM, n_modes) if autoregressive else partial(LinearRegressionHMM, n_modes, n_inputs)
    )
    model = kind(n, transition_matrix_stickiness=stickiness)
    _, properties = model.initialize(jax.random.PRNGKey(0))

    @jax.jit
    def run(start, outputs, inputs):
        found, history = model.fit_em(start, properties, outputs, inputs, num_iters=ITERATIONS, verbose=False)
        return history[-1], found.emissions, jax.vmap(partial(model.most_likely_states, found))(outputs, inputs)

    return model, run


def batch(trials: list[np.ndarray]) -> np.ndarray:
    """A batch holds sequences of one length, so unequal trials are joined."""
    return np.stack(trials) if len(set(map(len, trials))) == 1 else np.vstack(trials)[None]


def fit(task: Task) -> Answer:
    z, C, c = standardized(task)
    inputs, stepwise = task.by_trial(z if task.u is None else np.hstack([z, task.u])), task.dx is None
    if stepwise:
        inputs, outputs, unit = [rows[:-1] for rows in inputs], [rows[1:] for rows in task.by_trial(z)], 1.0
    else:
        rates = task.dx / np.diag(C)
        outputs, unit = task.by_trial(rates / rates.std()), rates.std()
    ends, inputs, outputs = np.cumsum([len(rows) for rows in inputs]), batch(inputs), batch(outputs)
    stickiness = 0.0 if task.discrete and task.by_state else STICKINESS  # such a system may switch at every row
    model, run = compiled(task.n_modes, inputs.shape[2], z.shape[1], stepwise and task.u is None, stickiness)

    runs = []
    for start, key in enumerate(jax.random.split(jax.random.PRNGKey(task.seed), STARTS)):
        first, _ = model.initialize(key, method=("kmeans", "prior")[start % 2], emissions=outputs)
        runs.append(run(first, outputs, inputs))
    likelihood, emissions, labels = max(runs, key=lambda one: np.nan_to_num(float(one[0]), nan=-np.inf))
    if np.isnan(likelihood):
        raise FloatingPointError("every start broke down")
    labels = np.ravel(labels)
    if stepwise:
        labels = np.insert(labels, ends, labels[ends - 1])  # the last row of a trial starts no step
    return Answer(labels, unit * side_by_side(emissions.weights, emissions.biases), stepwise, C, c)


def sample(seed: int) -> tuple[Task, Answer]:
    """The system of dynamax's AR-HMM tutorial, from its sampler: five slow spirals that mostly take turns."""
    K, rows, turn = 5, 10_000, np.pi / 25
    signs, places = np.random.default_rng(seed).choice([-1, 1], K), 2 * np.pi * np.arange(K) / K
    A = 0.8 * (np.cos(turn) * np.eye(2) + np.sin(turn) * signs[:, None, None] * np.array([[0, -1], [1, 0]]))
    a, odds = np.column_stack([np.cos(places), np.sin(places)]), np.arange(K - 1.0, -1, -1) ** 10
    model = LinearAutoregressiveHMM(K, 2)
    parameters, _ = model.initialize(
        initial_probs=jax.numpy.full(K, 1 / K),
        transition_matrix=jax.numpy.array([np.roll(odds / odds.sum(), q) for q in range(K)]),
        emission_weights=jax.numpy.array(A),
        emission_biases=jax.numpy.array(a),
        emission_covariances=jax.numpy.array([0.001 * np.eye(2)] * K),
    )
    labels, x = map(np.asarray, model.sample(parameters, jax.random.PRNGKey(seed), rows))
    task = Task(x, np.zeros(rows, int), 1.0, K, seed, discrete=True)
    return task, Answer(to_next_row(labels), side_by_side(A, a), discrete=True)
