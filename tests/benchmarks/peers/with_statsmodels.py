"""statsmodels' Markov switching models of one series: a switching mean, and Hamilton's autoregression around one."""

import numpy as np
from statsmodels.tsa.regime_switching.markov_autoregression import MarkovAutoregression
from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression
from tasks import Answer, Task, standardized, to_next_row

SEARCHES = (0, 20, 20, 20)  # a fit from its default start, and three from the best of 20 random ones
LAGS = 4  # Hamilton's


def labelled(model, task: Task) -> Answer:
    rng = np.random.default_rng(task.seed)
    fits = [model.fit(search_reps=count, rng=rng) for count in SEARCHES]
    labels = max(fits, key=lambda fit: np.nan_to_num(fit.llf, nan=-np.inf)).smoothed_marginal_probabilities.argmax(
        axis=1
    )
    return Answer(to_next_row(np.pad(labels, (len(task.x) - len(labels), 0), mode="edge")))


def fit_mean(task: Task) -> Answer:
    return labelled(MarkovRegression(standardized(task)[0][:, 0], task.n_modes), task)


def fit_autoregression(task: Task) -> Answer:
    return labelled(MarkovAutoregression(standardized(task)[0][:, 0], task.n_modes, LAGS, switching_ar=False), task)
