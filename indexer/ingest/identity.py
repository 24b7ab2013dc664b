"""Give songs their ids, and keep each id with its music when files change."""

import hashlib
import itertools
import os
from collections import defaultdict
from collections.abc import Callable, Container, Hashable, Sequence
from pathlib import Path

import numpy as np

from indexer.ingest.layout import storable
from indexer.store import SongRow, SourceRow
from schemas.melody import FRAME_S, Floats, Melody

ID_DIGITS = 12

LEFT = -1
"""The `piece` of a song that its file no longer holds."""

MAX_SHIFT_S = 3.0
"""Two rips of one track may differ by the gap between a disc's tracks."""
MIN_CORRELATION, CHANCE_S = 0.3, 3.0
"""Between the pitch classes of the same music. Short melodies agree more by chance, so it must also
exceed the root of `CHANCE_S` over their length."""
COMPARED_FRAMES = round(600 / FRAME_S)


def new_song_id(source: SourceRow, piece: int, taken: Container[str]) -> str:
    """An id from a file's name and content, so that the same file gets it in any library.

    It starts with a letter, or a spreadsheet could take it for a number.
    """
    name = os.fsencode(Path(source.path).name)
    seeds = (f"{source.digest}/{piece}/{attempt}/".encode() + name for attempt in itertools.count())
    ids = (hashlib.sha256(seed).hexdigest()[:ID_DIGITS] for seed in seeds)
    return next(id_ for id_ in ids if id_[0].isalpha() and id_ not in taken)


def match_pieces(pieces: Sequence[SongRow], songs: Sequence[SongRow]) -> list[SongRow | None]:
    """For each piece of a changed file, the song of that file that it was before, if any.

    The music decides, and then the title, since tunes get inserted into a tune book. Failing both,
    a piece is the song that was in its place, as long as the number of pieces is the same. A whole
    recording is never one of its tracks.
    """
    matched: list[SongRow | None] = [None] * len(pieces)

    def match_by(key: Callable[[SongRow], Hashable], among: Sequence[SongRow]) -> None:
        free, taken = defaultdict(list), set(matched)
        for song in (song for song in among if song not in taken):
            free[is_track(song), key(song)].append(song)
        for place, piece in enumerate(pieces):
            if matched[place] is None and (alike := free[is_track(piece), key(piece)]):
                matched[place] = alike.pop(0)

    if songs and pieces:
        match_by(lambda song: (song.fingerprint, storable(song.title)), songs)
        match_by(lambda song: song.fingerprint, songs)
        match_by(lambda song: storable(song.title), songs)
        held = [s for s in songs if s.piece != LEFT and is_track(s) == is_track(pieces[0])]
        if len(held) == len(pieces):
            match_by(lambda song: song.piece if len(held) > 1 else 0, held)
    return matched


def is_track(song: SongRow) -> bool:
    return song.audio_start_s is not None


def is_same_music(melody: Melody, other: Melody) -> bool:
    """Whether two melodies are one performance, though encoded or extracted in another way.

    That is so if they have the same pitch classes at the same times, but for a small shift.
    """
    if abs(melody.duration_s - other.duration_s) > MAX_SHIFT_S:
        return False
    one, two, shift = _chroma(melody), _chroma(other), round(MAX_SHIFT_S / FRAME_S)
    size = 1 << (max(len(one), len(two)) + shift).bit_length()
    spectrum = np.fft.rfft(one, size, axis=0) * np.fft.rfft(two, size, axis=0).conj()
    products = np.fft.irfft(spectrum.sum(axis=1), size)[np.arange(-shift, shift + 1)]
    least = max(MIN_CORRELATION, (CHANCE_S / max(melody.duration_s, CHANCE_S)) ** 0.5)
    return bool(products.max() > least * np.linalg.norm(one) * np.linalg.norm(two))


def _chroma(melody: Melody) -> Floats:
    """(frames, 12), and 0 in a rest. The mean is taken out, so that a shared key is no likeness."""
    pitch = melody.track.pitch[:COMPARED_FRAMES]
    voiced, chroma = ~np.isnan(pitch), np.zeros((len(pitch), 12))
    if voiced.any():
        distances = np.abs((pitch[voiced, None] - np.arange(12) + 6) % 12 - 6)
        chroma[voiced] = (weights := (1 - distances).clip(0)) - weights.mean(axis=0)
    return chroma
