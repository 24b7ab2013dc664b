"""Contour windows: a few seconds of a tune as a short vector that is the same in every key."""

import numpy as np

from indexer.contour import Contour
from schemas.melody import FRAME_S, Floats, Ints

WINDOW_FRAMES = round(3.2 / FRAME_S)
"""In the song's time. Longer windows are rarer, but suffer more from an unsteady tempo."""
DIMENSIONS = 16
"""The parts of a window, each averaged to one value: about two to a note."""
HOP_FRAMES = 6
"""About one part, so that a hum's window is never more than half a part from one of the song's."""


def window_starts(contour: Contour) -> Ints:
    """The frames at which a song's windows start. Even the shortest song has one window."""
    return np.arange(0, max(len(contour) - WINDOW_FRAMES + 1, min(len(contour), 1)), HOP_FRAMES)


def embed(line: Floats, starts: Floats | Ints, lengths: Floats | int = WINDOW_FRAMES) -> Floats:
    """Embed windows of a line of pitches, as (windows, `DIMENSIONS`) semitones about their mean.

    `starts` and `lengths` are in frames and may be fractional. Past the line's end, its last pitch
    holds.
    """
    if len(starts) == 0:
        return np.empty((0, DIMENSIONS), np.float32)
    part = np.reshape(lengths, (-1, 1)) / DIMENSIONS
    edges = starts[:, None] + part * np.arange(DIMENSIONS + 1)
    area = np.concatenate([[0], np.cumsum(line - line[-1], dtype=np.float64)])
    values = np.diff(np.interp(edges, np.arange(len(area)), area)) / part
    return (values - values.mean(axis=1, keepdims=True)).astype(np.float32)
