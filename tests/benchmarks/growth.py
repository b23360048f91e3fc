"""The recordings on which time and memory are followed as the samples, the states and the modes grow."""

from functools import partial

from cases import NOISE
from measure import Problem
from methods import DYNAMAX, IDENTIFY, ONE_START, PROBABILITIES, SEARCH, TRACKER
from systems import of_example
from tasks import Answer

from pwl_nb.systems.examples import clocked, voronoi
from pwl_nb.systems.examples.wide import mixed

SAMPLES, STATES, MODES = "Samples M", "States n", "Modes K"
GIVEN, NOISY, DISTURBED = "identify, derivatives", "identify, measurement noise", "identify, process noise"
PAPER, PEER = "Algorithm 3, derivatives", "dynamax, process noise"
USUAL = 6000  # rows

# Each curve: its method, and the options of its recordings.
CURVES = {
    GIVEN: (IDENTIFY, {"noise": NOISE, "derivatives": True}),
    NOISY: (IDENTIFY, {"noise": NOISE}),
    DISTURBED: (IDENTIFY, {"disturbance": NOISE}),
    PAPER: (ONE_START, {"noise": NOISE, "derivatives": True}),
    PEER: (DYNAMAX, {"disturbance": NOISE}),
}
TENS, CLOCK_TENS, DOUBLINGS = (1_000, 10_000, 100_000, 1_000_000), (1_200, 12_000, 120_000), (2, 4, 8, 16, 32, 64)
SIZES = {
    SAMPLES: {GIVEN: TENS, NOISY: CLOCK_TENS, DISTURBED: CLOCK_TENS, PAPER: TENS[:3], PEER: CLOCK_TENS[:2]},
    STATES: {GIVEN: DOUBLINGS[:4], NOISY: DOUBLINGS, DISTURBED: DOUBLINGS, PAPER: DOUBLINGS[:4], PEER: (2, 16)},
    MODES: dict.fromkeys(CURVES, (2, 4, 8, 12)) | {PEER: (8,)},
}


def point(quantity: str, curve: str, size: int) -> Problem:
    generate, options = clocked, CURVES[curve][1]
    if quantity == STATES:
        shape = {"n_states": size, "n_samples": max(USUAL, 900 * size)}
    elif quantity == MODES:
        shape = {"n_modes": size}
    elif "derivatives" in options:
        generate, shape = voronoi, {"n_samples": size, "n_states": 5}
    else:
        shape = {"n_samples": size, "n_states": 5, "n_modes": 4}
    return of_example(generate, 0, **options, **shape)._replace(key=size)


def clock(rows: int, **options) -> Problem:
    return of_example(clocked, 0, n_samples=rows, **options)._replace(key=rows)


def latent(rows: int, p: int = 100) -> Problem:
    """Three states, measured through p noisy mixtures. Only the labels are scored."""
    _, task, truth = of_example(lambda seed: mixed(clocked(seed, n_samples=rows, disturbance=NOISE), p), 0)
    return Problem(rows, task._replace(latent=3), Answer(truth.labels))


# Each piece of work that is measured at the usual rows and at ten times as many: its method, and its recording.
TENFOLD = {
    "`identify`, measurement noise": (IDENTIFY, partial(clock, noise=NOISE)),
    "`identify`, process noise": (IDENTIFY, partial(clock, disturbance=NOISE)),
    "`discover`": (SEARCH, partial(clock, noise=NOISE)),
    "`fit.probabilities`": (PROBABILITIES, partial(clock, noise=NOISE)),
    "`identify` with `latent=3`, 100 variables": (IDENTIFY, latent),
    "The tracker, row by row": (TRACKER, lambda rows: clock(rows, noise=NOISE, length=rows)),
}
