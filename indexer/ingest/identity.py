"""Give songs their ids, and keep each id with its song when a file changes or moves."""

import hashlib
import itertools
import os
from collections import defaultdict
from collections.abc import Container, Sequence
from pathlib import Path

from indexer.files import is_there
from indexer.ingest.layout import Names, complete, storable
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


def named_by_path(
    song: SongRow, stated: Names, source: SourceRow, beside: Sequence[str], *, alone: bool
) -> SongRow:
    """The song with the names that its file states, and for the rest those of its path."""
    if source.size is None:
        return song._replace(**stated.filled(Names(storable(Path(source.path).stem)))._asdict())
    names = complete(stated, source.path, source.depth or 0, beside, alone=alone)
    guessed = [key for key, a, b in zip(Names._fields, stated, names, strict=True) if a != b]
    return song._replace(**names._asdict(), guessed=" ".join(guessed))


def follow_move(
    song: SongRow, old: SourceRow, new: SourceRow, beside: Sequence[str], *, alone: bool
) -> SongRow:
    """A song whose file has moved. The names that came from its path follow the path."""
    was, now = Path(old.path), Path(new.path)
    guessed = song.guessed
    if guessed is None:  # Format 1 took only the title from a path, and did not note it.
        guessed = "title" if storable(song.title) == storable(was.stem) else ""
    stated = Names._make(None if key in guessed else getattr(song, key) for key in Names._fields)
    song = named_by_path(song, stated, new, beside, alone=alone)
    if song.audio is None:
        return song
    audio = Path(song.audio)
    if audio == was:
        audio = now
    elif audio.is_relative_to(was.parent) and not is_there(song.audio):
        audio = now.parent / audio.relative_to(was.parent)
    return song._replace(audio=str(audio))
