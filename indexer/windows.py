"""Contour windows: a few seconds of a tune as a short vector that is the same in every key."""

import numpy as np

from indexer.contour import Contour
from schemas.melody import Floats, Ints

SHORT, LONG = 96, 208
"""The spans of a window in the song's frames: 3 s and 6.7 s. Short windows survive an unsteady
tempo; long ones average over wrong notes."""
HOPS = {SHORT: 8, LONG: 16}
"""Little more than one part, so that a hum's window always lies near one of the song's."""
DIMENSIONS = 16
"""The parts of a window, each averaged to one value."""

RANGE_DISCOUNT = 0.35
"""A window is divided by this power of its spread, since wide leaps are sung least exactly."""
MIN_SPREAD = 0.5
"""Semitones; keeps a level window from being blown up."""
SHELF_OFFSET = 3.0
"""Windows of each span, and of recordings, lie on shelves of their own, this far apart in every
dimension. So one index holds them all, and clean scores do not crowd out noisy recordings."""


def song_windows(contour: Contour) -> tuple[Ints, Ints]:
    """The spans and first frames of a song's windows. Even the shortest song has one."""
    starts = {span: np.arange(0, len(contour) - span + hop, hop) for span, hop in HOPS.items()}
    if len(contour) and not len(starts[SHORT]):
        starts[SHORT] = np.zeros(1, int)
    spans = np.repeat(list(starts), list(map(len, starts.values())))
    return spans, np.concatenate(list(starts.values()))


def embed(
    line: Floats,
    spans: Ints,
    starts: Floats | Ints,
    tempos: Floats | float = 1.0,
    *,
    recorded: bool = False,
) -> Floats:
    """Embed windows of a line of pitches, as (windows, `DIMENSIONS`).

    A window covers `span / tempo` frames of the line. Past the line's end, its last pitch holds.
    """
    if len(starts) == 0:
        return np.empty((0, DIMENSIONS), np.float32)
    part = (spans / tempos / DIMENSIONS)[:, None]
    edges = starts[:, None] + part * np.arange(DIMENSIONS + 1)
    area = np.concatenate([[0], np.cumsum(line - line[-1], dtype=np.float64)])
    values = np.diff(np.interp(edges, np.arange(len(area)), area)) / part
    values -= values.mean(axis=1, keepdims=True)
    spread = np.sqrt((values**2).mean(axis=1) + MIN_SPREAD**2)
    values /= spread[:, None] ** RANGE_DISCOUNT
    shelves = (spans == LONG) + 2 * recorded
    return (values + SHELF_OFFSET * shelves[:, None]).astype(np.float32)
