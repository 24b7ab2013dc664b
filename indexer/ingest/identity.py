"""Give songs their ids, and keep each id with its song when a file changes."""

import hashlib
import itertools
import os
from collections import defaultdict
from collections.abc import Container, Sequence
from pathlib import Path

from indexer.ingest.layout import storable
from indexer.store import SongRow, SourceRow

ID_DIGITS = 12


def new_song_id(source: SourceRow, piece: int, taken: Container[str]) -> str:
    """An id from a file's name and content, so that the same file gets it in any library.

    It starts with a letter, or a spreadsheet could take it for a number.
    """
    name = os.fsencode(Path(source.path).name)
    seeds = (f"{source.digest}/{piece}/{attempt}/".encode() + name for attempt in itertools.count())
    ids = (hashlib.sha256(seed).hexdigest()[:ID_DIGITS] for seed in seeds)
    return next(id_ for id_ in ids if id_[0].isalpha() and id_ not in taken)


def match_pieces(titles: Sequence[str], songs: Sequence[SongRow]) -> list[SongRow | None]:
    """For each piece of a changed file, the song that it was before, if any.

    Titles decide, since tunes get inserted into a tune book. A piece with a new title is the
    song that was in its place, as long as the number of pieces is the same.
    """
    by_title = defaultdict(list)
    for song in songs:
        by_title[storable(song.title)].append(song)
    matched = [by_title[title].pop(0) if by_title[title] else None for title in titles]
    if len(titles) != len(songs):
        return matched
    free = set(songs) - set(matched)
    return [
        song or (previous if previous in free else None)
        for song, previous in zip(matched, songs, strict=True)
    ]
