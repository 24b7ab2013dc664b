"""The windows' embedding of format 1 libraries, which are searched as they are.

A window is the mean pitch of equal parts, less its own mean, and then their mean note length.
"""

import numpy as np

from indexer.index.contour import Contour
from indexer.index.windows import LONG, NOTE_FRAMES, SHELF_OFFSET
from schemas.melody import Floats, Ints

PITCH_PARTS, RHYTHM_PARTS = 16, 8
WIDENING = 1.08
"""Singers narrow their intervals by about this factor."""
RANGE_DISCOUNT = 0.35
"""A window is divided by this power of its spread, since wide leaps are sung least exactly."""
MIN_SPREAD = 0.5
"""Semitones; keeps a level window from being blown up."""
RHYTHM_WEIGHT = 0.8
"""Semitones that a note twice as long counts as. Rhythm tells apart tunes that dwell on a pitch."""


def embed_plainly(
    hum: Contour, spans: Ints, starts: Floats, tempos: Floats, *, recorded: bool
) -> Floats:
    """A hum's windows as (windows, parts). Each covers `span / tempo` frames."""
    if len(starts) == 0:
        return np.empty((0, PITCH_PARTS + RHYTHM_PARTS), np.float32)
    pitch = _part_means(WIDENING * hum.line, starts, spans / tempos, PITCH_PARTS)
    pitch -= pitch.mean(axis=1, keepdims=True)
    pitch /= np.sqrt((pitch**2).mean(axis=1, keepdims=True) + MIN_SPREAD**2) ** RANGE_DISCOUNT
    shelves = (spans == LONG) + 2 * recorded
    pitch += SHELF_OFFSET * shelves[:, None]

    shortest, usual, longest = NOTE_FRAMES
    lengths = np.log2(np.clip(hum.note_frames, shortest, longest) / usual)
    rhythm = _part_means(lengths, starts, spans / tempos, RHYTHM_PARTS)
    rhythm += np.log2(np.reshape(tempos, (-1, 1)))
    return np.hstack([pitch, RHYTHM_WEIGHT * rhythm], dtype=np.float32)


def _part_means(values: Floats, starts: Floats | Ints, lengths: Floats, parts: int) -> Floats:
    """(windows, parts), for bounds that may fall between frames. The last value holds for ever."""
    part = lengths[:, None] / parts
    edges = starts[:, None] + part * np.arange(parts + 1)
    area = np.concatenate([[0], np.cumsum(values - values[-1], dtype=np.float64)])
    return values[-1] + np.diff(np.interp(edges, np.arange(len(area)), area)) / part
