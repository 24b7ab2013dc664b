"""How each melody is laid out in the index: one row in each of a few ragged columns."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from indexer.index.contour import Contour
from schemas.melody import NOTE, Floats, Ints, Kind, Melody

COLUMNS: dict[str, DTypeLike] = {
    "cents": "<i2",
    "marks": "u1",
    "cuts": "<i4",
    "notes": NOTE,
    "recorded": "?",
}
"""
- `cents`: the contour's candidates, one whole rank after another.
- `marks`: per frame, the frames since the last note started, plus `RESTING` during a rest.
- `cuts`: pairs of a contour's frame and the melody's, wherever the two clocks part.
- `notes`: the melody's own, to draw and to play.
- `recorded`: one flag, set where the pitches were picked out of a mix.
"""

NO_PITCH = -30_000
"""In `cents`: an absent candidate, too far from any pitch to match it."""
RESTING = 128


def encode(contour: Contour, melody: Melody) -> dict[str, NDArray[Any]]:
    clock = np.arange(len(contour))
    last_onset = np.zeros(len(contour), int)
    last_onset[contour.onsets] = contour.onsets
    age = np.minimum(clock - np.maximum.accumulate(last_onset), RESTING - 1)
    cuts = np.flatnonzero(np.diff(contour.frames, prepend=-2) > 1)
    cents = np.rint(100 * contour.candidates.T)
    return {
        "cents": np.where(np.isnan(cents), NO_PITCH, cents),
        "marks": age + RESTING * contour.resting,
        "cuts": np.column_stack([cuts, contour.frames[cuts]]),
        "notes": melody.notes,
        "recorded": np.array([melody.kind == Kind.RECORDING]),
    }


def melody_frames(cuts: Ints, contour_frames: Floats) -> Floats:
    """Take frames of a contour back to the melody's own clock, with its rests in full."""
    in_contour, in_melody = cuts.reshape(-1, 2).T
    stretch = np.searchsorted(in_contour[1:], contour_frames, side="right")
    return contour_frames + (in_melody - in_contour)[stretch]
