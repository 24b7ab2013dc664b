"""Name: give songs the titles and artists that a metadata file states."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from pathlib import PurePosixPath

from indexer.ingest.metadata_csv import MetadataFile, MetadataRow
from indexer.ingest.session import ImportSession
from indexer.ingest.walk import canonical
from indexer.store import SongRow
from schemas.errors import InputError
from schemas.report import Outcome, Status


def apply_metadata(
    metadata: MetadataFile, session: ImportSession, *, coming: Iterable[str] = ()
) -> list[Outcome]:
    """An outcome for each row. `coming` are the files that a dry run has left unread."""
    paths = {source.id: source.path for source in session.sources.values()}
    songs = {song.id: song for song in session.songs.values() if song.state is None}
    finder = _Finder(metadata, {song.id: paths[song.source_id] for song in songs.values()}, coming)
    note = metadata.guessed_encoding and f"not Unicode, so read as {metadata.guessed_encoding}"
    outcomes = []
    for entry in metadata.entries:
        subject = f"{metadata.path}: line {entry.line}"
        try:
            ids = finder.songs_of(entry)
        except InputError as error:
            outcomes.append(Outcome(subject, Status.FAILED, error.cause))
            continue
        if ids is None:
            subject = f"{subject} ({entry.file or entry.id})"
            outcomes.append(Outcome(subject, Status.SKIPPED, "no such song in the library"))
            continue
        named = [_named(songs[id_], entry) for id_ in ids]
        if ids and all(song == songs[song.id] for song in named):
            outcomes.append(Outcome(subject, Status.UNCHANGED, songs=ids))
            continue
        for song in named:
            songs[song.id] = song
            session.put_song(song)
        outcomes.append(Outcome(subject, Status.UPDATED, note, ids))
    session.commit()
    return outcomes


def _named(song: SongRow, entry: MetadataRow) -> SongRow:
    title, artist = entry.title or song.given_title, entry.artist or song.given_artist
    return song._replace(given_title=title, given_artist=artist)


class _Finder:
    """Finds the songs that a row means: by id, by exact path, or by the end of a path."""

    def __init__(
        self, metadata: MetadataFile, path_of_song: dict[str, str], coming: Iterable[str]
    ) -> None:
        self._metadata = metadata.path
        self._ids = path_of_song.keys()
        self._songs_at: dict[str, list[str]] = {path: [] for path in coming}
        for song_id, path in path_of_song.items():
            self._songs_at.setdefault(path, []).append(song_id)
        self._by_name = defaultdict(list)
        for path in self._songs_at:
            loose = _loose(path)
            for name in {loose.name, loose.stem}:
                self._by_name[name].append(path)

    def songs_of(self, entry: MetadataRow) -> tuple[str, ...] | None:
        """None if the library has no such song; an `InputError` if the row is unclear."""
        if entry.flaw:
            raise InputError(self._metadata, entry.flaw)
        if entry.id.lower() in self._ids:
            return (entry.id.lower(),)
        paths = self._paths_of(entry.file or entry.id)
        if len(paths) > 1:
            cause = f"{entry.file or entry.id} fits {len(paths)} files; give more of its path"
            raise InputError(self._metadata, cause)
        if paths and entry.title and len(self._songs_at[paths[0]]) > 1:
            cause = f"{entry.file} holds several songs; give each its title by id"
            raise InputError(self._metadata, cause)
        return tuple(self._songs_at[paths[0]]) if paths else None

    def _paths_of(self, cell: str) -> list[str]:
        if not cell or "\0" in cell:
            return []
        if (exact := canonical(self._metadata.parent / cell)) in self._songs_at:
            return [exact]
        wanted = _loose(cell)
        folders = wanted.parts[:-1]
        return [
            path
            for path in self._by_name.get(wanted.name, ())
            if _loose(path).parts[-1 - len(folders) : -1] == folders
        ]


def _loose(path: str) -> PurePosixPath:
    """A path without what typing or another system changes: case, slashes, composed accents."""
    return PurePosixPath(unicodedata.normalize("NFC", path).casefold().replace("\\", "/"))
