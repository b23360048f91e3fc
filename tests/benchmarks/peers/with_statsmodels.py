"""statsmodels' Markov switching models of one series: a switching mean, and Hamilton's autoregression around one."""

import numpy as np
from statsmodels.tsa.regime_switching.markov_autoregression import MarkovAutoregression
from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression
from tasks import Answer, Task, standardized, to_next_row

SEARCHES = 20  # random starts, as in its examples
LAGS = 4  # Hamilton's


def labelled(model, task: Task) -> Answer:
    np.random.seed(task.seed)  # noqa: NPY002, the search draws from the global generator
    labels = model.fit(search_reps=SEARCHES).smoothed_marginal_probabilities.argmax(axis=1)
    return Answer(to_next_row(np.pad(labels, (len(task.x) - len(labels), 0), mode="edge")))


def fit_mean(task: Task) -> Answer:
    return labelled(MarkovRegression(standardized(task)[0][:, 0], task.n_modes), task)


def fit_autoregression(task: Task) -> Answer:
    return labelled(MarkovAutoregression(standardized(task)[0][:, 0], task.n_modes, LAGS, switching_ar=False), task)
