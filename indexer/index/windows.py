"""Contour windows: a few seconds of a tune as a short vector that is the same in every key."""

import numpy as np

from indexer.index.contour import Contour
from schemas.melody import Floats, Ints

SHORT, LONG = 96, 208
"""The spans of a window in the song's frames: 3 s and 6.7 s. Short windows survive an unsteady
tempo; long ones average over wrong notes."""
HOPS = {SHORT: 8, LONG: 16}
"""So short that a hum's window always lies within a pitch part of one of the song's."""
PITCH_PARTS, RHYTHM_PARTS = 16, 8
"""A window is the mean pitch of so many equal parts, then the mean note length of so many."""
DIMENSIONS = PITCH_PARTS + RHYTHM_PARTS

RANGE_DISCOUNT = 0.35
"""A window is divided by this power of its spread, since wide leaps are sung least exactly."""
MIN_SPREAD = 0.5
"""Semitones; keeps a level window from being blown up."""
RHYTHM_WEIGHT = 0.8
"""Semitones that a note twice as long counts as. Rhythm tells apart tunes that dwell on a pitch."""
NOTE_FRAMES = 4, 16, 48
"""The shortest, the usual and the longest note that a window tells apart."""
SHELF_OFFSET = 3.0
"""Windows of each span, and of recordings, lie on shelves of their own, this far apart in every
pitch. So one index holds them all, and clean scores do not crowd out noisy recordings."""


def song_windows(contour: Contour) -> tuple[Ints, Ints]:
    """The spans and first frames of a song's windows. Even the shortest song has one."""
    starts = {span: np.arange(0, len(contour) - span + hop, hop) for span, hop in HOPS.items()}
    if len(contour) and not len(starts[SHORT]):
        starts[SHORT] = np.zeros(1, int)
    spans = np.repeat(list(starts), list(map(len, starts.values())))
    return spans, np.concatenate(list(starts.values()))


def embed(
    contour: Contour,
    spans: Ints,
    starts: Floats | Ints,
    tempos: Floats | float = 1.0,
    *,
    recorded: bool = False,
) -> Floats:
    """Embed windows as (windows, `DIMENSIONS`). Each covers `span / tempo` frames."""
    if len(starts) == 0:
        return np.empty((0, DIMENSIONS), np.float32)
    pitch = _part_means(contour.line, starts, spans / tempos, PITCH_PARTS)
    pitch -= pitch.mean(axis=1, keepdims=True)
    pitch /= np.sqrt((pitch**2).mean(axis=1, keepdims=True) + MIN_SPREAD**2) ** RANGE_DISCOUNT
    shelves = (spans == LONG) + 2 * recorded
    pitch += SHELF_OFFSET * shelves[:, None]

    shortest, usual, longest = NOTE_FRAMES
    lengths = np.log2(np.clip(contour.note_frames, shortest, longest) / usual)
    rhythm = _part_means(lengths, starts, spans / tempos, RHYTHM_PARTS)
    rhythm += np.log2(np.reshape(tempos, (-1, 1)))
    return np.hstack([pitch, RHYTHM_WEIGHT * rhythm], dtype=np.float32)


def _part_means(values: Floats, starts: Floats | Ints, lengths: Floats, parts: int) -> Floats:
    """(windows, parts), for bounds that may fall between frames. The last value holds for ever."""
    part = lengths[:, None] / parts
    edges = starts[:, None] + part * np.arange(parts + 1)
    area = np.concatenate([[0], np.cumsum(values - values[-1], dtype=np.float64)])
    return values[-1] + np.diff(np.interp(edges, np.arange(len(area)), area)) / part
