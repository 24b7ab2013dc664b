"""Find the tune among the parts of a score.

Each part's top line gets a weight: the product of a few factors, each of which asks whether a
person could sing it, or whether the file says that someone does. A line too many costs a little
room in the index, and a line too few loses the song, so every line that comes close is kept.
"""

import re

import numpy as np

from indexer.scores.lines import count_distinct, top_line
from indexer.scores.score import Part, Score
from schemas.melody import Bools, Floats, Ints, Notes

MAX_LINES = 4
CONTENDER = 0.3
"""Of the best weight: a line below this is accompaniment."""

# Each curve gives some values of a measure, then the factor at each.
REGISTER = (40, 50, 58, 70, 84, 96), (0.03, 0.25, 0.7, 1, 1, 0.4)
"""The median pitch. Basses are rarely the tune, and an inner voice less often than the top one."""
COMPASS = (16, 28), (1, 0.5)
"""Semitones that nine tenths of the notes lie within. Instruments range wider than voices."""
PACE_S = (0.07, 0.16, 0.7, 2.0), (0.2, 1, 1, 0.15)
"""The median time from note to note: runs are faster than syllables, and pads slower."""
STEPS = (0, 0.5), (0.1, 1)
"""The share of pitch changes of up to `STEP`. Arpeggios and basses leap."""
MOVING = (0, 0.45), (0.05, 1)
"""The share of notes that change the pitch. Strummed chords and drones seldom do."""
ALONE = (0.25, 1), (0.3, 1)
"""The share of the part's notes that are in its top line. Chords accompany."""
PRESENT = (0, 0.6), (0.02, 1)
"""The share of the piece's stretches of `STRETCH_S` in which it plays. Fills come and go."""
SHAPES = (1, 30), (0.1, 1)
"""How many different runs of three intervals it has. A riff has few."""
SUNG = (0.5, 0.9), (1, 10)
"""The F-measure between its onsets and the syllables of the lyrics."""
NAMED = 3.0
"""The factor for a name in `TUNE_NAMES`: a hint, too weak to rule the others out."""

ON_SYLLABLES, OWN_SYLLABLES = 0.75, 0.1
"""A light line is kept with this share of its notes on syllables, and this share of them alone."""
STEP = 2
STRETCH_S = 2.0
TOGETHER_S = 0.06
"""Onsets this close count as simultaneous."""
DOUBLING = 0.95
"""A line with this share of its notes in a kept line, in any octave, adds nothing."""
TUNE_NAMES = re.compile(r"^\W*(lead |main )?(melod|vocal|voice\b|vox\b|主旋律|メロディ)", re.I)


def find_tunes(score: Score) -> list[Notes]:
    """The lines that may be the tune, likeliest first."""
    lines = [top_line(part.notes) for part in score.parts]
    if len(lines) <= 1:
        return lines
    stretches = len(np.unique(np.concatenate([_stretches(line) for line in lines])))
    syllables_s = np.unique(score.syllables_s)
    weights = [
        _singable(line) * _prominent(line, part, stretches) * _sung(line, part, syllables_s)
        for line, part in zip(lines, score.parts, strict=True)
    ]
    least = CONTENDER * max(weights)
    kept: list[Notes] = []
    for number in np.argsort(np.negative(weights), kind="stable"):
        line = lines[number]
        wanted = weights[number] >= least or _takes_turns(line, kept, syllables_s)
        if wanted and len(kept) < MAX_LINES and not any(_doubles(line, other) for other in kept):
            kept.append(line)
    return kept


def _singable(line: Notes) -> float:
    if len(line) < 2:
        return 0.0
    intervals = np.diff(line["pitch"])
    moves = intervals[intervals != 0]
    return float(
        np.interp(np.median(line["pitch"]), *REGISTER)
        * np.interp(np.ptp(np.percentile(line["pitch"], [5, 95])), *COMPASS)
        * np.interp(np.median(np.diff(line["onset_s"])), *PACE_S)
        * np.interp(np.sum(np.abs(moves) <= STEP) / max(len(moves), 1), *STEPS)
        * np.interp(len(moves) / len(intervals), *MOVING)
        * np.interp(len(set(zip(moves, moves[1:], moves[2:], strict=False))), *SHAPES)
    )


def _prominent(line: Notes, part: Part, stretches: int) -> float:
    alone = np.interp(len(line) / count_distinct(part.notes), *ALONE)
    return float(alone * np.interp(len(_stretches(line)) / stretches, *PRESENT))


def _sung(line: Notes, part: Part, syllables_s: Floats) -> float:
    named = NAMED if TUNE_NAMES.match(part.name) else 1.0
    if len(syllables_s) == 0:
        return named
    _, on_syllable = _nearest(line["onset_s"], syllables_s)
    return named * float(np.interp(2 * on_syllable.sum() / (len(line) + len(syllables_s)), *SUNG))


def _takes_turns(line: Notes, kept: list[Notes], syllables_s: Floats) -> bool:
    """Whether it sings words that the kept lines leave out, as a second singer does."""
    if len(syllables_s) == 0 or np.mean(_nearest(line["onset_s"], syllables_s)[1]) < ON_SYLLABLES:
        return False
    own, *others = (_nearest(syllables_s, notes["onset_s"])[1] for notes in (line, *kept))
    return bool(np.mean(own & ~np.any(others, axis=0)) >= OWN_SYLLABLES)


def _doubles(line: Notes, other: Notes) -> bool:
    nearest, together = _nearest(line["onset_s"], other["onset_s"])
    in_unison = (line["pitch"] - other["pitch"][nearest]) % 12 == 0
    return bool(np.mean(together & in_unison) >= DOUBLING)


def _nearest(times_s: Floats, others_s: Floats) -> tuple[Ints, Bools]:
    """For each time, the nearest of the sorted others, and whether the two are simultaneous."""
    nearest = np.searchsorted((others_s[1:] + others_s[:-1]) / 2, times_s)
    return nearest, np.abs(others_s[nearest] - times_s) <= TOGETHER_S


def _stretches(line: Notes) -> Floats:
    return np.unique(line["onset_s"] // STRETCH_S)
