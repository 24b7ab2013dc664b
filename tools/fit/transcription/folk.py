"""What the fits on folk songs share: what each counts, its *do*, and how it is misheard."""

from collections.abc import Sequence

import numpy as np

from schemas.melody import Floats, Ints, Notes
from tools.bench.transcribe import FolkSong, folk_songs

CHILDREN_WEIGHT = 5.0
"""People hum children's songs far more often than the collection holds them."""
DOWNBEAT_WEIGHT = 2.5
"""Three in four of its German songs have an upbeat, which is a habit of that language."""
MERGED, SPLIT, WRONG_PITCH = 0.25, 0.05, 0.12
"""The most that the chances are of two repeated notes being heard as one, and so on."""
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
    """The notes as a transcription might hear them, and their written starts; -1 if made up."""
    badness = random.random()
    repeats = np.diff(notes["pitch"], prepend=0) == 0
    chance = badness * np.where(repeats, MERGED, MERGED * (notes["duration_s"] < 0.2) / 2)
    kept = np.flatnonzero(np.append(True, (random.random(len(notes)) >= chance)[1:]))
    stops_s = (notes["onset_s"] + notes["duration_s"])[np.append(kept[1:], len(notes)) - 1]
    notes, starts = notes[kept], starts[kept]
    notes["duration_s"] = stops_s - notes["onset_s"]

    split = (random.random(len(notes)) < badness * SPLIT) & (notes["duration_s"] > 0.3)
    tails = notes[split]
    notes["duration_s"][split] = random.uniform(0.1, tails["duration_s"] - 0.1)
    tails["onset_s"] += notes["duration_s"][split]
    tails["duration_s"] -= notes["duration_s"][split]
    after = np.flatnonzero(split) + 1
    notes, starts = np.insert(notes, after, tails), np.insert(starts, after, -1)

    slips = random.choice([-2, -1, 1, 2], len(notes)) * (
        random.random(len(notes)) < badness * WRONG_PITCH
    )
    notes["pitch"] += slips
    return notes, starts
