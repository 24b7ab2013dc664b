"""Guess at the repeated notes that a smooth singer runs together.

Sung legato, several syllables on one pitch are heard as one long note. The score writes them all
out, so the two windows lie far apart unless the hum's is cut up too.
"""

from dataclasses import replace

import numpy as np

from searcher.params import LegatoParams
from searcher.query import Hum


def in_syllables(hum: Hum, params: LegatoParams) -> Hum | None:
    """The hum with its held notes cut into repeated ones, if it has enough of them to matter."""
    contour, sounding = hum.contour, hum.contour.sounding_lengths
    held = sounding > params.held_frames
    if sounding[held].sum() <= params.held_share * sounding.sum():
        return None
    counts = np.where(held, np.rint(sounding / params.syllable_frames), 1).astype(int)
    notes = zip(contour.onsets, sounding, counts, strict=True)
    onsets = [onset + np.arange(count) * frames // count for onset, frames, count in notes]
    pitch = np.repeat(contour.note_pitch, counts)
    return replace(hum, contour=replace(contour, onsets=np.concatenate(onsets), note_pitch=pitch))
