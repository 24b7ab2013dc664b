"""Open one snapshot of the index."""

import json
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from indexer.index.columns import COLUMNS, TONE, Contours
from indexer.index.embedding import EMBEDDING
from indexer.index.nearest import load_index
from indexer.index.packing import pack_notes, unpack_notes
from indexer.index.ragged import Ragged, load_array, map_file
from indexer.index.songs import Songs
from schemas.errors import LibraryError
from schemas.melody import NOTE, Bools, Ints, Notes
from schemas.song import Song

INDEX_VERSION = 3
"""Goes up when the files, or what is computed into them, change."""
CURRENT = INDEX_VERSION, EMBEDDING
FIRST_VERSION = 2
"""That of a format 1 library, which is searched as it is until a writer replaces it."""

CATALOGUE = "catalogue.json"
SHINGLES = "shingles.values"
WINDOWS = "windows.faiss"

REMOVED = -1
"""The owner of a row whose melody has left the library."""


class Scope(NamedTuple):
    """The rows that a search may answer with."""

    rows: Bools
    songs: int
    """With the versions of one counted once."""
    frames: tuple[int, int]
    """In all, of the rows that are not `recorded`, and of those that are."""


class Index:
    """Songs, and their melodies as numbered rows with the two ways to look them up.

    Every file is mapped or read on opening, so an open index outlives its folder.
    """

    songs: Songs
    melody_ids: Ints
    owners: Ints
    """Per row, the song's number in `songs`."""
    contours: Contours
    shingles: Ints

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
        self.is_current = (catalogue["version"], catalogue.get("embedding")) == CURRENT
        """If not, its windows are plain ones on a grid, and it has no shingles."""
        if not (self.is_current or catalogue["version"] == FIRST_VERSION):
            raise LibraryError(
                self.folder, "the index is of another release; run `hanauta rebuild`"
            )
        columns = self._open_current() if self.is_current else self._open_first(catalogue)
        self.trained_rows: int = catalogue["trained_rows"]
        self.cuts, self._notes = columns["cuts"], columns["notes"]
        self.recorded: Bools = columns["recorded"].values
        self.lengths: Ints = columns["lengths"].values
        self.contours = Contours(columns["tones"], columns["cents"], columns["marks"], self.lengths)
        self.windows = load_index(self.folder / WINDOWS, mapped=True)
        if {len(column.bounds) - 1 for column in columns.values()} != {len(self.owners)}:
            raise ValueError("the files do not fit each other")

    def _open_current(self) -> dict[str, Ragged]:
        self.songs = Songs.open(self.folder)
        self.melody_ids = load_array(self.folder / "melody_ids")
        self.owners = load_array(self.folder / "owners")
        self.shingles = map_file(self.folder / SHINGLES, "<i8")
        return {name: Ragged.open(self.folder / name, dtype) for name, dtype in COLUMNS.items()}

    def _open_first(self, catalogue: dict[str, Any]) -> dict[str, Ragged]:
        """There every row is in frames, and notes are not packed."""
        self.songs = Songs.of([Song(*song) for song in catalogue["songs"]])
        self.melody_ids = np.array(catalogue["melody_ids"], np.int64)
        self.owners = np.array(catalogue["owners"], np.int64)
        self.shingles = np.frombuffer(b"", "<i8")
        dtypes = {name: COLUMNS[name] for name in ("cents", "marks", "cuts", "recorded")}
        columns = {name: Ragged.open(self.folder / name, dtype) for name, dtype in dtypes.items()}
        lengths = np.frombuffer(np.diff(columns["marks"].bounds).astype("<i4").tobytes(), "<i4")
        return columns | {
            "notes": Ragged.open(self.folder / "notes", NOTE),
            "tones": Ragged.empty(TONE, len(lengths)),
            "lengths": Ragged(lengths, np.arange(len(lengths) + 1)),
        }

    @cached_property
    def whole(self) -> Scope:
        """Every row that holds a tune."""
        return self.scope((self.owners != REMOVED) & (self.lengths > 0))

    @cached_property
    def lesser(self) -> Bools:
        """Per row, whether it is a written line after its song's first: seldom the tune."""
        written = np.diff(self.contours.marks.bounds) == 0
        return written & ~self.firsts(self.owners != REMOVED)

    def firsts(self, among: Bools) -> Bools:
        """Per row, whether it is its song's first of those `among` them: its likeliest line."""
        rows, firsts = np.flatnonzero(among), np.zeros(len(among), bool)
        firsts[rows[np.unique(self.owners[rows], return_index=True)[1]]] = True
        return firsts

    def scope(self, rows: Bools) -> Scope:
        songs = np.count_nonzero(np.bincount(self.groups(np.flatnonzero(rows))))
        scores, recordings = np.bincount(self.recorded[rows], self.lengths[rows], minlength=2)
        return Scope(rows, int(songs), (int(scores), int(recordings)))

    def groups(self, rows: Ints) -> Ints:
        """For each row, a number that the rows of all the versions of its song share."""
        return self.songs.groups[self.owners[rows]]

    def rows(self, number: int) -> Ints:
        """The rows of the song with this number, in the order that they were added."""
        order, owners = self._by_owner
        return order[owners.searchsorted(number) : owners.searchsorted(number, "right")]

    def notes(self, row: int) -> Notes:
        stored = self._notes.row(row)
        return unpack_notes(stored.tobytes()) if self.is_current else stored

    def packed_notes(self, row: int) -> bytes:
        stored = self._notes.row(row)
        return stored.tobytes() if self.is_current else pack_notes(stored)

    @cached_property
    def _by_owner(self) -> tuple[Ints, Ints]:
        order = np.argsort(self.owners, kind="stable")
        return order, self.owners[order]
