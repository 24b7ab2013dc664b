"""What a melody can be looked up by, packed into integers for the database and the index."""

from typing import NamedTuple

import numpy as np

from indexer.index.contour import contour_of
from indexer.index.shingles import shingles_of
from indexer.index.windows import song_windows
from schemas.melody import Ints, Melody

KEYS_VERSION = 1
"""Goes up when `keys_of` changes, so that stored keys are computed afresh."""

# A packed key is, from the high bits down: a label, a span in frames, and a frame of the contour.
# The label is a shingle's code in the database, and the melody's row in the index.
FRAME_BITS = 20
"""Nine hours."""
SPAN_BITS = 10
"""Half a minute."""


class Keys(NamedTuple):
    shingles: Ints
    """Packed, and labelled with their codes."""
    windows: Ints
    """Packed, with no label."""


def keys_of(melody: Melody) -> Keys:
    contour = contour_of(melody)
    codes, starts, spans, _ = shingles_of(contour)
    return Keys(pack(codes, spans, starts), pack(0, *song_windows(contour)))


def pack(label: Ints | int, span: Ints | int, frame: Ints) -> Ints:
    span = np.minimum(span, (1 << SPAN_BITS) - 1)
    return (np.asarray(label, np.int64) << SPAN_BITS | span) << FRAME_BITS | frame


def unpack(keys: Ints) -> tuple[Ints, Ints, Ints]:
    """The labels, spans and frames of packed keys."""
    rest = keys >> FRAME_BITS
    return rest >> SPAN_BITS, rest & (1 << SPAN_BITS) - 1, keys & (1 << FRAME_BITS) - 1
