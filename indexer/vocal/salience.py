"""What all the methods share: a salience, shaped (frames, pitches), and the ways to read it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from indexer.compute import kernel
from schemas.melody import Bools, Floats, Ints


class Line(NamedTuple):
    """One way through a salience, as a `PitchTrack` holds it."""

    candidates: Floats
    voiced: Bools
    strengths: Floats | None = None


@dataclass(frozen=True, eq=False)
class Extractor:
    """A method, as two pure steps: from sound to salience, and from salience to pitches."""

    rate: int
    hop: int
    pitches: Floats
    """Semitones, evenly spaced: the columns of the salience."""
    measure: Callable[[Floats], Floats]
    """From (samples, channels) to a salience of zero or more, a row for each hop begun.

    A method with several saliences gives (frames, layers, pitches), and the first is the one shown.
    """
    decide: Callable[[Floats], Sequence[Line]]
    """From a salience to its lines, the main one first. Their number is always the same."""

    @property
    def hop_s(self) -> float:
        return self.hop / self.rate


def one_line(decide: Callable[[Floats], tuple[Floats, Bools]]) -> Callable[[Floats], list[Line]]:
    """For a method that gives each frame's ranked candidates and its voicing, and no more."""
    return lambda salience: [Line(*decide(salience))]


def ranked_peaks(scores: Floats, count: int) -> tuple[Ints, Floats]:
    """The columns and heights of each row's highest peaks. A missing peak is infinitely low."""
    padded = np.pad(scores, ((0, 0), (1, 1)), constant_values=-np.inf)
    heights = np.where((scores > padded[:, :-2]) & (scores >= padded[:, 2:]), scores, -np.inf)
    columns = np.argsort(-heights, axis=1, kind="stable")[:, :count]
    return columns, np.take_along_axis(heights, columns, axis=1)


def neighbours(salience: Floats, columns: Ints) -> tuple[Ints, Floats]:
    """Each of (frames, ranks) columns with the two beside it, and the salience in them."""
    around = np.clip(columns[:, :, None] + np.array([-1, 0, 1]), 0, salience.shape[1] - 1)
    return around, salience[np.arange(len(salience))[:, None, None], around]


def stretches(evidence: Floats, switch_cost: float) -> Bools:
    """The frames to take for the most evidence in all, where each start and each stop costs."""
    scores = np.column_stack([np.zeros_like(evidence), evidence])
    return path_scores(scores, step_cost=switch_cost, leap_cost=np.inf).argmax(axis=1) == 1


def path_scores(scores: Floats, *, step_cost: float, leap_cost: float) -> Floats:
    """For each cell, the score of the best path through it, less that of the best path of all.

    A path earns the scores of its cells. It pays `step_cost` for each column that it moves
    between two frames, but never more than `leap_cost`. The zeros are thus the Viterbi path.
    """
    scores = np.ascontiguousarray(scores, np.float32)
    before = _best_approach(scores, step_cost, leap_cost)
    after = _best_approach(scores[::-1].copy(), step_cost, leap_cost)[::-1]
    total = before + scores + after
    return total - total.max(axis=1, keepdims=True)


@kernel
def _best_approach(scores: Floats, step_cost: float, leap_cost: float) -> Floats:
    """What the best path has earned when it arrives at each cell, less a constant per frame."""
    frames, columns = scores.shape
    earned = np.zeros_like(scores)
    for frame in range(1, frames):
        row = earned[frame]
        row[:] = earned[frame - 1] + scores[frame - 1]
        row -= row.max()
        for column in range(1, columns):
            row[column] = max(row[column], row[column - 1] - step_cost)
        for column in range(columns - 2, -1, -1):
            row[column] = max(row[column], row[column + 1] - step_cost)
        for column in range(columns):
            row[column] = max(row[column], -leap_cost)
    return earned
