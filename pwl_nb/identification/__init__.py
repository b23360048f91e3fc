"""Algorithm 3, and the estimator behind `identify`."""
