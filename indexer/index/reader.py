"""Open one snapshot of the index."""

import json
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from indexer.index.columns import COLUMNS
from indexer.index.nearest import load_index
from indexer.index.ragged import Ragged
from indexer.index.shingles import CODES
from indexer.index.titles import Titles
from schemas.errors import LibraryError
from schemas.melody import Ints, Notes
from schemas.song import Lyric, Song

INDEX_VERSION = 2
"""Goes up when the files, or what is computed into them, change."""

CATALOGUE = "catalogue.json"
POSTINGS = "postings"
WINDOWS = "windows.faiss"
LYRICS = "lyrics"
GROUPS = "groups.json"
"""The snapshot of a format 1 library has neither lyrics nor groups."""

REMOVED = -1
"""The owner of a row whose melody has left the library."""


class Index:
    """Songs, and their melodies as numbered rows with the two ways to look them up.

    Every file is mapped or read on opening, so an open index outlives its folder.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        try:
            self._open()
        except (OSError, ValueError, KeyError, TypeError, RuntimeError, MemoryError) as error:
            raise LibraryError(
                folder, "the index is damaged; `hanauta rebuild` mends it"
            ) from error

    def _open(self) -> None:
        catalogue = json.loads((self.folder / CATALOGUE).read_bytes())
        if catalogue["version"] != INDEX_VERSION:
            raise LibraryError(
                self.folder, "the index is of another release; run `hanauta rebuild`"
            )
        self.songs: Sequence[Song] = self._grouped([Song(*song) for song in catalogue["songs"]])
        self.extractions: list[int] = catalogue.get("extractions") or [0] * len(self.songs)
        """Per song, the `EXTRACTION` of the release that read it."""
        self._lyrics = Ragged.open(self.folder / LYRICS, "u1") if catalogue.get(LYRICS) else None
        self.melody_ids = np.array(catalogue["melody_ids"], np.int64)
        self.owners = np.array(catalogue["owners"], np.int64)
        """Per row, the song's number in `songs`."""
        self.embedding: int = catalogue.get("embedding", 1)
        self.trained_rows: int = catalogue["trained_rows"]
        self.columns = {
            name: Ragged.open(self.folder / name, dtype) for name, dtype in COLUMNS.items()
        }
        self.postings = Ragged.open(self.folder / POSTINGS, "<i8")
        """Per shingle code, the packed keys of where it occurs."""
        self.windows = load_index(self.folder / WINDOWS, mapped=True)
        rows = {len(column.bounds) - 1 for column in self.columns.values()}
        if rows != {len(self.owners)} or len(self.postings.bounds) != CODES + 1:
            raise ValueError("the files do not fit each other")

    def _grouped(self, songs: list[Song]) -> list[Song]:
        if not (self.folder / GROUPS).exists():
            return songs
        groups = json.loads((self.folder / GROUPS).read_bytes())
        return [replace(s, group=groups[s.id]) if s.id in groups else s for s in songs]

    @cached_property
    def _titles(self) -> Titles:
        return Titles(self.songs)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {song.id: number for number, song in enumerate(self.songs)}

    @cached_property
    def groups(self) -> Ints:
        """Per song, a number that its versions share: that of one of them in `songs`."""
        return np.array([self._numbers[song.group] for song in self.songs], np.int64)

    def song(self, song_id: str) -> Song | None:
        number = self._numbers.get(song_id)
        return None if number is None else self.songs[number]

    def find(self, words: str) -> list[Song]:
        """The songs with all these words in their title, artist or album, in order of title."""
        return self._titles.find(words)

    def lyrics(self, song_id: str) -> tuple[Lyric, ...]:
        if self._lyrics is None or song_id not in self._numbers:
            return ()
        packed = self._lyrics.row(self._numbers[song_id]).tobytes()
        return tuple(Lyric(*line) for line in json.loads(packed or b"[]"))

    def rows(self, song_id: str) -> Ints:
        """The rows of a song's melodies, in the order that they were added."""
        return np.flatnonzero(self.owners == self._numbers.get(song_id, len(self.songs)))

    def notes(self, song_id: str, melody: int = 0) -> Notes:
        return self.columns["notes"].row(self.rows(song_id)[melody])

    def summary(self) -> dict[str, Any]:
        return {
            "shingles": len(self.postings.values),
            "windows": self.windows.ntotal,
            "window_index": type(self.windows).__name__,
        }
