"""Compose synthetic tunes from a seed and a few rules of thumb, never from real songs.

A tune has a key, a metre, a tempo and a few rhythms of its own. Its phrases move mostly by step,
end on a long note and a breath, and come back: unchanged, with a new ending, or a step away.
Time is counted in sixteenth notes, and pitch in degrees of the scale from the tonic.
"""

import math
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from random import Random
from typing import NamedTuple, TypeVar

Choice = TypeVar("Choice")
Rhythm = tuple[int, ...]
Scale = tuple[int, ...]

# Each table gives its choices with their weights.
SCALES: dict[Scale, float] = {
    (0, 2, 4, 5, 7, 9, 11): 55,  # major
    (0, 2, 3, 5, 7, 8, 10): 18,  # minor
    (0, 2, 3, 5, 7, 9, 10): 5,  # Dorian
    (0, 2, 4, 7, 9): 15,  # major pentatonic
    (0, 3, 5, 7, 10): 7,  # minor pentatonic
}
HALF_BARS: dict[Rhythm, float] = {
    (4, 4): 24, (2, 2, 2, 2): 18, (4, 2, 2): 14, (2, 2, 4): 12, (6, 2): 10, (8,): 7,
    (2, 4, 2): 4, (3, 1, 4): 4, (3, 3, 2): 2, (2, 1, 1, 2, 2): 3, (3, 1, 2, 2): 4,
}  # fmt: skip
WALTZ_BARS: dict[Rhythm, float] = {
    (4, 4, 4): 30, (8, 4): 18, (6, 2, 4): 14, (4, 4, 2, 2): 12, (2, 2, 4, 4): 12,
    (4, 2, 2, 2, 2): 8, (3, 1, 4, 4): 6,
}  # fmt: skip
JIG_BEATS: dict[Rhythm, float] = {(4, 2): 45, (2, 2, 2): 35, (6,): 12, (3, 1, 2): 8}
METRES = ((HALF_BARS, 4), (HALF_BARS, 6), (HALF_BARS, 8), (WALTZ_BARS, 4), (JIG_BEATS, 8))
"""The rhythmic cells of a metre, and how many make a phrase."""
MOVES = {0: 22, -1: 30, 1: 22, -2: 9, 2: 8, -3: 3, 3: 4, -4: 1, 4: 1.5, -5: 0.3, 5: 0.8}
"""Degrees from note to note: mostly steps, which tend down, and a few leaps, which tend up."""
FORMS = ("AaBA", "AaBb", "ABAb", "ABCa", "AaBCa", "ABaCDd", "AaBbCcDA", "ABCD")
"""A letter that comes again repeats its phrase; in lower case it varies it."""

TONICS = range(55, 70)
TEMPO_BPM = (72, 152)
DURATION_S = (30, 90)
CELLS_A_TUNE = 4
CENTRE, SPREAD = 4.0, 6.0
"""Semitones: a tune keeps returning to about a third above its tonic, from about this far."""
TRIAD = (0, 3, 4, 7)
TRIAD_PULL = 2.5
"""How much likelier a strong beat is to fall on the tonic chord, and a phrase's end twice over."""
BREATHS = {0: 3, 2: 4, 4: 3}
"""Sixteenths of rest at the end of a phrase."""


class Note(NamedTuple):
    pitch: int
    length: int
    rest: int = 0
    """The silence after it."""


@dataclass(frozen=True)
class Tune:
    bpm: int
    notes: list[Note]


def compose(seed: str) -> Tune:
    """The tune of a seed: half a minute to a minute and a half, in whole phrases."""
    random = Random(seed)
    scale, tonic = _pick(random, SCALES), random.choice(TONICS)
    bpm = random.randint(*TEMPO_BPM)
    cells, count = random.choice(METRES)
    own_cells = [_pick(random, cells) for _ in range(CELLS_A_TUNE)]
    phrase_s = count * sum(own_cells[0]) * 15 / bpm
    form = random.choice(FORMS)

    phrases: dict[str, list[Note]] = {}
    degree = 0
    for letter in dict.fromkeys(form):
        if letter.islower():
            phrase = _vary(random, phrases[letter.upper()], scale)
        else:
            phrase = _phrase(random, random.choices(own_cells, k=count), degree, scale)
        phrases[letter], degree = phrase, phrase[-1].pitch
    verse = [
        [Note(tonic + _semitones(step, scale), *timing) for step, *timing in phrases[letter]]
        for letter in form
    ]
    total = round(random.uniform(*DURATION_S) / phrase_s)
    return Tune(bpm, [note for number in range(total) for note in verse[number % len(verse)]])


def _phrase(random: Random, cells: list[Rhythm], degree: int, scale: Scale) -> list[Note]:
    """A walk from `degree` in the rhythm of `cells`, the last of which is one long note."""
    notes = []
    for cell in cells[:-1]:
        for place, length in enumerate(cell):
            degree = _move(random, degree, scale, stress=place == 0)
            notes.append(Note(degree, length))
    breath = _pick(random, BREATHS)
    return [*notes, Note(_move(random, degree, scale, stress=2), sum(cells[-1]) - breath, breath)]


def _vary(random: Random, phrase: list[Note], scale: Scale) -> list[Note]:
    """The same rhythm: either a step higher or lower throughout, or with a new second half."""
    if shift := random.choice((0, 0, 0, -1, 1)):
        return [note._replace(pitch=note.pitch + shift) for note in phrase]
    varied = phrase[: len(phrase) // 2]
    for note in phrase[len(varied) :]:
        stress = 2 * (note is phrase[-1])
        varied.append(note._replace(pitch=_move(random, varied[-1].pitch, scale, stress=stress)))
    return varied


def _move(random: Random, degree: int, scale: Scale, *, stress: int) -> int:
    return degree + random.choices(tuple(MOVES), cum_weights=_odds(degree, scale, stress))[0]


@cache
def _odds(degree: int, scale: Scale, stress: int) -> list[float]:
    """The cumulative weights of `MOVES` from a degree."""

    def appeal(pitch: int) -> float:
        in_range = math.exp(-0.5 * ((pitch - CENTRE) / SPREAD) ** 2)
        return in_range * TRIAD_PULL ** (stress * (pitch % 12 in TRIAD))

    return list(accumulate(w * appeal(_semitones(degree + m, scale)) for m, w in MOVES.items()))


def _semitones(degree: int, scale: Scale) -> int:
    octave, step = divmod(degree, len(scale))
    return 12 * octave + scale[step]


def _pick(random: Random, weights: dict[Choice, float] | dict[Choice, int]) -> Choice:
    return random.choices(tuple(weights), tuple(weights.values()))[0]
