"""hmmlearn's Gaussian HMM, in which a mode is a mean and a covariance, with no dynamics."""

from contextlib import suppress

import numpy as np
from hmmlearn.hmm import GaussianHMM
from tasks import Answer, Task, standardized, to_next_row

STARTS = 10  # each from k-means
STICKINESS = 10.0


def fit(task: Task) -> Answer:
    z, K, runs = standardized(task)[0], task.n_modes, []
    lengths = [len(rows) for rows in task.by_trial(z)]
    for start in range(STARTS):
        prior, seed = 1 + STICKINESS * np.eye(K), STARTS * task.seed + start
        model = GaussianHMM(K, "full", transmat_prior=prior, n_iter=100, random_state=seed, init_params="smc")
        model.transmat_ = prior / prior.sum(axis=1, keepdims=True)
        with suppress(ValueError):  # a start may lose a mode
            runs.append((model.fit(z, lengths).score(z, lengths), model))
    labels = max(runs, key=lambda run: run[0])[1].predict(z, lengths)
    return Answer(np.concatenate([to_next_row(part) for part in task.by_trial(labels)]))
