"""Make the rows that describe a file and its songs, from its content and from its place."""

import json
import os
import time
from collections.abc import Sequence
from pathlib import Path

from indexer.files import is_there
from indexer.ingest.extract import Content, Job
from indexer.ingest.layout import Names, complete, storable
from indexer.ingest.walk import File, Folders
from indexer.store import SongRow, SourceRow, save_cover
from indexer.vocal import EXTRACTION


def source_row(id_: int, job: Job, content: Content) -> SourceRow:
    file, folder = job.file, Path(job.file.path).parent
    companions = [os.path.relpath(companion, folder) for companion in content.companions]
    old = job.replaces
    return SourceRow(
        id_,
        file.path,
        file.size,
        file.modified_ns,
        content.digest,
        content.method,
        job.attach_to,
        extraction=old.extraction if old and job.tags_only else EXTRACTION,
        depth=file.depth or (old.depth if old else 0),
        volume=file.volume,
        cuts=file.cuts,
        companions=json.dumps(companions) if companions else None,
        changed_ns=file.changed_ns,
        sound=content.sound,
        taught_ns=old.taught_ns if old else time.time_ns() if job.attach_to else None,
    )


def song_rows(
    source: SourceRow, content: Content, folders: Folders, library: Path
) -> list[SongRow]:
    """A file's songs, as yet without ids. Their covers are saved in the library."""
    songs = []
    for place, piece in enumerate(content.pieces):
        cover = save_cover(library, piece.cover) if piece.cover else None
        song = SongRow("", source.id, place, "", None, piece.duration_s, piece.audio, cover=cover)
        heard = content.sound and f"{content.sound}@{piece.audio_start_s}"
        song = song._replace(
            audio_start_s=piece.audio_start_s,
            fingerprint=heard or piece.fingerprint,
            tuneless=piece.tuneless or None,
            **piece.details._asdict(),
        )
        songs.append(_named(song, piece.names, source, folders, alone=len(content.pieces) == 1))
    return songs


def found_again(source: SourceRow, file: File) -> SourceRow:
    """A source at the place and time that its file has now."""
    settled = file.path == source.path and source.depth is not None
    return source._replace(
        path=file.path,
        size=file.size,
        modified_ns=file.modified_ns,
        changed_ns=file.changed_ns,
        depth=source.depth if settled else file.depth,
        volume=file.volume,
    )


def follow_move(
    songs: Sequence[SongRow], old: SourceRow, new: SourceRow, folders: Folders
) -> list[SongRow]:
    """The songs of a file that has moved. The names that came from its path follow the path."""
    was, now = Path(old.path), Path(new.path)
    moved = (song._replace(audio=song.audio and _audio(song.audio, was, now)) for song in songs)
    return [_named(song, _stated(song, was), new, folders, alone=len(songs) == 1) for song in moved]


def _named(
    song: SongRow, stated: Names, source: SourceRow, folders: Folders, *, alone: bool
) -> SongRow:
    """The song with the names that its file states, and for the rest those of its path."""
    if source.size is None:
        return song._replace(**stated.filled(Names(storable(Path(source.path).stem)))._asdict())
    beside = folders.around(source.path).names
    names = complete(stated, source.path, source.depth or 0, beside, alone=alone)
    guessed = [key for key, a, b in zip(Names._fields, stated, names, strict=True) if a != b]
    return song._replace(**names._asdict(), guessed=" ".join(guessed))


def _stated(song: SongRow, path: Path) -> Names:
    guessed = song.guessed
    if guessed is None:  # Format 1 took only the title from a path, and did not note it.
        guessed = "title" if storable(song.title) == storable(path.stem) else ""
    return Names._make(None if key in guessed else getattr(song, key) for key in Names._fields)


def _audio(audio: str, was: Path, now: Path) -> str:
    """Where a song's recording is, now that its source has moved."""
    if Path(audio) == was:
        return str(now)
    if Path(audio).is_relative_to(was.parent) and not is_there(audio):
        return str(now.parent / Path(audio).relative_to(was.parent))
    return audio
