"""Commit: store what the workers bring, a batch to a transaction, so that a run can resume."""

import itertools
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from indexer.ingest.describe import follow_move, found_again, song_rows, source_row
from indexer.ingest.extract import Content, Job
from indexer.ingest.identity import match_pieces, new_song_id
from indexer.ingest.plan import Plan
from indexer.ingest.walk import Folders
from indexer.store import Catalog, NewMelody, SongRow, SourceRow
from schemas.errors import InputError
from schemas.report import Outcome, Status


@dataclass
class _Changes:
    sources: list[SourceRow] = field(default_factory=list)
    songs: list[SongRow] = field(default_factory=list)
    new_songs: set[str] = field(default_factory=set)
    lyrics: dict[str, str | None] = field(default_factory=dict)
    melodies: list[NewMelody] = field(default_factory=list)
    replaced_sources: list[int] = field(default_factory=list)
    dropped_songs: list[str] = field(default_factory=list)
    dropped_attachments: list[int] = field(default_factory=list)


class ImportSession:
    """One run's changes to a catalog. It keeps the rows in memory, so a batch costs no lookup.

    In a dry run, only those in memory change.
    """

    def __init__(
        self, catalog: Catalog, folders: Folders | None = None, *, dry_run: bool = False
    ) -> None:
        self.catalog, self.dry_run = catalog, dry_run
        self.folders = Folders() if folders is None else folders
        self._sources = {source.id: source for source in catalog.sources()}
        self._source_ids = itertools.count(max(self._sources, default=0) + 1)
        self._songs_of: defaultdict[int, list[SongRow]] = defaultdict(list)
        self.song_ids: set[str] = set()
        for song in catalog.song_rows():
            self._songs_of[song.source_id].append(song)
            self.song_ids.add(song.id)

    # What the library holds

    @property
    def sources(self) -> list[SourceRow]:
        return list(self._sources.values())

    def songs_of(self, source: SourceRow) -> list[SongRow]:
        return self._songs_of[source.id]

    def ids_of(self, source: SourceRow) -> tuple[str, ...]:
        if source.attached_to is not None:
            return (source.attached_to,)
        return tuple(song.id for song in self.songs_of(source))

    def known(self, song_id: str) -> str:
        """The same id, once it is known to be that of a song."""
        if song_id not in self.song_ids:
            raise InputError(song_id, "no song has this id; `hanauta list` shows the ids")
        return song_id

    def taught(self) -> set[str]:
        """The songs that have been given further melodies."""
        return {source.attached_to for source in self._sources.values() if source.attached_to}

    def foresee(self, job: Job) -> Outcome:
        """What `store` would report if the file could be read."""
        if job.replaces:
            return Outcome(job.file.path, Status.UPDATED, songs=self.ids_of(job.replaces))
        return Outcome(job.file.path, Status.ADDED)

    # Changes

    def keep(self, plan: Plan) -> list[Outcome]:
        """Note the new place and time of the files whose content is stored."""
        changes, outcomes = _Changes(), []
        read = {job.file.path for job in plan.jobs}
        for source, file in plan.kept:
            now = found_again(source, file)
            if moved := now.path != source.path:
                songs = follow_move(self.songs_of(source), source, now, self.folders)
                self._songs_of[source.id] = songs
                changes.songs += songs
            if now != source:
                changes.sources.append(now)
            if file.path not in read:
                status = Status.MOVED if moved else Status.UNCHANGED
                outcomes.append(Outcome(file.path, status, songs=self.ids_of(source)))
        self._commit(changes)
        return outcomes

    def store(self, results: Sequence[tuple[Job, Content | Outcome]]) -> list[Outcome]:
        changes, outcomes = _Changes(), []
        for job, result in results:
            if isinstance(result, Outcome):
                outcomes.append(result)
            else:
                outcomes += self._take(job, result, changes)
        self._commit(changes)
        return outcomes

    def drop(self, songs: Collection[str] = (), attachments: Collection[SourceRow] = ()) -> None:
        dropped = [source.id for source in attachments]
        self._commit(_Changes(dropped_songs=list(songs), dropped_attachments=dropped))

    @contextmanager
    def all_due(self) -> Iterator[None]:
        """Mark every source as due to be read, unless an interrupted run has left some so."""
        if not any(source.due for source in self._sources.values()):
            self._set_due(True)
        yield
        self._set_due(False)

    def _set_due(self, due: bool) -> None:
        self._sources = {id_: source._replace(due=due) for id_, source in self._sources.items()}
        if not self.dry_run:
            with self.catalog.transaction():
                self.catalog.set_due(due)

    def _take(self, job: Job, content: Content, changes: _Changes) -> list[Outcome]:
        path = job.file.path
        if job.attach_to is not None and job.attach_to not in self.song_ids:
            return [Outcome(path, Status.SKIPPED, "its song is no longer in the library")]
        if job.attach_to is not None and len(content.pieces) > 1:
            return [Outcome(path, Status.FAILED, "a file of several tunes cannot join one song")]
        id_ = job.replaces.id if job.replaces else next(self._source_ids)
        source = source_row(id_, job, content)
        changes.sources.append(source)
        if job.replaces:
            changes.replaced_sources.append(id_)
        dropped = [] if job.attach_to else self._renew_songs(source, content, changes)
        ids = self.ids_of(source)
        for song_id, piece in zip(ids, content.pieces, strict=True):
            changes.melodies += [NewMelody(song_id, id_, line) for line in piece.melodies]
        return [
            Outcome(path, Status.UPDATED if job.replaces else Status.ADDED, songs=ids),
            *(Outcome(path, Status.FAILED, flaw) for flaw in content.flaws),
            *self._losses(path, dropped),
        ]

    def _renew_songs(self, source: SourceRow, content: Content, changes: _Changes) -> list[SongRow]:
        """Give a file its songs, under the ids that they had. Returns those that have left it."""
        before, songs = self.songs_of(source), []
        fresh = song_rows(source, content, self.folders, self.catalog.library)
        matched = match_pieces([song.title for song in fresh], before)
        for song, old, piece in zip(fresh, matched, content.pieces, strict=True):
            id_ = old.id if old else new_song_id(source, song.piece, self.song_ids)
            title, artist = (old.given_title, old.given_artist) if old else (None, None)
            songs.append(song._replace(id=id_, given_title=title, given_artist=artist))
            if not old:
                changes.new_songs.add(id_)
            self.song_ids.add(id_)
            changes.lyrics[id_] = piece.lyrics
        self._songs_of[source.id] = songs
        staying = set(matched)
        dropped = [song for song in before if song not in staying]
        changes.songs += songs
        changes.dropped_songs += [song.id for song in dropped]
        return dropped

    def _losses(self, path: str, dropped: Sequence[SongRow]) -> Iterator[Outcome]:
        """An outcome for each song that has left its file, if someone's work goes with it."""
        for song in dropped:
            if loss := loss_of(song, taught=song.id in self.taught()):
                yield Outcome(path, Status.REMOVED, f"{song.title} has left it; {loss}", (song.id,))

    def _commit(self, changes: _Changes) -> None:
        if changes == _Changes():
            return
        self._sources |= {source.id: source for source in changes.sources}
        self._forget(set(changes.dropped_songs), set(changes.dropped_attachments))
        if self.dry_run:
            return
        catalog = self.catalog
        with catalog.transaction():
            catalog.put_sources(changes.sources)
            catalog.put_songs(changes.songs, new=changes.new_songs)
            catalog.put_lyrics(changes.lyrics)
            if changes.replaced_sources:
                catalog.replace_melodies(changes.replaced_sources, changes.melodies)
            else:
                catalog.add_melodies(changes.melodies)
            catalog.drop_attachments(changes.dropped_attachments)
            catalog.drop_songs(changes.dropped_songs)

    def _forget(self, song_ids: set[str], attachments: set[int]) -> None:
        self.song_ids -= song_ids
        for source in self.sources if song_ids or attachments else ():
            songs = self.songs_of(source)
            songs[:] = [song for song in songs if song.id not in song_ids]
            if source.id in attachments or not (songs or source.attached_to in self.song_ids):
                del self._sources[source.id]


def loss_of(song: SongRow, *, taught: bool) -> str | None:
    """What people have given a song, which goes when it does."""
    given = " by ".join(filter(None, (song.given_title, song.given_artist)))
    losses = ["the melodies that it was taught"] * taught
    losses += [f"the name that was set by hand, {given}"] * bool(given)
    return f"with it went {' and '.join(losses)}" if losses else None
