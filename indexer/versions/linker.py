"""Link songs to their versions in an index, at a bounded cost for each.

A score may have several lines that could be its tune. Two songs are compared only where one of the
two lines is its song's likeliest: what two lesser lines share is accompaniment.
"""

from collections.abc import Collection, Iterable
from functools import lru_cache

import numpy as np

from indexer.compute import Progress, silent
from indexer.index import REMOVED, Index
from indexer.versions.compare import Link, agreement, cover_of
from indexer.versions.lookup import Lookup
from indexer.versions.outline import outline_of
from schemas.melody import Ints

LINKS_VERSION = 1
"""Goes up when other songs would be linked, so that stored links are found afresh."""


SCORE_PATIENCE, RECORDING_PATIENCE = 3, 20
"""Candidates in a row that may fail before the rest of a line's are given up."""
ENOUGH_LINKS = 16
"""For one line. A song with more versions reaches them through these."""
MORE_THAN_A_RIFF = 28
"""Notes of material that a lesser line must share. A twelve-bar walking bass has 24."""
OUTLINES_KEPT = 4096


def find_links(
    index: Index,
    songs: Collection[str],
    *,
    attached: Collection[int] = (),
    known: Iterable[Link] = (),
    progress: Progress = silent,
) -> list[Link]:
    """The links, beyond those `known`, between `songs` and any song of the index.

    The melodies with the `attached` ids are left out: a hum taught by mistake must join nothing.
    """
    if not songs:
        return []
    linker = _Linker(index, songs, attached, known)
    for done, row in enumerate(linker.rows, start=1):
        linker.link(row)
        progress("finding versions", done, len(linker.rows))
    return linker.found


class _Linker:
    def __init__(
        self, index: Index, songs: Collection[str], attached: Collection[int], known: Iterable[Link]
    ) -> None:
        self._songs, self._owners = index.songs, index.owners
        usable = (index.owners != REMOVED) & ~np.isin(index.melody_ids, list(attached))
        self._likeliest = index.firsts(usable)
        self._recorded = index.recorded
        wanted = np.isin(index.songs.ids, [song.encode() for song in songs])
        asked = usable & wanted[index.owners]
        self._lookup = Lookup(index, usable)
        self._outline = lru_cache(OUTLINES_KEPT)(lambda row: outline_of(index.notes(row)))
        self._linked = {frozenset((link.song, link.other)) for link in known}
        self._apart: set[tuple[int, int]] = set()
        self.rows: list[int] = np.flatnonzero(asked).tolist()
        self.found: list[Link] = []

    def link(self, row: int) -> None:
        patience = RECORDING_PATIENCE if self._recorded[row] else SCORE_PATIENCE
        for others in filter(len, self._lookup.candidates(row)):
            wanted = self._likeliest[others] | self._likeliest[row]
            self._try(row, others[wanted & (self._owners[others] != self._owners[row])], patience)

    def _try(self, row: int, others: Ints, patience: int) -> None:
        hits = misses = 0
        for other in map(int, others):
            hits, misses = (hits + 1, 0) if self._are_linked(row, other) else (hits, misses + 1)
            if hits == ENOUGH_LINKS or misses == patience:
                return

    def _are_linked(self, row: int, other_row: int) -> bool:
        """Each pair is compared once, whichever of the two asks."""
        rows = min(row, other_row), max(row, other_row)
        numbers = self._owners[list(rows)].tolist()
        song, other = (self._songs.ids[number].decode() for number in numbers)
        if frozenset((song, other)) in self._linked:
            return True
        if rows in self._apart:
            return False
        outline, other_outline = map(self._outline, rows)
        recorded = self._recorded[row] or self._recorded[other_row]
        agreed = agreement(outline, other_outline, recorded=recorded)
        least = 0 if self._likeliest[row] and self._likeliest[other_row] else MORE_THAN_A_RIFF
        if agreed is None or agreed.material < least:
            self._apart.add(rows)
            return False
        duration_s, other_duration_s = (self._songs[number].duration_s for number in numbers)
        cover = cover_of(outline, agreed.matched, duration_s)
        other_cover = cover_of(other_outline, agreed.other_matched, other_duration_s)
        self.found.append(Link(song, other, agreed.strength, cover, other_cover))
        self._linked.add(frozenset((song, other)))
        return True
