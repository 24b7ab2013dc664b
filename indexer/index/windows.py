"""Contour windows: the stretches of a few seconds by which a tune is looked up."""

import numpy as np

from indexer.index.contour import Contour
from schemas.melody import Ints

SHORT, LONG = 96, 208
"""The spans of a window in the song's frames: 3 s and 6.7 s. Short windows survive an unsteady
tempo; long ones average over wrong notes."""
HOPS = {SHORT: 8, LONG: 16}
"""So short that a hum's window always lies within a part of one of the song's."""
DIMENSIONS = 24
NOTE_FRAMES = 4, 16, 48
"""The shortest, the usual and the longest note that a window tells apart."""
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
