"""Search a hum as it grows, and decide when enough has been heard."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from indexer.files import Upload
from schemas.errors import NoTuneError
from schemas.melody import Floats, PitchTrack
from schemas.search import Match, SearchResult
from searcher.query import read_query
from tools.demo import wav_bytes
from tools.listening.microphone import NAME

MAX_S = 60.0
"""A longer hum finds no more."""
GUESS_EVERY_S = 0.8
"""Of sound: a note or two."""
SURE_GUESSES = 2
"""In a row, of one song. Among so many looks at one hum, a single one may be sure by luck."""
ENDED_S = 2.5
"""Without a pitch: longer than a breath, or a pause to think."""
STRAY_S = 0.25
"""Of pitch within that time: a click or a creak, and no note."""
BACKGROUND_DB = -26.0
"""Against the loudest moment. A pitch below this is the room's, such as a fridge's."""


class Listener:
    """Takes a hum block by block, until it is `done`."""

    def __init__(self, search: Callable[[Upload], SearchResult], rate: int) -> None:
        self.guess: SearchResult | None = None
        self._search = search
        self._rate = rate
        self._samples: Floats = np.zeros(round(MAX_S * rate), np.float32)
        self._length = 0
        self._guessed_s = 0.0
        self._sure_of: list[str | None] = []
        """For each guess, the song's id if the guess was sure."""
        self._ended = False

    @property
    def seconds(self) -> float:
        return self._length / self._rate

    @property
    def done(self) -> bool:
        return self._is_sure() or self._ended or self._length == len(self._samples)

    def hear(self, block: Floats) -> None:
        block = block[: len(self._samples) - self._length]
        self._samples[self._length : self._length + len(block)] = block
        self._length += len(block)
        if self.seconds - self._guessed_s >= GUESS_EVERY_S:
            self._guessed_s = self.seconds
            with suppress(NoTuneError):  # The humming has hardly begun.
                self._make_guess()

    def answer(self) -> SearchResult:
        """The result for all that was heard, or a `NoTuneError` that says what was lacking."""
        if self.guess and self._is_sure():
            return self.guess
        if self._length == 0:
            raise NoTuneError(NAME, "it gave no sound; check that it is plugged in")
        return self._search(self._recording())

    def _make_guess(self) -> None:
        recording = self._recording()
        self.guess = self._search(recording)
        self._sure_of.append(_song_of(self.guess.matches[0]) if self.guess.confident else None)
        self._ended = _has_ended(read_query(recording))

    def _is_sure(self) -> bool:
        latest = self._sure_of[-SURE_GUESSES:]
        return len(latest) == SURE_GUESSES and None not in latest and len(set(latest)) == 1

    def _recording(self) -> Upload:
        return Upload(NAME, wav_bytes(self._samples[: self._length], self._rate))


def _song_of(match: Match) -> str:
    """One id for all versions of a song, which may take turns at fitting best."""
    return min([match.id, *(version.id for version in match.versions)])


def _has_ended(track: PitchTrack) -> bool:
    assert track.loudness_db is not None
    sung = track.voiced & (track.loudness_db > BACKGROUND_DB)
    return bool(sung[-round(ENDED_S / track.hop_s) :].sum() * track.hop_s < STRAY_S)
