"""The two published methods as they stand, for comparison: fixed templates and greedy rules."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from schemas.melody import Floats, Ints, Notes, PitchTrack
from schemas.transcription import DIRECTIONS, Tap

KEYBOARD = np.array([1, 0.5, 1, 0.5, 1, 1, 0.5, 1, 0.5, 1, 0.5, 1])
MULTIPLES = np.array([1, 1.5, 2, 3, 4, 6, 8, 12, 16])
"""Of the shortest note."""
MULTIPLE_WEIGHTS = np.where(np.log2(MULTIPLES) % 1 == 0, 1, 0.5)
TOOTH_SEMITONES, TOOTH_SHARE = 0.25, 0.1
"""The widths of the combs' teeth. The paper leaves them to its histograms' bins."""


def keyboard_template(track: PitchTrack, notes: Notes) -> Ints:
    """Each note's semitones above the one *do* that fits the whole pitch histogram best."""
    tonics = np.arange(0, 12, 0.05)
    above = track.pitch[track.voiced] - tonics[:, None]
    nearest = np.rint(above).astype(int)
    fit = KEYBOARD[nearest % 12] * np.exp(-0.5 * ((above - nearest) / TOOTH_SEMITONES) ** 2)
    return np.rint(notes["pitch"] - tonics[fit.sum(axis=1).argmax()]).astype(int)


def note_value_template(notes: Notes) -> Floats:
    """Each note's multiple of the one shortest note that fits all the intervals best."""
    lengths_s = np.append(np.diff(notes["onset_s"]), notes["duration_s"][-1:])
    units_s = np.geomspace(0.08, 1, 200)
    error = np.log(lengths_s[:, None, None] / (units_s[:, None] * MULTIPLES))
    fit = MULTIPLE_WEIGHTS * np.exp(-0.5 * (error / TOOTH_SHARE) ** 2)
    unit_s = units_s[fit.sum(axis=(0, 2)).argmax()]
    return MULTIPLES[np.abs(lengths_s[:, None] / unit_s - MULTIPLES).argmin(axis=1)]


def gesture_rules(track: PitchTrack, taps: Sequence[Tap]) -> Ints:
    """The commonest semitone from each tap to the next, corrected in one pass by the gestures."""
    bounds = np.searchsorted(track.times_s, [*(tap.time_s for tap in taps), np.inf])
    histograms, meant = [], []
    for tap, (start, stop) in zip(taps, pairwise(bounds), strict=True):
        sung = track.pitch[start:stop][track.voiced[start:stop]]
        if len(sung):
            histograms.append(Counter(np.rint(sung).astype(int).tolist()))
            meant.append(DIRECTIONS[tap.gesture] if tap.gesture else None)
    pitches = [histogram.most_common(1)[0][0] for histogram in histograms]
    for later in range(1, len(pitches)):
        if _obeys(pitches, meant, later):
            continue
        pair = (later - 1, later)
        # Of the two notes, the one that is less sure of its pitch is offered the move first.
        for note in sorted(pair, key=lambda n: histograms[n][pitches[n]] / histograms[n].total()):
            sung_pitches = [pitch for pitch, _ in histograms[note].most_common()]
            choices = [pitches[n] for n in pair] if meant[later] == 0 else sung_pitches
            lines = ([*pitches[:note], pitch, *pitches[note + 1 :]] for pitch in choices)
            fitting = [line for line in lines if _obeys(line, meant, note, note + 1)]
            if fitting:
                pitches = fitting[0]
                break
    return np.array(pitches, int)


def _obeys(pitches: list[int], meant: list[int | None], *notes: int) -> bool:
    """Whether these notes, as far as they exist and follow another, move as they were meant to."""
    return all(
        meant[note] in (None, np.sign(pitches[note] - pitches[note - 1]))
        for note in notes
        if 0 < note < len(pitches)
    )
