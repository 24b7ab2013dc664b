"""Recall against latency."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter

from tools.bench.search.summary import TOPS, TOTAL, Summary


def draw_sweep(
    path: Path, efforts: dict[str, Summary], reference: Summary | None, *, title: str
) -> None:
    """A curve through the efforts for each Top-k, and the exhaustive search as a star."""
    figure = Figure(figsize=(7.5, 4.5), layout="constrained")
    axes = figure.subplots()
    for number, top in enumerate(TOPS):
        style: dict[str, Any] = {"color": f"C{number}", "capsize": 3, "elinewidth": 0.7}
        axes.errorbar(*_points([*efforts.values()], top), fmt="o-", label=f"Top-{top}", **style)
        if reference:
            axes.errorbar(*_points([reference], top), fmt="*", markersize=12, **style)
            axes.axhline(reference.top[top].value, color=f"C{number}", linestyle=":", linewidth=0.8)
    named = efforts | ({"exhaustive": reference} if reference else {})
    axes.set(xscale="log", xlabel="Median time of a query (ms)", title=title)
    axes.set_ylabel("Recall, with 95% interval")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(LogFormatter(minor_thresholds=(2.5, 1)))
    times_ms = [summary.stages[TOTAL].median_ms for summary in named.values()]
    names = axes.secondary_xaxis("top")
    names.set_xticks(times_ms, list(named), rotation=40, ha="left")
    names.minorticks_off()
    axes.grid(alpha=0.25, which="both")
    axes.legend(loc="lower right", reverse=True)
    figure.savefig(path, dpi=120)


def _points(
    summaries: list[Summary], top: int
) -> tuple[list[float], list[float], list[list[float]]]:
    """Times, recalls, and how far each interval reaches down and up."""
    recalls = [summary.top[top] for summary in summaries]
    down = [max(recall.value - recall.low, 0) for recall in recalls]
    up = [max(recall.high - recall.value, 0) for recall in recalls]
    times_ms = [summary.stages[TOTAL].median_ms for summary in summaries]
    return times_ms, [recall.value for recall in recalls], [down, up]
