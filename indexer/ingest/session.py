"""One run's view of a library's rows, and the one place where they are changed."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from indexer.ingest.succession import Departures, find_successors
from indexer.ingest.walk import Folders
from indexer.store import Catalog, NewMelody, SongRow, SourceRow, hum_id_of
from schemas.errors import no_such_song


@dataclass
class Changes:
    """What one transaction stores."""

    sources: dict[int, SourceRow] = field(default_factory=dict)
    songs: dict[str, SongRow] = field(default_factory=dict)
    new_songs: set[str] = field(default_factory=set)
    lyrics: dict[str, str | None] = field(default_factory=dict)
    melodies: list[NewMelody] = field(default_factory=list)
    """In place of those that their song had from its own file, or that their attachment gave."""
    returned: set[str] = field(default_factory=set)
    """Songs that are listed again."""
    dropped_songs: set[str] = field(default_factory=set)
    dropped_attachments: set[int] = field(default_factory=set)
    dropped_rulings: set[str] = field(default_factory=set)


class ImportSession:
    """It keeps the rows in memory, so that a batch costs no lookup.

    Changes show there at once, and `commit` stores them, except in a dry run.
    """

    def __init__(
        self, catalog: Catalog, folders: Folders | None = None, *, dry_run: bool = False
    ) -> None:
        self.catalog, self.dry_run = catalog, dry_run
        self.folders = Folders() if folders is None else folders
        self.changes = Changes()
        self.sources = {source.id: source for source in catalog.sources()}
        self.songs = {song.id: song for song in catalog.song_rows()}
        self.departures = Departures(catalog, self.songs, self.sources)
        self._next_source_id = max(self.sources, default=0) + 1
        self._emptied: set[int] = set()
        """Sources that have lost a song since the last commit."""
        self._ids_of: defaultdict[int, list[str]] = defaultdict(list)
        for song in self.songs.values():
            self._ids_of[song.source_id].append(song.id)

    # What the library holds

    def songs_of(self, source: SourceRow) -> list[SongRow]:
        """Listed or not, in the order of the file."""
        return sorted(map(self.songs.__getitem__, self._ids_of[source.id]), key=lambda s: s.piece)

    def ids_of(self, source: SourceRow) -> tuple[str, ...]:
        """The listed songs of a file, or the one that it is attached to."""
        if source.attached_to is not None:
            return (source.attached_to,)
        return tuple(song.id for song in self.songs_of(source) if song.state is None)

    def files(self) -> list[SourceRow]:
        """The sources that songs come from, less those that were added from memory."""
        return [s for s in self.sources.values() if s.size is not None and not s.attached_to]

    def hums(self) -> dict[str, SourceRow]:
        """The sources that are attached to songs, by the ids that users see."""
        attached = (source for source in self.sources.values() if source.attached_to)
        return {hum_id_of(str(s.attached_to), s.path, s.size, s.digest): s for s in attached}

    def is_missing(self, source: SourceRow) -> bool:
        songs = map(self.songs.__getitem__, self._ids_of[source.id])
        return not source.attached_to and all(song.state == "missing" for song in songs)

    def known(self, song_id: str) -> str:
        """The same id, once it is known to be that of a listed song."""
        if song_id not in self.songs or self.songs[song_id].state:
            raise no_such_song(song_id)
        return song_id

    # Changes

    def new_source_id(self) -> int:
        self._next_source_id += 1
        return self._next_source_id - 1

    def put_source(self, source: SourceRow) -> None:
        if source != self.sources.get(source.id):
            self.sources[source.id] = self.changes.sources[source.id] = source

    def put_song(self, song: SongRow) -> None:
        before = self.songs.get(song.id)
        if song == before:
            return
        self.songs[song.id] = self.changes.songs[song.id] = song
        if before is None:
            self.changes.new_songs.add(song.id)
        elif before.state and not song.state:
            self.changes.returned.add(song.id)
        if before is None or before.source_id != song.source_id:
            self._ids_of[song.source_id].append(song.id)
            self._unlink(before)

    def mark_missing(self, songs: Iterable[SongRow]) -> None:
        for song in songs:
            self.put_song(song._replace(state=song.state or "missing"))

    def let_go(self, songs: Collection[SongRow]) -> list[SongRow]:
        """For songs that no file will bring back. Returns those worth keeping as missing ones."""
        annotated = self.catalog.annotated() if songs else set()
        staying = [song for song in songs if song.id in annotated or song.state == "removed"]
        self.mark_missing(staying)
        self.delete({song.id for song in songs} - {song.id for song in staying})
        return staying

    def delete(self, song_ids: Collection[str], *, keep_out: Collection[str] = ()) -> None:
        """Delete songs with all that was said about them, and about those that they succeed.

        Those to `keep_out` leave a row behind, by which their files are known and passed over.
        """
        if not song_ids:
            return
        ids = {*song_ids, *(s for s, last in self.catalog.successors().items() if last in song_ids)}
        ids &= self.songs.keys()
        self.delete_attachments([s for s in self.sources.values() if s.attached_to in ids])
        for id_ in ids.intersection(keep_out):
            self.put_song(
                self.songs[id_]._replace(state="removed", given_title=None, given_artist=None)
            )
            self.changes.dropped_rulings.add(id_)
        for id_ in ids.difference(keep_out):
            self._unlink(self.songs.pop(id_))
            self.changes.songs.pop(id_, None)
            self.changes.dropped_songs.add(id_)

    def delete_attachments(self, sources: Iterable[SourceRow]) -> None:
        for source in sources:
            self.sources.pop(source.id, None)
            self.changes.dropped_attachments.add(source.id)

    def assign_successors(self) -> None:
        for song, successor in find_successors(self.catalog, self.songs).items():
            self.put_song(self.songs[song]._replace(successor=successor))
        self.commit()

    @contextmanager
    def all_due(self) -> Iterator[None]:
        """Mark every source as due to be read, unless an interrupted run has left some so."""
        if not any(source.due for source in self.sources.values()):
            self._set_due(True)
        yield
        self._set_due(False)

    def commit(self) -> None:
        changes, self.changes = self.changes, Changes()
        if changes == Changes():
            return
        emptied = self._forget_emptied_sources()
        if not self.dry_run:
            with self.catalog.transaction():
                self._store(changes)
                if emptied:
                    self.catalog.drop_unused_sources()

    def give_way(self) -> None:
        """Between commits: let a hum be taught or taken back, and take note of it."""
        if self.catalog.give_way():
            stored = {source.id: source for source in self.catalog.sources()}
            self.sources.clear()
            self.sources.update(stored)
            self._next_source_id = max(self._next_source_id, max(stored, default=0) + 1)

    def _store(self, changes: Changes) -> None:
        catalog, melodies = self.catalog, self.catalog.melodies
        catalog.put_sources(list(changes.sources.values()))
        catalog.put_songs(list(changes.songs.values()), new=changes.new_songs)
        catalog.put_lyrics(changes.lyrics)
        attached = {m.source_id for m in changes.melodies if self.sources[m.source_id].attached_to}
        read = {m.song_id for m in changes.melodies if m.source_id not in attached}
        melodies.drop_where("source_id", attached)
        melodies.drop(_flat(melodies.own(read - changes.new_songs).values()))
        melodies.add(changes.melodies)
        # Under new ids, they are compared with the songs that came while they were away.
        melodies.renumber(_flat(melodies.own(changes.returned - read).values()))
        catalog.drop_attachments(changes.dropped_attachments)
        catalog.drop_songs(changes.dropped_songs)
        catalog.versions.drop_rulings(changes.dropped_rulings)
        if read - changes.new_songs or changes.songs.keys() - changes.new_songs:
            catalog.put_attached_last()

    def _set_due(self, due: bool) -> None:
        self.sources.update({id_: row._replace(due=due) for id_, row in self.sources.items()})
        if not self.dry_run:
            with self.catalog.transaction():
                self.catalog.set_due(due)

    def _unlink(self, song: SongRow | None) -> None:
        if song is not None:
            self._ids_of[song.source_id].remove(song.id)
            self._emptied.add(song.source_id)

    def _forget_emptied_sources(self) -> bool:
        emptied = [id_ for id_ in self._emptied if not self._ids_of[id_]]
        for id_ in emptied:
            del self.sources[id_]
        self._emptied.clear()
        return bool(emptied)


def _flat(lists: Iterable[list[int]]) -> list[int]:
    return [item for items in lists for item in items]
