"""Measure this package beside other methods, and write the tables and the plot of the performance page."""

import argparse
import json
import re
import sys
import time
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from pathlib import Path

import growth
import pages
import report
from cases import CASES, NOISY
from measure import Unavailable, least_squares_seconds, machine, measure, start_up_seconds

Job = tuple[tuple[str, str, str], Callable[[], list[dict]]]  # a cell's part, row and column, and what measures it
QUICK = (
    rf"^(comparison/({NOISY}|US GNP)/(?!Alg.*20|.*not given)|growth/Modes K/.*, derivatives|tenfold/.*probabilities)"
)


def comparison(options: argparse.Namespace) -> Iterator[Job]:
    @lru_cache(1)
    def problems(name: str):
        return CASES[name].problems(options.seeds, options.data)

    def cell(name: str, method: str) -> list[dict]:
        try:
            return measure(method, problems(name), options.limit)
        except Unavailable as reason:
            return [{"key": 0, "failure": str(reason)}]

    for name, case in CASES.items():
        for method in case.methods:
            yield ("comparison", name, method), partial(cell, name, method)


def scaling(options: argparse.Namespace) -> Iterator[Job]:
    def cell(method: str, problem: Callable, sizes: tuple[int, ...]) -> list[dict]:
        return measure(method, [problem(size) for size in sizes], options.limit)

    for quantity, curves in growth.SIZES.items():
        for curve, sizes in curves.items():
            problem = partial(growth.point, quantity, curve)
            yield ("growth", quantity, curve), partial(cell, growth.CURVES[curve][0], problem, sizes)
    for name, (method, problem) in growth.TENFOLD.items():
        yield ("tenfold", name, method), partial(cell, method, problem, (growth.USUAL, 10 * growth.USUAL))


def costs() -> list[dict]:
    largest = growth.point(growth.SAMPLES, growth.GIVEN, max(growth.TENS))
    inputs = sum(part.nbytes for part in (largest.task.x, largest.task.dx, largest.task.trial))
    return [start_up_seconds() | {"unit": least_squares_seconds(largest), "input bytes": inputs}]


def jobs(options: argparse.Namespace) -> list[Job]:
    every = [*comparison(options), *scaling(options), (("costs", "start-up", "identify"), costs)]
    return [job for job in every if re.search(options.only or "", "/".join(job[0]))]


def run(chosen: list[Job], results: dict, file: Path) -> None:
    """Measure the cells into `results`, which is saved after each."""
    results["machine"], begun = machine(), time.perf_counter()
    results["runs"] = results.get("runs", 0) + 1
    for (part, row, column), job in chosen:
        records = results.setdefault(part, {}).setdefault(row, {})[column] = job()
        file.write_text(json.dumps(results, indent=1), encoding="utf-8")
        failures = {f"{one['failure']} {one.get('detail', '')}".strip() for one in records if "failure" in one}
        print(f"{time.perf_counter() - begun:5.0f} s  {part}/{row}/{column}", *failures, sep=": ", file=sys.stderr)


def parsed(arguments: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--publish", action="store_true", help="also rewrite the performance page and the front page")
    scope = parser.add_mutually_exclusive_group()
    scope.add_argument("--quick", action="store_true", help="a few cells and one seed, to try the benchmark itself")
    scope.add_argument("--only", metavar="PATTERN", help="measure the cells that match, and keep the saved others")
    scope.add_argument("--render", action="store_true", help="measure nothing, and write out the saved results")
    parser.add_argument("--list", action="store_true", help="name the cells, and stop")
    parser.add_argument("--data", type=Path, metavar="FOLDER", help="where the real recordings are")
    parser.add_argument("--out", type=Path, metavar="FOLDER", help="for the results; by default _build/benchmark")
    parser.add_argument("--seeds", type=int, default=3, help="of each kind of data in the comparison")
    parser.add_argument("--limit", type=int, default=180, metavar="SECONDS", help="after which a fit has timed out")
    options = parser.parse_args(arguments)
    options.out = options.out or pages.ROOT / "_build" / ("benchmark-quick" if options.quick else "benchmark")
    if options.quick:
        options.only, options.seeds = QUICK, 1
    if min(options.seeds, options.limit) < 1:
        parser.error("--seeds and --limit must be at least 1")
    if options.quick and options.publish:
        parser.error("a quick run cannot be published")
    if options.data and not options.data.is_dir():
        parser.error(f"there is no folder {options.data}")
    if options.render and not (options.out / "results.json").exists():
        parser.error(f"there are no results in {options.out}")
    try:
        if not jobs(options):
            parser.error(f"no cell matches {options.only!r}; --list names them")
    except re.error as error:
        parser.error(f"--only takes a regular expression: {error}")
    return options


def main(arguments: list[str] | None = None) -> None:
    options = parsed(arguments)
    if options.list:
        return print(*("/".join(cell) for cell, _ in jobs(options)), sep="\n")
    options.out.mkdir(parents=True, exist_ok=True)
    file, resumed = options.out / "results.json", options.render or (options.only and not options.quick)
    results = json.loads(file.read_text(encoding="utf-8")) if resumed and file.exists() else {}
    if not options.render:
        run(jobs(options), results, file)

    blocks, picture = report.write(results, options.out)
    print(*blocks.values(), f"Written to {options.out}", sep="\n\n")
    if options.publish:
        options.only = None
        lacking = [cell for cell, _ in jobs(options) if cell[2] not in results.get(cell[0], {}).get(cell[1], {})]
        if lacking:
            raise SystemExit(
                f"Nothing was published: {len(lacking)} cells are missing, such as {'/'.join(lacking[0])}."
            )
        pages.publish(blocks, picture)


if __name__ == "__main__":
    main()
