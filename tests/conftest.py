"""A recording with a known truth and its fit, for the tests of what is done with a fit."""

import numpy as np
import pytest


@pytest.fixture(scope="session")
def tank():
    """A function of a seed. A pump fills a tank, which spills above a level of 1 and drains into a basin."""
    import pandas as pd
    from scipy.linalg import expm

    below = [[-0.3, 0, 1, 0], [0.3, -0.5, 0, 0], [0] * 4, [0] * 4]  # of (level, basin, pump, 1)
    above = [[-1.3, 0, 1, 1], [1.3, -0.5, 0, -1], [0] * 4, [0] * 4]
    tick = expm(0.01 * np.array([below, above]))

    def record(seed, rows=1000):
        rng, x = np.random.default_rng(seed), np.full((rows + 1, 2), 0.2)
        pump = np.repeat(rng.uniform(0, 1, rows // 50) ** 2, 50)
        for k in range(rows):
            w = np.r_[x[k], pump[k], 1]
            for _ in range(10):
                w = tick[int(w[0] > 1)] @ w
            x[k + 1] = w[:2]
        level, basin = (x[:-1] + rng.normal(0, 0.005, (rows, 2))).T
        return pd.DataFrame({"when": np.arange(rows) / 10, "level": level, "basin": basin, "pump": pump}), x[:-1]

    return record


@pytest.fixture(scope="session")
def tank_fit(tank):
    from pwl_nb import identify

    return identify(tank(0)[0], t="when", u="pump", max_modes=3, progress=False)
