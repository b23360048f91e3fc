"""The kinds of data of the comparison, and the methods that meet on each."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import recordings
from measure import Problem, sampled
from methods import (
    AR_HMM,
    AUTO,
    BEST_START,
    DISCOVER,
    DYNAMAX,
    FLEXMIX,
    HAMILTON,
    HMMLEARN,
    IDENTIFY,
    ONE_START,
    SLDS,
    SWITCHING_MEAN,
)
from systems import bemporad_morari, nascar, of_example

from pwl_nb.systems.examples import cell_cycle, clocked, lorenz, voronoi

NOISE = 0.05
OWN, THEIRS, PUBLISHED, REAL = "our generators", "the peers' own models", "published systems", "real recordings"
REGIONS, NOISY, DISTURBED, BOTH = "Regions", "Measurement noise", "Process noise", "Both noises"
WIDE_NOISY, WIDE_DISTURBED = "20 variables, measurement noise", "20 variables, process noise"


class Case(NamedTuple):
    source: str
    problems: Callable[[int, Path | None], list[Problem]]  # from the number of seeds, and the folder of recordings
    methods: tuple[str, ...]  # the first stands for this package, whatever the others score


def each(problem: Callable[..., Problem], *arguments, **options):
    return lambda seeds, _: [problem(*arguments, seed, **options) for seed in range(seeds)]


def from_sampler(method: str):
    return lambda seeds, _: sampled(method, seeds)


clock, wide = partial(each, of_example, clocked), partial(each, of_example, clocked, n_states=20)
HMMS, PAPER = (DYNAMAX, AR_HMM), (ONE_START, BEST_START)
# Where only labels are scored, the peers have several forms of model among them, and `discover` chooses its own.
LABELLERS = (DISCOVER, IDENTIFY, HMMLEARN, AR_HMM)

CASES = {
    REGIONS: Case(
        OWN,
        each(of_example, voronoi, noise=NOISE, derivatives=True, by_state=True),
        (IDENTIFY, AUTO, FLEXMIX, DYNAMAX, *PAPER),
    ),
    NOISY: Case(OWN, clock(noise=NOISE), (IDENTIFY, AUTO, SLDS, DYNAMAX, *PAPER)),
    DISTURBED: Case(OWN, clock(disturbance=NOISE), (IDENTIFY, AUTO, *HMMS, *PAPER)),
    BOTH: Case(OWN, clock(noise=NOISE, disturbance=NOISE), (IDENTIFY, SLDS, AR_HMM)),
    WIDE_NOISY: Case(OWN, wide(noise=NOISE), (IDENTIFY, SLDS, AR_HMM)),
    WIDE_DISTURBED: Case(OWN, wide(disturbance=NOISE), (IDENTIFY, *HMMS)),
    "dynamax's AR-HMM": Case(THEIRS, from_sampler(DYNAMAX), (IDENTIFY, *HMMS)),
    "ssm's SLDS": Case(THEIRS, from_sampler(SLDS), (IDENTIFY, SLDS, AR_HMM)),
    "NASCAR": Case(PUBLISHED, each(nascar), (IDENTIFY, SLDS)),
    "Bemporad and Morari": Case(PUBLISHED, each(bemporad_morari), (IDENTIFY, FLEXMIX, *HMMS)),
    "Cell cycle": Case(PUBLISHED, each(of_example, cell_cycle, noise=NOISE), (*LABELLERS, SLDS)),
    "Lorenz": Case(PUBLISHED, each(of_example, lorenz, noise=NOISE), (*LABELLERS, SLDS)),
    "Six exercise trials": Case(REAL, recordings.MOCAP6.problems, (IDENTIFY, HMMLEARN, *HMMS)),
    "Subject 86": Case(REAL, recordings.MOCAP86.problems, LABELLERS),
    "Bee dances": Case(REAL, recordings.BEES.problems, (*LABELLERS, DYNAMAX)),
    "Interval run": Case(REAL, recordings.RUN_LOG.problems, (*LABELLERS, SLDS)),
    "US GNP": Case(REAL, recordings.GNP.problems, (*LABELLERS, SWITCHING_MEAN, HAMILTON)),
}
