"""Commit: store what the workers bring, a batch to a transaction, so that a run can resume."""

import itertools
import json
import os
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from indexer.ingest.extract import Content, Job
from indexer.ingest.identity import follow_move, match_pieces, named_by_path, new_song_id
from indexer.ingest.plan import Plan
from indexer.ingest.walk import Folders
from indexer.store import Catalog, NewMelody, SongRow, SourceRow, save_cover
from indexer.vocal import EXTRACTION
from schemas.errors import InputError
from schemas.report import Outcome, Status


@dataclass
class _Changes:
    sources: list[SourceRow] = field(default_factory=list)
    songs: list[SongRow] = field(default_factory=list)
    lyrics: dict[str, str | None] = field(default_factory=dict)
    melodies: list[NewMelody] = field(default_factory=list)
    replaced_sources: list[int] = field(default_factory=list)
    dropped_songs: list[str] = field(default_factory=list)
    dropped_attachments: list[int] = field(default_factory=list)


class Intake:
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

    def unclaimed(self, jobs: Sequence[Job]) -> tuple[list[Job], list[Outcome]]:
        """Set apart the new files, merely found in a folder, that serve some song already."""
        claims = dict(self._claims()) if jobs else {}
        free, taken = [], []
        for job in jobs:
            if job.file.path in claims and not (job.file.named or job.replaces or job.attach_to):
                reason = "it belongs to a song that was added from another file"
                taken.append(Outcome(job.file.path, Status.SKIPPED, reason, claims[job.file.path]))
            else:
                free.append(job)
        return free, taken

    def foresee(self, job: Job) -> Outcome:
        """What `store` would report if the file could be read."""
        if job.replaces:
            return Outcome(job.file.path, Status.UPDATED, songs=self.ids_of(job.replaces))
        return Outcome(job.file.path, Status.ADDED)

    def _claims(self) -> Iterator[tuple[str, tuple[str, ...]]]:
        """Each attachment, and each file that a score names as its own, with its songs."""
        for source in self._sources.values():
            if source.attached_to:
                yield source.path, self.ids_of(source)
            for companion in json.loads(source.companions) if source.companions else ():
                yield str(Path(source.path).parent / companion), self.ids_of(source)
            yield from ((song.audio, (song.id,)) for song in self.songs_of(source) if song.audio)

    # Changes

    def keep(self, plan: Plan) -> list[Outcome]:
        """Note the new place and time of the files whose content is stored."""
        changes, outcomes = _Changes(), []
        read = {job.file.path for job in plan.jobs}
        for source, file in plan.kept:
            now = source._replace(path=file.path, size=file.size, modified_ns=file.modified_ns)
            now = now._replace(volume=file.volume)
            if moved := now.path != source.path:
                now = now._replace(depth=file.depth)
                songs, beside = self.songs_of(source), self.folders.around(now.path).names
                songs[:] = [
                    follow_move(s, source, now, beside, alone=len(songs) == 1) for s in songs
                ]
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
            outcomes += (
                [result] if isinstance(result, Outcome) else self._take(job, result, changes)
            )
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
        source = _source_row(
            job.replaces.id if job.replaces else next(self._source_ids), job, content
        )
        changes.sources.append(source)
        changes.replaced_sources += [source.id] * bool(job.replaces)
        losses = [] if job.attach_to else self._renew_songs(source, content, changes)
        ids = self.ids_of(source)
        for song_id, piece in zip(ids, content.pieces, strict=True):
            changes.melodies += [NewMelody(song_id, source.id, *line) for line in piece.melodies]
        taken = Outcome(path, Status.UPDATED if job.replaces else Status.ADDED, songs=ids)
        return [taken, *losses, *(Outcome(path, Status.FAILED, flaw) for flaw in content.flaws)]

    def _renew_songs(self, source: SourceRow, content: Content, changes: _Changes) -> list[Outcome]:
        """An outcome for each song that has left the file, if it takes someone's work with it."""
        before = self.songs_of(source)
        songs = self._songs_of[source.id] = list(self._songs(source, content, before))
        changes.songs += songs
        changes.lyrics |= {
            s.id: piece.lyrics for s, piece in zip(songs, content.pieces, strict=True)
        }
        staying = {song.id for song in songs}
        dropped = [song for song in before if song.id not in staying]
        changes.dropped_songs += [song.id for song in dropped]
        taught = self.taught() if dropped else set()
        return [
            Outcome(
                source.path, Status.REMOVED, f"{song.title} is not in it now; {loss}", (song.id,)
            )
            for song in dropped
            if (loss := loss_of(song, taught=song.id in taught))
        ]

    def _songs(
        self, source: SourceRow, content: Content, before: Sequence[SongRow]
    ) -> Iterator[SongRow]:
        beside = () if source.size is None else self.folders.around(source.path).names
        fresh = []
        for place, piece in enumerate(content.pieces):
            song = SongRow("", source.id, place, "", None, piece.duration_s, piece.audio)._replace(
                audio_start_s=piece.audio_start_s,
                cover=save_cover(self.catalog.library, piece.cover) if piece.cover else None,
            )
            fresh.append(
                named_by_path(song, piece.names, source, beside, alone=len(content.pieces) == 1)
            )
        for song, old in zip(fresh, match_pieces([s.title for s in fresh], before), strict=True):
            id_ = old.id if old else new_song_id(source, song.piece, self.song_ids)
            self.song_ids.add(id_)
            title, artist = (old.given_title, old.given_artist) if old else (None, None)
            yield song._replace(id=id_, given_title=title, given_artist=artist)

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
            catalog.put_songs(changes.songs)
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


def _source_row(id_: int, job: Job, content: Content) -> SourceRow:
    file, folder = job.file, Path(job.file.path).parent
    companions = [os.path.relpath(companion, folder) for companion in content.companions]
    return SourceRow(
        id_,
        file.path,
        file.size,
        file.modified_ns,
        content.digest,
        content.method,
        job.attach_to,
        extraction=EXTRACTION,
        depth=file.depth or (job.replaces.depth if job.replaces else 0),
        volume=file.volume,
        cuts=file.cuts,
        companions=json.dumps(companions) if companions else None,
    )
