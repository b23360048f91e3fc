"""Modes, PWL systems, their trajectories, recordings, and example systems."""
