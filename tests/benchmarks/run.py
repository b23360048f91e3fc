"""Measure `identify`, Algorithm 3 and dynamax, and write the tables and the plot of the performance page."""

import argparse
import os
import platform
import re
import shutil
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path

from matplotlib.figure import Figure
from measure import first_fit_seconds, fresh_seconds, least_squares_seconds, measure
from methods import METHODS
from pwl_nb.systems.examples import clocked, voronoi

from pwl_nb.toolbox.palette import mode_color

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "nbs" / "reference" / "performance.md"
PLOT = "performance_growth.png"
NOISE = 0.05
ONE_START = "Algorithm 3, one start"

# name: (generator, whether the derivatives are given)
SYSTEMS = {
    "Regions, with derivatives": (partial(voronoi, noise=NOISE), True),
    "Clock, noisy states alone": (partial(clocked, noise=NOISE), False),
    "Clock, disturbed exact states": (partial(clocked, disturbance=NOISE), False),
    "Large regions": (partial(voronoi, noise=NOISE, n_states=5), True),
    "Large clock": (partial(clocked, noise=NOISE, n_modes=4, n_states=5), False),
    "Clock, with derivatives": (partial(clocked, noise=NOISE), True),
}
REGIONS, STATES, DISTURBED, LARGE_REGIONS, LARGE_CLOCK, CLOCK = SYSTEMS


@cache
def result(method, system, draws=1, **sizes):
    generate, derivatives = SYSTEMS[system]
    return measure(method, [generate(seed, **sizes) for seed in range(draws)], derivatives=derivatives)


def table(header, rows):
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def machine():
    """The hardware and the versions."""
    cpuinfo = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    versions = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "numba", "jax", "dynamax"))
    processor = named[1] if named else platform.machine()
    return f"Measured on {os.cpu_count()} cores ({processor}) with Python {platform.python_version()}, {versions}."


def comparison(draws):
    """Every method on three kinds of recording."""
    rows = []
    for system in (REGIONS, STATES, DISTURBED):
        for place, method in enumerate(METHODS):
            m = result(method, system, draws)
            cost = [f"{m.seconds:.3g}", f"{m.warm_up:.1f}", f"{m.peak / 1e6:.0f}"]
            accuracy = [f"{m.error:.2%}", f"{m.worst_error:.2%}", f"{m.agreement:.1%}"]
            rows.append(["" if place else system, method, *cost, *accuracy])
    header = ["Recording", "Method", "Fit (s)", "Warm-up (s)", "Peak (MB)", "Error", "Worst draw", "Labels right"]
    return f"Medians of {draws} draws.\n\n{table(header, rows)}"


def costs(draws, largest, longest):
    """What `identify` costs, in seconds and in least-squares passes over the largest recording."""
    big = SYSTEMS[LARGE_REGIONS][0](0, n_samples=largest)
    unit, inputs = least_squares_seconds(big), sum(part.nbytes for part in (big.t, big.x, big.dx, big.trial))
    whole, tenth = (result("identify", LARGE_REGIONS, n_samples=size) for size in (largest, largest // 10))
    fits = {
        "1,800 samples with derivatives": result("identify", REGIONS, draws),
        "6,000 samples without": result("identify", STATES, draws),
        f"{largest:,} samples with derivatives": whole,
        f"{longest:,} samples without": result("identify", LARGE_CLOCK, n_samples=longest),
    }
    auto = [
        result("identify, K not given", system, draws).seconds / result("identify", system, draws).seconds
        for system in (REGIONS, STATES)
    ]
    first, later = first_fit_seconds()
    rows = [
        [f"The unit: least squares on {largest:,} samples, told the labels", f"{unit:.3g} s"],
        *([work, f"{m.seconds:.3g} s, {m.seconds / unit:.1f} units"] for work, m in fits.items()),
        [f"{largest:,} samples against a tenth of them", f"{whole.seconds / tenth.seconds:.1f} times as long"],
        ['`n_modes="auto"` against one fit', f"{auto[0]:.1f} times with derivatives, {auto[1]:.1f} without"],
        [f"Memory at {largest:,} samples, inputs included", f"{1 + whole.added / inputs:.1f} times the inputs"],
        ["`from pwl_nb import identify`", f"{fresh_seconds('from pwl_nb import identify'):.2f} s"],
        ["The first fit after installing", f"{first:.1f} s"],
        ["The first fit of a later process", f"{later:.1f} s"],
    ]
    return table(["Work", "Cost"], rows)


def growth_curves(quick):
    """For each size that is varied: its keyword, and the method, system and sizes of each curve."""
    both, alone = (
        ((1_000, 10_000), (1_200, 6_000)) if quick else ((1_000, 10_000, 100_000, 10**6), (1_200, 12_000, 120_000))
    )
    states, modes = ((2, 4), (2, 4)) if quick else ((2, 5, 10, 20), (2, 4, 8, 12))
    samples = [
        ("identify", LARGE_REGIONS, both),
        ("identify", LARGE_CLOCK, alone),
        (ONE_START, LARGE_REGIONS, both[:3]),
    ]
    samples.append(("dynamax", LARGE_REGIONS, both[: 1 if quick else 2]))
    pairs = [("identify", CLOCK), ("identify", STATES), (ONE_START, CLOCK)]
    return {
        "samples M": ("n_samples", samples),
        "states n": ("n_states", [(*pair, states) for pair in pairs]),
        "modes K": ("n_modes", [(*pair, modes) for pair in pairs]),
    }


def growth(quick, picture):
    """Time against M, n and K as a plot, with the times and the errors as a table."""
    figure, rows = Figure(figsize=(9, 3.4), dpi=110, layout="constrained"), []
    for ax, (quantity, (keyword, curves)) in zip(figure.subplots(1, 3, sharey=True), growth_curves(quick).items()):
        for colour, (method, system, sizes) in enumerate(curves):
            found = [result(method, system, **{keyword: size}) for size in sizes]
            label = method if SYSTEMS[system][1] else f"{method}, no derivatives"
            ax.loglog(sizes, [m.seconds for m in found], "o-", color=mode_color(colour), label=label)
            cells = [f"{size:,}: {m.seconds:.2g} s ({m.error:.1%})" for size, m in zip(sizes, found)]
            rows.append(["" if colour else quantity, label, "; ".join(cells)])
        ax.set(xlabel=quantity)
        if keyword != "n_samples":
            ax.set_xticks(sizes, map(str, sizes))
            ax.set_xticks([], minor=True)
    figure.axes[0].set(ylabel="seconds for one fit")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
    figure.savefig(picture)
    image = f"![The time of one fit against the numbers of samples, states and modes]({PLOT})"
    return f"{image}\n\n{table(['Varied', 'Method', 'Size: time (error)'], rows)}"


def publish(blocks, picture):
    """Put each block between `<!-- benchmark: NAME -->` and `<!-- end -->` on the performance page."""
    text = PAGE.read_text(encoding="utf-8")
    for name, block in blocks.items():
        before, marker, rest = text.partition(f"<!-- benchmark: {name} -->")
        _, end, after = rest.partition("<!-- end -->")
        if not end:
            raise SystemExit(f"{PAGE.name} has no `<!-- benchmark: {name} -->` followed by `<!-- end -->`.")
        text = f"{before}{marker}\n\n{block}\n\n{end}{after}"
    PAGE.write_text(text, encoding="utf-8")
    shutil.copy(picture, PAGE.with_name(PLOT))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    purpose = parser.add_mutually_exclusive_group()
    purpose.add_argument("--quick", action="store_true", help="one draw and small sizes, to try the benchmark itself")
    purpose.add_argument("--publish", action="store_true", help="also rewrite the figures on the performance page")
    parser.add_argument("--out", type=Path, default=ROOT / "_build" / "benchmark", help="folder for the results")
    parser.add_argument("--draws", type=int, default=5, help="random systems of each kind in the comparison")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)

    draws, largest, longest = (1, 10_000, 6_000) if options.quick else (options.draws, 1_000_000, 120_000)
    blocks = {
        "machine": machine(),
        "comparison": comparison(draws),
        "costs": costs(draws, largest, longest),
        "growth": growth(options.quick, options.out / PLOT),
    }
    text = "\n\n".join(f"<!-- benchmark: {name} -->\n\n{block}\n\n<!-- end -->" for name, block in blocks.items())
    (options.out / "tables.md").write_text(f"{text}\n", encoding="utf-8")
    print(text, f"Written to {options.out}", sep="\n\n")
    if options.publish:
        publish(blocks, options.out / PLOT)


if __name__ == "__main__":
    main()
