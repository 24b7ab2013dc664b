"""Whether first answers are right as often as their `probability` says."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from tools.bench.search.outcome import Outcome

EDGES = (0.2, 0.4, 0.6, 0.8, 0.95)
ABSENT_WEIGHT = 0.5
"""Of a search without its song: `probability` takes a third of all hums to be such."""


def draw_calibration(path: Path, groups: dict[str, list[Outcome]], *, title: str) -> None:
    figure = Figure(figsize=(5.5, 5), layout="constrained")
    axes = figure.subplots()
    axes.plot([0, 1], [0, 1], color="0.8", zorder=0)
    for name, outcomes in groups.items():
        axes.plot(*calibration(outcomes), "o-", label=name)
    axes.set(xlabel="Probability of the first answer", ylabel="Share that is right")
    axes.set_title(title, fontsize="medium")
    axes.legend()
    figure.savefig(path, dpi=90)


def calibration(outcomes: list[Outcome]) -> tuple[list[float], list[float]]:
    """For each band of probability that has answers, their mean one and the share that is right."""
    answers = [(o.probability, o.rank == 1, 1.0) for o in outcomes]
    answers += [(o.probability_when_absent, False, ABSENT_WEIGHT) for o in outcomes]
    said, right, weights = np.reshape([one for one in answers if one[0] is not None], (-1, 3)).T
    bands = [np.digitize(said, EDGES) == band for band in np.unique(np.digitize(said, EDGES))]
    return (
        [float(np.average(said[band], weights=weights[band])) for band in bands],
        [float(np.average(right[band], weights=weights[band])) for band in bands],
    )
