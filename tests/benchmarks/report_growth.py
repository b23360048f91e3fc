"""The tables and the plot of how the cost grows."""

from figures import Cell, digits, failure, megabytes, percent, seconds, table
from growth import CURVES, DISTURBED, PEER, SAMPLES, TENFOLD, USUAL
from matplotlib.figure import Figure
from methods import TRACKER

from pwl_nb.display.palette import mode_color

PLOT = "performance_growth.png"
Growth = dict[str, dict[str, Cell]]  # by what is varied, then by curve


def by_size(cell: Cell) -> dict[int, dict]:
    return {one["key"]: one for one in cell if "failure" not in one}


def plot(found: Growth) -> Figure:
    figure, lines = Figure(figsize=(9, 3.7), dpi=110, layout="constrained"), {}
    for ax, (quantity, curves) in zip(figure.subplots(1, 3, sharey=True), found.items()):
        for place, curve in enumerate(CURVES):
            if points := by_size(curves.get(curve, [])):
                style = {"marker": "os^Dv"[place], "color": mode_color(place), "ls": "-" if place < 3 else "--"}
                (lines[curve],) = ax.loglog(list(points), [one["seconds"] for one in points.values()], **style)
        ax.set(xlabel=quantity)
        ax.grid(color="0.9")
        if quantity != SAMPLES:
            sizes = sorted({one["key"] for cell in curves.values() for one in cell})
            ax.set_xticks(sizes, map(str, sizes))
            ax.set_xticks([], minor=True)
    figure.axes[0].set(ylabel="Seconds for one fit")
    figure.legend(lines.values(), lines, loc="outside upper center", ncols=3, frameon=False)
    return figure


def entry(cell: Cell, size: int) -> str:
    one = next((one for one in cell if one["key"] == size), None)
    return "" if one is None else one.get("failure") or f"{seconds(one['seconds'])} ({percent(one['error'])})"


def tables(found: Growth) -> str:
    """The plot, and a table of times and errors for each of its panels."""
    parts = [f"![The time of one fit against the numbers of samples, states and modes]({PLOT})"]
    for quantity, curves in found.items():
        sizes = sorted({one["key"] for cell in curves.values() for one in cell})
        rows = [[f"{size:,}", *(entry(cell, size) for cell in curves.values())] for size in sizes]
        parts.append(table([quantity, *curves], rows))
    return "\n\n".join(parts)


def dynamax_quicker(found: Growth) -> str:
    sizes = [
        f"{quantity.split()[-1]} = {size:,}"
        for quantity, curves in found.items()
        for size, theirs in by_size(curves.get(PEER, [])).items()
        if theirs["seconds"] < by_size(curves.get(DISTURBED, [])).get(size, {}).get("seconds", float("inf"))
    ]
    return f"In the tables of growth below, dynamax, once compiled, is the quicker at {'; '.join(sizes) or 'no size'}."


def tenfold(found: dict[str, dict[str, Cell]]) -> str:
    """Time and added memory at the usual rows and at ten times as many."""
    rows = []
    for name, cells in found.items():
        method = TENFOLD[name][0]
        if failure(cells[method]):
            rows.append([name, *(one.get("failure") or seconds(one["seconds"]) for one in cells[method]), *[""] * 4])
            continue
        small, large = cells[method]
        times = [seconds(one["seconds"]) for one in (small, large)]
        if method == TRACKER:
            times = [
                f"{time}, {digits(1e6 * one['seconds'] / one['key'])} µs a row"
                for time, one in zip(times, cells[method])
            ]
        memory = f"{large['added'] / small['added']:.1f}" if small["added"] > 1e6 else ""  # less is noise
        slower = f"{large['seconds'] / small['seconds']:.1f}"
        rows.append([name, *times, slower, megabytes(small["added"]), megabytes(large["added"]), memory])
    usual, more = f"{USUAL:,} rows", f"{10 * USUAL:,}"
    return table(["Work", f"Time, {usual}", more, "Ratio", f"Added memory, {usual}", more, "Ratio"], rows)
