"""Synthetic tunes as notes, and what may become of one."""

import numpy as np

from schemas.melody import Kind, Melody, make_notes
from schemas.song import Piece
from tools.bench.distractors.composer import compose


def line(pitches, steps_s):
    steps_s = np.broadcast_to(steps_s, len(pitches))
    return make_notes(np.cumsum(steps_s) - steps_s, 0.9 * steps_s, pitches)


def steps_of(notes):
    return np.diff(notes["onset_s"], append=notes["onset_s"][-1] + notes["duration_s"][-1])


def tune(seed):
    composed = compose(str(seed))
    steps_s = [(note.length + note.rest) * 15 / composed.bpm for note in composed.notes]
    return line([note.pitch for note in composed.notes], steps_s)


def in_turn(*parts):
    pitches = np.concatenate([part["pitch"] for part in parts])
    return line(pitches, np.concatenate([steps_of(part) for part in parts]))


def moved(notes, semitones, tempo):
    return line(notes["pitch"] + semitones, steps_of(notes) / tempo)


def live(notes, seed=0):
    """Unsteady and slowing down, with a twentieth of the notes wrong and as many left out."""
    random = np.random.default_rng(seed)
    pace = np.linspace(0.9, 1.3, len(notes)) * random.lognormal(0, 0.08, len(notes))
    wrong = (random.random(len(notes)) < 0.05) * random.choice([-2, 2], len(notes))
    played = line(notes["pitch"] + wrong + 3, steps_of(notes) * pace)
    return played[random.random(len(notes)) > 0.05]


def as_heard(notes, seed=0):
    """A line as an extractor finds it: out of tune, with octave slips and stray notes."""
    random = np.random.default_rng(seed)
    notes = notes[random.random(len(notes)) > 0.1]
    strays = notes[random.random(len(notes)) < 0.25]
    strays["onset_s"] += strays["duration_s"] * 0.7
    strays["pitch"] += random.integers(-7, 8, len(strays))
    heard = np.sort(np.concatenate([notes, strays]), order="onset_s")
    slips = 12 * (random.random(len(heard)) < 0.1)
    return line(heard["pitch"] + slips + random.normal(0.3, 0.15, len(heard)), steps_of(heard))


def piece(title, *lines, kind=Kind.SCORE):
    melodies = (Melody.from_notes(notes) for notes in lines)
    return title, Piece(
        title, None, tuple(Melody(kind, m.candidates, m.voiced, m.notes) for m in melodies)
    )


WALK = 0, 4, 7, 9, 10, 9, 7, 4
BLUES = line(
    [48 + root + step for root in (0, 0, 0, 0, 5, 5, 0, 0, 7, 5, 0, 0) for step in WALK], 0.25
)
