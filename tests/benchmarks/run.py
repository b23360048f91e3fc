"""Measure `identify`, Algorithm 3 and dynamax, and write the tables and the plot of the performance page."""

import argparse
import os
import tempfile
from functools import partial
from pathlib import Path

import pages
import report
from measure import Measurement, first_fit_seconds, fresh_seconds, least_squares_seconds, measure
from methods import DYNAMAX, IDENTIFY, METHODS, ONE_START

from pwl_nb.systems.examples import clocked, voronoi

NOISE = 0.05
# Each kind of recording: its generator, and whether the derivatives are given.
KINDS = {
    report.REGIONS: (partial(voronoi, noise=NOISE), True),
    report.NOISY: (partial(clocked, noise=NOISE), False),
    report.DISTURBED: (partial(clocked, disturbance=NOISE), False),
}
LARGE_REGIONS = (partial(voronoi, noise=NOISE, n_states=5), True)
LARGE_CLOCK = (partial(clocked, noise=NOISE, n_modes=4, n_states=5), False)
CLOCK_WITH_DERIVATIVES = (partial(clocked, noise=NOISE), True)


def compare(draws: int) -> report.Comparison:
    """Every method on the same random systems of each kind."""
    found = {}
    for kind, (generate, derivatives) in KINDS.items():
        examples = [generate(seed) for seed in range(draws)]
        found[kind] = {method: measure(method, examples, derivatives=derivatives) for method in METHODS}
    return found


def curve(method: str, kind: tuple, keyword: str, sizes: tuple[int, ...]) -> dict[int, Measurement]:
    generate, derivatives = kind
    return dict(zip(sizes, measure(method, [generate(0, **{keyword: n}) for n in sizes], derivatives=derivatives)))


def grow(quick: bool) -> report.Growth:
    """One fit at each of several numbers of samples, of states and of modes."""

    def some(*sizes):
        return sizes[:2] if quick else sizes

    samples = some(1_000, 10_000, 100_000, 1_000_000)
    found = {
        report.SAMPLES: {
            IDENTIFY: curve(IDENTIFY, LARGE_REGIONS, "n_samples", samples),
            report.BARE: curve(IDENTIFY, LARGE_CLOCK, "n_samples", some(1_200, 12_000, 120_000)),
            ONE_START: curve(ONE_START, LARGE_REGIONS, "n_samples", samples[:3]),
            DYNAMAX: curve(DYNAMAX, LARGE_REGIONS, "n_samples", samples[: 1 if quick else 2]),
        }
    }
    for name, keyword, sizes in [
        ("States n", "n_states", some(2, 4, 8, 16)),
        ("Modes K", "n_modes", some(2, 4, 8, 12)),
    ]:
        found[name] = {
            IDENTIFY: curve(IDENTIFY, CLOCK_WITH_DERIVATIVES, keyword, sizes),
            report.BARE: curve(IDENTIFY, KINDS[report.NOISY], keyword, sizes),
            ONE_START: curve(ONE_START, CLOCK_WITH_DERIVATIVES, keyword, sizes),
            DYNAMAX: curve(DYNAMAX, CLOCK_WITH_DERIVATIVES, keyword, sizes[::2]),
        }
    return found


def measure_everything(draws: int, quick: bool) -> report.Results:
    # On matrices this small, threads of linear algebra get in each other's way, and slow dynamax most of all.
    os.environ.update({f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")})
    with tempfile.TemporaryDirectory() as cache:
        os.environ["NUMBA_CACHE_DIR"] = cache  # every run starts as after installing, with nothing compiled
        first, later = first_fit_seconds(), first_fit_seconds()
        comparison, growth = compare(draws), grow(quick)
    largest = LARGE_REGIONS[0](0, n_samples=max(growth[report.SAMPLES][IDENTIFY]))
    return report.Results(
        comparison,
        growth,
        unit=least_squares_seconds(largest),
        input_bytes=sum(part.nbytes for part in (largest.t, largest.x, largest.dx, largest.trial)),
        importing=fresh_seconds("from pwl_nb import identify"),
        first_fit=first,
        later_first_fit=later,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    purpose = parser.add_mutually_exclusive_group()
    purpose.add_argument("--quick", action="store_true", help="one draw and small sizes, to try the benchmark itself")
    purpose.add_argument("--publish", action="store_true", help="also rewrite the performance page and the front page")
    parser.add_argument("--out", type=Path, default=pages.ROOT / "_build" / "benchmark", help="folder for the results")
    parser.add_argument("--draws", type=int, default=5, help="random systems of each kind in the comparison")
    options = parser.parse_args()
    if options.draws < 1:
        parser.error(f"--draws is {options.draws}, but must be at least 1")
    options.out.mkdir(parents=True, exist_ok=True)

    results = measure_everything(1 if options.quick else options.draws, options.quick)
    blocks, picture = report.blocks(results), options.out / report.PLOT
    report.plot_growth(results.growth).savefig(picture)
    text = "\n\n".join(blocks.values())
    (options.out / "tables.md").write_text(f"{text}\n", encoding="utf-8")
    print(text, f"Written to {options.out}", sep="\n\n")
    if options.publish:
        pages.publish(blocks, picture)


if __name__ == "__main__":
    main()
