"""Take the metre and the bar lines from the score of the song that a hum is.

The library keeps a score's notes but not its bars, so those are read from its file. A file that
is gone or has no bars is read as a hum would be, which is far surer on exact notes and more of
them. So is a MIDI file that says 4/4 against all evidence, since 4/4 is what one says by default.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Protocol

import numpy as np

from indexer.compute import kernel
from indexer.files import Source
from indexer.scores import FORMATS, Bar, read_bars
from indexer.store import Collection
from schemas.errors import InputError
from schemas.melody import Floats, Ints, Notes
from schemas.metre import QUARTER, Metre
from schemas.search import SearchResult
from schemas.song import Song
from schemas.transcription import Exemplar, Tap
from searcher.transcription.given import Given
from searcher.transcription.grid import grid_of
from searcher.transcription.hearing import Sung
from searcher.transcription.key import name_notes
from searcher.transcription.metre import TEMPO_REACH, Line, best_reading, candidates, log_odds
from searcher.transcription.rhythm import Pace, Reading, readings

CONTEXT = 32
"""Notes of the score that are read before and after the passage that was hummed."""
DEFAULT_ODDS = 3.0
"""The log odds by which another reading must beat a MIDI file's own 4/4."""
TEMPO_SPREAD = 0.2
"""How far the hum's tempo may be from what the search made of it."""
UNPAIRED_COST = 0.9
"""For a note of the hum or the score with no partner. A wrong interval costs up to 1."""


class Finder(Protocol):
    """What is needed of a `Searcher`."""

    @property
    def collection(self) -> Collection: ...

    def search(self, query: Source, *, top: int, taps: Sequence[Tap] | None) -> SearchResult: ...


@dataclass(frozen=True, eq=False)
class Guide:
    """The part of a score in which a hum lies."""

    exemplar: Exemplar
    notes: Notes
    metre: Metre
    places: Ints
    """Each note's, in ticks from its bar line."""
    tempo_bpm: float
    passage_s: tuple[float, float]


def find_guide(library: Finder, hum: Source, taps: Sequence[Tap] | None = None) -> Guide | None:
    """None unless the search is sure of a song, and the song or a version of it is a score."""
    try:
        result = library.search(hum, top=1, taps=taps)
    except InputError:  # Too short to search for is not too short to write down.
        return None
    if not result.confident:
        return None
    collection, best = library.collection, result.matches[0]
    passages = [(best.id, best.overlay.melody, best.start_s, best.end_s)]
    passages += [(v.id, 0, v.start_s or 0, v.end_s) for v in best.versions if v.end_s is not None]
    for song_id, melody, start_s, end_s in passages:
        if (song := collection.song(song_id)) and _is_written(collection, song, melody):
            return _guide(song, collection.notes(song_id, melody), start_s, end_s)
    return None


def guided_reading(line: Line, guide: Guide) -> Reading:
    """The reading that puts the hum's notes where the score has them, as far as they fit."""
    sung, (start_s, end_s) = line.notes, guide.passage_s
    sung_s = sung["onset_s"][-1] + sung["duration_s"][-1] - sung["onset_s"][0]
    speed = float(np.clip((end_s - start_s) / sung_s, 0.25, 4))
    late_s = (
        guide.notes["onset_s"] - start_s - speed * (sung["onset_s"] - sung["onset_s"][0])[:, None]
    )
    moves = np.diff(line.steps, prepend=line.steps[0])[:, None]
    written_moves = np.diff(guide.notes["pitch"], prepend=guide.notes["pitch"][0])
    cost = np.minimum(np.abs(moves - written_moves) / 2, 1) * (np.arange(len(sung)) > 0)[:, None]
    cost += np.minimum(
        np.abs(np.log(speed * _lengths_s(sung)[:, None] / _lengths_s(guide.notes))), 1
    )
    cost += np.minimum(np.abs(late_s) / (end_s - start_s), 1)
    partners = _partners(cost)
    places = np.where(partners >= 0, guide.places[partners], -1)
    pace = Pace(speed * guide.tempo_bpm, TEMPO_SPREAD, TEMPO_REACH)
    return readings(sung, [(grid_of(guide.metre), pace)], count=1, places=places)[0]


def _is_written(collection: Collection, song: Song, melody: int) -> bool:
    """A recording's notes, and those of a hum that was taught, are off whole semitones."""
    return not np.any(collection.notes(song.id, melody)["pitch"] % 1)


def _guide(song: Song, notes: Notes, start_s: float, end_s: float) -> Guide | None:
    # A file that leaves room for an upbeat or an introduction was written with its bars in mind.
    is_midi = FORMATS.get(PurePath(song.source).suffix.lower()) == "midi"
    careless = is_midi and notes["onset_s"][0] == 0
    first, last = np.searchsorted(notes["onset_s"], [start_s, end_s])
    notes = np.array(notes[max(first - CONTEXT, 0) : last + CONTEXT])
    if len(notes) < 2 or end_s <= start_s:
        return None
    stated = _stated_bars(song, notes, (start_s + end_s) / 2)
    if stated is None or (careless and stated[0] == Metre.FOUR_FOUR):
        ones = np.ones(len(notes))
        line = Line(notes, name_notes(Sung(notes, ones / 3, ones / 2)).steps, 0 * ones)
        read = best_reading(line, Given())
        if stated is None or _lead(line, read, *stated) > DEFAULT_ODDS:
            stated = read.metre, read.starts % read.metre.bar, read.tempo_bpm
    return Guide(Exemplar(song.id, song.title), notes, *stated, (start_s, end_s))


def _lead(line: Line, read: Reading, metre: Metre, places: Ints, tempo_bpm: float) -> float:
    """The log odds of a reading over the one that has the file's metre, upbeat and tempo."""
    given = Given(metre, int(-places[0] % metre.bar), tempo_bpm)
    rivals = candidates(line.notes, given)
    odds = log_odds(line, [read, *rivals])
    return float(odds[0] - odds[1:].max(initial=-np.inf))


def _stated_bars(song: Song, notes: Notes, middle_s: float) -> tuple[Metre, Ints, float] | None:
    """The file's metre and tempo in the middle of the passage, and each note's place in its bar."""
    try:
        bars: list[Bar] = read_bars(song.source, song.title)
    except InputError:
        return None
    if len(bars) < 2:
        return None
    starts_s, ends_s = np.array([(bar.start_s, bar.end_s) for bar in bars]).T
    middle = max(int(np.searchsorted(starts_s, middle_s)) - 1, 1)
    signature = f"{bars[middle].beats}/{bars[middle].unit}"
    if signature not in tuple(Metre):
        return None
    metre, bar_s = Metre(signature), np.median((ends_s - starts_s)[max(middle - 2, 0) : middle + 3])
    # Counted back from the next bar line, which is right for an upbeat too.
    bar = np.minimum(np.searchsorted(ends_s, notes["onset_s"] + 1e-3), len(bars) - 1)
    before = (ends_s[bar] - notes["onset_s"]) / np.maximum(ends_s - starts_s, bar_s)[bar]
    allowed = np.append(np.unique(grid_of(metre).place), metre.bar)
    nearest = np.abs(metre.bar * (1 - before[:, None]) - allowed).argmin(axis=1)
    return metre, allowed[nearest] % metre.bar, float(60 * metre.bar / QUARTER / bar_s)


def _lengths_s(notes: Notes) -> Floats:
    return np.append(np.diff(notes["onset_s"]), notes["duration_s"][-1]).clip(min=0.01)


@kernel
def _partners(cost: Floats) -> Ints:
    """For each row, its column on the cheapest rising path, or -1. Either end of that is free."""
    rows, columns = cost.shape
    total = np.zeros((rows + 1, columns + 1))
    for row in range(rows):
        total[row + 1, 0] = total[row, 0] + UNPAIRED_COST
        for column in range(columns):
            skipping = min(total[row, column + 1], total[row + 1, column]) + UNPAIRED_COST
            total[row + 1, column + 1] = min(total[row, column] + cost[row, column], skipping)
    partners, row, column = np.full(rows, -1), rows, int(total[rows].argmin())
    while row and column:
        paired = total[row - 1, column - 1] + cost[row - 1, column - 1]
        if paired <= min(total[row - 1, column], total[row, column - 1]) + UNPAIRED_COST:
            row, column = row - 1, column - 1
            partners[row] = column
        elif total[row - 1, column] <= total[row, column - 1]:
            row -= 1
        else:
            column -= 1
    return partners
