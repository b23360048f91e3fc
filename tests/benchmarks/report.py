"""The saved measurements as Markdown. Every figure that the documentation quotes is written from here."""

from pathlib import Path

import growth
import report_growth
import verdicts
from cases import CASES, DISTURBED, NOISY, REGIONS
from figures import COLUMNS, TIME, Cell, digits, failure, finished, seconds, table
from methods import AUTO, IDENTIFY
from report_growth import by_size


def machine(results: dict) -> str:
    found, runs = results["machine"], results["runs"]
    versions = ", ".join(f"{name} {version}" for name, version in found["versions"].items())
    when = "one run" if runs == 1 else f"{runs} runs"
    return f"Measured in {when} on {found['cores']} cores ({found['processor']}) with {versions}."


def row(method: str, cell: Cell) -> list[str]:
    seeds, done = ({one["key"] for one in records} for records in (cell, finished(cell)))
    if not done:
        return [method, failure(cell), *[""] * (len(COLUMNS) - 1)]
    if done != seeds:
        method += f" ({failure(cell)} on {len(seeds - done)} of {len(seeds)} seeds)"
    if short := [one["cut_short"] for one in finished(cell) if one["cut_short"]]:
        method += f" (cut to {min(short)} iterations)"
    return [method, *(column.text(cell) for column in COLUMNS.values())]


def comparison(found: dict[str, dict[str, Cell]]) -> str:
    """A table for each source of data."""
    by_source = {}
    for name, case in CASES.items():
        methods = [method for method in case.methods if method in found.get(name, {})]
        for place, method in enumerate(methods):
            by_source.setdefault(case.source, []).append(["" if place else name, *row(method, found[name][method])])
    parts = []
    for source, rows in by_source.items():
        header, *rows = zip(*(column for column in zip(["Data", "Method", *COLUMNS], *rows) if any(column[1:])))
        parts += [f"### {source[0].upper()}{source[1:]}", table(header, rows)]
    seeds = max((one["key"] + 1 for cells in found.values() for cell in cells.values() for one in cell), default=0)
    return "\n\n".join([f"Seeds for each kind of data: {seeds}.", *parts])


def time_of(results: dict, name: str, method: str) -> float | None:
    return TIME.value(results.get("comparison", {}).get(name, {}).get(method, []))


def curve(results: dict, quantity: str, name: str) -> dict[int, dict]:
    return by_size(results.get("growth", {}).get(quantity, {}).get(name, []))


def costs(results: dict, start_up: dict) -> str:
    """What `identify` costs, in seconds and in least-squares passes over the largest recording."""
    given, bare = (curve(results, growth.SAMPLES, name) for name in (growth.GIVEN, growth.NOISY))
    most, most_bare = max(growth.TENS), max(growth.CLOCK_TENS)
    fits = {
        "Regions: 1,800 samples with derivatives": time_of(results, REGIONS, IDENTIFY),
        "Measurement noise: 6,000 samples without": time_of(results, NOISY, IDENTIFY),
        f"{most:,} samples with derivatives": given.get(most, {}).get("seconds"),
        f"{most_bare:,} samples without": bare.get(most_bare, {}).get("seconds"),
    }
    rows = [[f"The unit: least squares on {most:,} samples, told the labels", seconds(start_up["unit"])]]
    rows += [[work, f"{digits(time / start_up['unit'], 3)} units"] for work, time in fits.items() if time]
    if most in given:
        peak = 1 + given[most]["added"] / start_up["input bytes"]
        rows.append([f"Peak memory at {most:,} samples, inputs included", f"{peak:.1f} times the inputs"])
    for name in (REGIONS, NOISY, DISTURBED):
        if (one := time_of(results, name, IDENTIFY)) and (auto := time_of(results, name, AUTO)):
            rows.append([f'`n_modes="auto"` against one fit: {name.lower()}', f"{auto / one:.1f} times"])
    rows += [
        ["`from pwl_nb import identify`", seconds(start_up["import"])],
        ["The first fit after installing, compilation included", seconds(start_up["first fit"])],
        ["The first fit of a later process", seconds(start_up["later fit"])],
    ]
    return table(["Work", "Cost"], rows)


def headline(results: dict, start_up: dict | None) -> str:
    """The few figures of the front page."""
    lines, speeds = verdicts.headline(results.get("comparison", {})), []
    if time := time_of(results, REGIONS, IDENTIFY):
        speeds.append(f"the paper's 1,800 samples with derivatives take {seconds(time)}")
    if points := curve(results, growth.SAMPLES, growth.GIVEN):
        speeds.append(f"{max(points):,} samples with derivatives take {seconds(points[max(points)]['seconds'])}")
    if points := curve(results, growth.STATES, growth.NOISY):
        widest = points[max(points)]
        speeds.append(
            f"{widest['shape'][0]:,} samples of {max(points)} variables without take {seconds(widest['seconds'])}"
        )
    if speeds:
        lines.append(f"On {results['machine']['cores']} cores, {'; '.join(speeds)}.")
    if start_up:
        lines.append(
            f"The first fit after installing takes {seconds(start_up['first fit'])}, because it compiles its loops."
        )
    return "\n".join(f"- {line}" for line in lines)


def blocks(results: dict) -> dict[str, str]:
    """Every passage that holds a figure, under the name of its place in the documentation."""
    compared, grown = results.get("comparison", {}), results.get("growth", {})
    start_up = results["costs"]["start-up"]["identify"][0] if "costs" in results else None
    return {
        "headline": headline(results, start_up),
        "machine": machine(results),
        "summary": verdicts.summary(compared),
        "comparison": comparison(compared),
        "peers": f"{verdicts.peer_wins(compared)}\n\n{report_growth.dynamax_quicker(grown)}",
        "costs": costs(results, start_up) if start_up else "",
        "growth": report_growth.tables(grown),
        "tenfold": report_growth.tenfold(results.get("tenfold", {})),
    }


def write(results: dict, folder: Path) -> tuple[dict[str, str], Path]:
    """Put the tables and the plot in `folder`, and return the passages and the plot's path."""
    passages, picture = blocks(results), folder / report_growth.PLOT
    report_growth.plot(results.get("growth", {})).savefig(picture)
    (folder / "tables.md").write_text("\n\n".join(passages.values()) + "\n", encoding="utf-8")
    return passages, picture
