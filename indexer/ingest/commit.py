"""Store what the workers bring, a batch to a transaction, so that a run can stop and resume."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from indexer.ingest.extract import Content, Job
from indexer.ingest.identity import follow_move, match_pieces, new_song_id
from indexer.ingest.walk import File
from indexer.store import Catalog, NewMelody, SongRow, SourceRow
from schemas.report import Outcome, Status


@dataclass
class _Changes:
    sources: list[SourceRow] = field(default_factory=list)
    songs: list[SongRow] = field(default_factory=list)
    melodies: list[NewMelody] = field(default_factory=list)
    replaced_sources: list[int] = field(default_factory=list)
    dropped_songs: list[str] = field(default_factory=list)


class Intake:
    """One run's changes to a catalog. It keeps the songs in memory, so a batch costs no lookup."""

    def __init__(self, catalog: Catalog) -> None:
        self._catalog = catalog
        self.sources = catalog.sources()
        """As they were when the run began."""
        self._source_ids = itertools.count(max((row.id for row in self.sources), default=0) + 1)
        self._songs_of: defaultdict[int, list[SongRow]] = defaultdict(list)
        self.song_ids: set[str] = set()
        for song in catalog.song_rows():
            self._songs_of[song.source_id].append(song)
            self.song_ids.add(song.id)

    def ids_of(self, source: SourceRow) -> tuple[str, ...]:
        if source.attached_to is not None:
            return (source.attached_to,)
        return tuple(song.id for song in self._songs_of[source.id])

    def claimed_files(self) -> dict[str, str]:
        """The song of each attachment, and of each recording that a score names as its own."""
        songs = itertools.chain.from_iterable(self._songs_of.values())
        attached = {row.path: row.attached_to for row in self.sources if row.attached_to}
        return attached | {song.audio: song.id for song in songs if song.audio}

    def keep(self, kept: Sequence[tuple[SourceRow, File]]) -> None:
        """Note the new place and time of files whose content is stored."""
        changes = _Changes()
        for source, file in kept:
            now = source._replace(path=file.path, size=file.size, modified_ns=file.modified_ns)
            if now != source:
                changes.sources.append(now)
            if now.path != source.path:
                old, new = Path(source.path), Path(now.path)
                songs = [follow_move(song, old, new) for song in self._songs_of[source.id]]
                self._songs_of[source.id] = songs
                changes.songs += songs
        self._commit(changes)

    def store(self, results: Sequence[tuple[Job, Content | Outcome]]) -> list[Outcome]:
        changes = _Changes()
        outcomes = [
            result if isinstance(result, Outcome) else self._take(job, result, changes)
            for job, result in results
        ]
        self._commit(changes)
        return outcomes

    def _take(self, job: Job, content: Content, changes: _Changes) -> Outcome:
        path, size, modified_ns, _ = job.file
        if job.attach_to is not None and job.attach_to not in self.song_ids:
            return Outcome(path, Status.SKIPPED, "its song is no longer in the library")
        if job.attach_to is not None and len(content.pieces) > 1:
            return Outcome(path, Status.FAILED, "a file of several tunes cannot join one song")
        id_ = job.replaces.id if job.replaces else next(self._source_ids)
        source = SourceRow(
            id_, path, size, modified_ns, content.digest, content.method, job.attach_to
        )
        changes.sources.append(source)
        if job.replaces:
            changes.replaced_sources.append(id_)
        if job.attach_to is None:
            self._renew_songs(source, content, changes)
        ids = self.ids_of(source)
        for song_id, piece in zip(ids, content.pieces, strict=True):
            changes.melodies += [NewMelody(song_id, id_, *line) for line in piece.melodies]
        return Outcome(path, Status.UPDATED if job.replaces else Status.ADDED, songs=ids)

    def _renew_songs(self, source: SourceRow, content: Content, changes: _Changes) -> None:
        before = self._songs_of[source.id]
        songs = self._songs_of[source.id] = list(self._songs(source, content, before))
        dropped = {song.id for song in before} - {song.id for song in songs}
        self.song_ids -= dropped
        changes.dropped_songs += dropped
        changes.songs += songs

    def _songs(
        self, source: SourceRow, content: Content, before: Sequence[SongRow]
    ) -> Iterator[SongRow]:
        matched = match_pieces([piece.title for piece in content.pieces], before)
        for place, (piece, old) in enumerate(zip(content.pieces, matched, strict=True)):
            id_ = old.id if old else new_song_id(source, place, self.song_ids)
            self.song_ids.add(id_)
            stated = (piece.title, piece.artist, piece.duration_s, piece.audio)
            given = (old.given_title, old.given_artist) if old else (None, None)
            yield SongRow(id_, source.id, place, *stated, *given)

    def _commit(self, changes: _Changes) -> None:
        if not changes.sources:
            return
        catalog = self._catalog
        with catalog.transaction():
            catalog.put_sources(changes.sources)
            catalog.put_songs(changes.songs)
            if changes.replaced_sources:
                catalog.replace_melodies(changes.replaced_sources, changes.melodies)
            else:
                catalog.add_melodies(changes.melodies)
            catalog.drop_songs(changes.dropped_songs)
