"""Linderman's ssm, release 0.0.1: its autoregressive HMM, and its switching linear dynamical system (SLDS)."""

import time

import autograd.scipy.misc
import autograd.scipy.special
import numpy as np
from scipy.signal import savgol_filter
from tasks import Answer, Task, side_by_side, standardized, to_next_row

autograd.scipy.misc.logsumexp = autograd.scipy.special.logsumexp  # where it was in 2019

import ssm  # noqa: E402

STARTS = 4  # of the AR-HMM
ITERATIONS = 100  # its default, for both models
TRIAL_ITERATIONS = 5  # of each start of the SLDS, before the best one goes on
STICKY_ITERATIONS = 10  # before a recurrent SLDS gets its own transitions, which are slow and start badly
PATIENCE = 45.0  # the seconds of processor time after which an SLDS begins no further iterations
WINDOW = 15  # rows, of the smoothing for a start


def inputs_of(task: Task) -> list[np.ndarray]:
    """In ssm a row's input acts on the step that leads to that row."""
    return [np.roll(rows, 1, axis=0) for rows in task.by_trial(task.x[:, :0] if task.u is None else task.u)]


def survivors(attempt, starts) -> list:
    """What `attempt` gives for each start that does not break down."""
    found = []
    for start in starts:
        try:
            found.append(attempt(start))
        except (np.linalg.LinAlgError, AssertionError, ValueError) as error:
            failure = error
    if not found:
        raise failure
    return found


def fit_ar_hmm(task: Task) -> Answer:
    """EM from regressions on k-means clusters, which is its default, and on random subsets of the rows, in turn."""
    np.random.seed(task.seed)  # noqa: NPY002, ssm draws from the global generator
    (z, C, c), inputs = standardized(task), inputs_of(task)
    trials, m = task.by_trial(z), inputs[0].shape[1]
    transitions = "recurrent_only" if task.by_state else "sticky"

    def attempt(start: int):
        model = ssm.HMM(task.n_modes, z.shape[1], M=m, observations="ar", transitions=transitions)
        model.observations.initialize(trials, inputs, localize=start % 2 == 0)
        history = model.fit(trials, inputs, initialize=False, num_em_iters=ITERATIONS, tolerance=0.01)
        return history[-1], model

    _, model = max(survivors(attempt, range(STARTS)), key=lambda run: run[0])
    labels = [to_next_row(model.most_likely_states(rows, input=u)) for rows, u in zip(trials, inputs)]
    found = model.observations
    return Answer(np.concatenate(labels), side_by_side(found.As, found.Vs, found.bs), True, C, c)


def started(task: Task, trials: list[np.ndarray], guesses: list[np.ndarray]):
    """An SLDS and its posterior, from the likelier of two AR-HMMs of `guesses` at the rows without their noise.

    This release leaves Gaussian emissions at random. They start here as its other emissions do, from the principal
    components, with a noise level that is read off the second differences.
    """
    p, rows = trials[0].shape[1], np.vstack(trials)
    n = task.latent or p
    axes = np.linalg.svd(rows, full_matrices=False)[2][:n].T if task.latent else np.eye(p)
    noise = np.vstack([np.diff(y, 2, axis=0) for y in trials]).var(axis=0) / 6
    if task.latent:
        noise = np.minimum(noise, (rows - rows @ axes @ axes.T).var(axis=0))

    def attempt(_):
        model = ssm.SLDS(p, task.n_modes, n, transitions="sticky", emissions="gaussian")
        model.emissions.Cs, model.emissions.ds, model.emissions.inv_etas = axes[None], np.zeros((1, p)), np.log([noise])
        model.initialize(guesses)
        masks = [np.ones((len(y), n), bool) for y in guesses]
        parts = dict(
            init_state_distn=model.init_state_distn, transitions=model.transitions, observations=model.dynamics
        )
        return ssm.HMM(task.n_modes, n, **parts).log_likelihood([y @ axes for y in guesses], masks=masks), model

    _, model = max(survivors(attempt, range(2)), key=lambda run: run[0])
    # Its default variance, 1, would drown the guesses in the first update of the labels.
    return model, ssm.variational.SLDSStructuredMeanFieldVariationalPosterior(model, guesses, initial_variance=1e-8)


def make_recurrent(model, posterior, task: Task) -> None:
    """Let the state choose the mode, by a regression on the present posterior."""
    states = posterior.mean_continuous_states
    masks, tags = [np.ones(x.shape, bool) for x in states], [None] * len(states)
    model.transitions = ssm.transitions.RecurrentOnlyTransitions(model.K, model.D)
    model.transitions.m_step(posterior.mean_discrete_states, states, inputs_of(task), masks, tags)


def fit_slds(task: Task) -> Answer:
    """Laplace EM, from the better of a start on the rows as they are and one on smoothed rows."""
    np.random.seed(task.seed)  # noqa: NPY002
    deadline, (z, scale, centre) = time.process_time() + PATIENCE, standardized(task, reduce=False)
    trials = task.by_trial(z)

    def improve(model, posterior, iterations: int) -> float:
        bounds, _ = model.fit(
            trials, variational_posterior=posterior, initialize=False, num_iters=iterations, alpha=0.0
        )
        return bounds[-1]

    def attempt(guesses: list[np.ndarray]):
        model, posterior = started(task, trials, guesses)
        return improve(model, posterior, TRIAL_ITERATIONS), model, posterior

    smoothed = [savgol_filter(y, WINDOW, 2, axis=0) for y in trials]
    _, model, posterior = max(survivors(attempt, [trials, smoothed]), key=lambda run: run[0])
    done = TRIAL_ITERATIONS
    while done < ITERATIONS and time.process_time() < deadline:
        if task.by_state and done == STICKY_ITERATIONS:
            make_recurrent(model, posterior, task)
        improve(model, posterior, TRIAL_ITERATIONS)
        done += TRIAL_ITERATIONS
    labels = [to_next_row(model.most_likely_states(x, y)) for x, y in zip(posterior.mean_continuous_states, trials)]
    C, c = scale @ model.emissions.Cs[0], centre + scale @ model.emissions.ds[0]
    modes = side_by_side(model.dynamics.As, model.dynamics.bs)
    return Answer(np.concatenate(labels), modes, True, C, c, cut_short=done if done < ITERATIONS else 0)


def sample(seed: int) -> tuple[Task, Answer]:
    """The five rotations of ssm's SLDS example, from its sampler, with Gaussian measurements of ten variables."""
    np.random.seed(seed)  # noqa: NPY002
    K, rows = 5, 3000
    model = ssm.SLDS(10, K, 2, emissions="gaussian_orthog")
    model.dynamics.As = np.array([0.95 * ssm.util.random_rotation(2, (q + 1) * np.pi / 20) for q in range(K)])
    labels, _, y = model.sample(rows)
    modes, C, c = side_by_side(model.dynamics.As, model.dynamics.bs), model.emissions.Cs[0], model.emissions.ds[0]
    return Task(y, np.zeros(rows, int), 1.0, K, seed, latent=2), Answer(to_next_row(labels), modes, True, C, c)
