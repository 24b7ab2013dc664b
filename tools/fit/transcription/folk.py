"""What the fits on folk songs share: each song's weight, its *do*, and simulated errors."""

from collections.abc import Sequence

import numpy as np

from schemas.melody import Floats, Ints, Notes
from tools.bench.transcribe import FolkSong, folk_songs

CHILDREN_WEIGHT = 5.0
"""People hum children's songs far more often than the collection holds them."""
DOWNBEAT_WEIGHT = 2.5
"""Three in four of its German songs have an upbeat, which is a habit of that language."""
MERGED, SPLIT, WRONG_PITCH = 0.25, 0.05, 0.12
"""The highest probability of each error: two notes merged, one split, or a wrong pitch."""
LA = 9
KEY_PROFILE = np.log([20, 0.3, 16, 0.3, 20, 7, 0.7, 19, 0.8, 13, 0.5, 7])
"""Roughly how many notes in a hundred lie so many semitones above *do*."""


def training_songs() -> list[FolkSong]:
    return folk_songs(held_out=False)


def described(songs: Sequence[FolkSong]) -> str:
    """For a model's record."""
    return f"{len(songs)} songs of the Essen Folksong Collection, as music21 ships it"


def weights(songs: Sequence[FolkSong]) -> Floats:
    """With a mean of 1."""
    children = np.array([song.book == "kinder" for song in songs])
    downbeat = np.array([song.starts[0] == 0 and song.book != "han" for song in songs])
    found = np.where(children, CHILDREN_WEIGHT, 1) * np.where(downbeat, DOWNBEAT_WEIGHT, 1)
    return found / found.mean()


def do_of(song: FolkSong) -> int:
    """The pitch class whose scale fits best, or nearly so and with the last note on do or la."""
    degrees = (song.pitches - np.arange(12)[:, None]) % 12
    return int(
        np.argmax(KEY_PROFILE[degrees].mean(axis=1) + 0.25 * np.isin(degrees[:, -1], (0, LA)))
    )


def with_errors(notes: Notes, starts: Ints, random: np.random.Generator) -> tuple[Notes, Ints]:
    """The notes with a segmenter's errors, and their written starts; -1 for a spurious note."""
    severity = random.random()
    repeats = np.diff(notes["pitch"], prepend=0) == 0
    probability = severity * np.where(repeats, MERGED, MERGED * (notes["duration_s"] < 0.2) / 2)
    kept = np.flatnonzero(np.append(True, (random.random(len(notes)) >= probability)[1:]))
    stops_s = (notes["onset_s"] + notes["duration_s"])[np.append(kept[1:], len(notes)) - 1]
    notes, starts = notes[kept], starts[kept]
    notes["duration_s"] = stops_s - notes["onset_s"]

    split = (random.random(len(notes)) < severity * SPLIT) & (notes["duration_s"] > 0.3)
    tails = notes[split]
    notes["duration_s"][split] = random.uniform(0.1, tails["duration_s"] - 0.1)
    tails["onset_s"] += notes["duration_s"][split]
    tails["duration_s"] -= notes["duration_s"][split]
    after = np.flatnonzero(split) + 1
    notes, starts = np.insert(notes, after, tails), np.insert(starts, after, -1)

    errors = random.choice([-2, -1, 1, 2], len(notes)) * (
        random.random(len(notes)) < severity * WRONG_PITCH
    )
    notes["pitch"] += errors
    return notes, starts
