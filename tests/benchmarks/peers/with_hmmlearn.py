"""hmmlearn's Gaussian HMM, in which a mode is a mean and a covariance, with no dynamics."""

from contextlib import suppress

import numpy as np
from hmmlearn.hmm import GaussianHMM
from tasks import Answer, Task, standardized, to_next_row

STARTS = 8  # in turn from k-means, which is its default, and from random stretches of the recording
STICKINESS = 10.0


def fit(task: Task) -> Answer:
    z, K, runs = standardized(task)[0], task.n_modes, []
    lengths = [len(rows) for rows in task.by_trial(z)]
    for start in range(STARTS):
        prior, seed = 1 + STICKINESS * np.eye(K), STARTS * task.seed + start
        model = GaussianHMM(K, "full", transmat_prior=prior, n_iter=100, random_state=seed, init_params="smc")
        if start % 2:
            stretches = np.array_split(z, 2 * K)
            chosen = [stretches[i] for i in np.random.default_rng(seed).permutation(2 * K)[:K]]
            model.init_params, model.means_ = "s", np.array([rows.mean(axis=0) for rows in chosen])
            model.covars_ = np.array([np.cov(rows.T) + model.min_covar * np.eye(z.shape[1]) for rows in chosen])
        model.transmat_ = prior / prior.sum(axis=1, keepdims=True)
        with suppress(ValueError):  # a start may lose a mode
            runs.append((model.fit(z, lengths).score(z, lengths), model))
    labels = max(runs, key=lambda run: run[0])[1].predict(z, lengths)
    return Answer(np.concatenate([to_next_row(part) for part in task.by_trial(labels)]))
