"""The queries and changes that Hanauta makes to a library's database.

What a person said about a song, its hums, given names and rulings, is kept under the song's id.
A song whose file has gone keeps its row and is only marked as missing, so that all of this stays.
`drop_songs` and `drop_attachments` are the only calls that delete any of it.
"""

import json
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from indexer.store.connection import open_database
from indexer.store.melody_tables import MelodyTables
from indexer.store.rows import SidecarRow, SongRow, SongState, SourceRow, are_timed
from indexer.store.sql import Sql
from indexer.store.version_tables import VersionTables
from indexer.versions import Ruling
from schemas.song import Song

FLAWS = {
    "a source id is used twice": "SELECT id FROM sources GROUP BY id HAVING count(*) > 1",
    "a song id is used twice": "SELECT id FROM songs GROUP BY id HAVING count(*) > 1",
    "a melody id is used twice": "SELECT id FROM melodies GROUP BY id HAVING count(*) > 1",
    "a song has no source": "SELECT source_id FROM songs EXCEPT SELECT id FROM sources",
    "a song has no melody": "SELECT id FROM songs EXCEPT SELECT song_id FROM melodies",
    "a melody has no song": "SELECT song_id FROM melodies EXCEPT SELECT id FROM songs",
}


class Catalog:
    """The sources, songs and melodies of one library. Changes go inside `transaction`.

    `give_way` lets a hum that is waiting to be taught have the database, and says whether one did.
    A long job calls it between its transactions.
    """

    def __init__(
        self, sql: Sql, library: Path, give_way: Callable[[], bool] = lambda: False
    ) -> None:
        self.sql, self.library, self.give_way = sql, library, give_way
        self.melodies, self.versions = MelodyTables(sql), VersionTables(sql)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Store all of the changes made inside, or none of them."""
        with self.sql.transaction():
            yield
            self.sql.run("UPDATE library SET unpublished = true")

    # Rows

    def sources(self) -> list[SourceRow]:
        sql = f"SELECT {', '.join(SourceRow._fields)} FROM sources ORDER BY id"
        return list(map(SourceRow._make, self.sql.with_paths(sql)))

    def song_rows(self) -> list[SongRow]:
        sql = f"SELECT {', '.join(SongRow._fields)} FROM songs ORDER BY source_id, piece"
        return list(map(SongRow._make, self.sql.with_paths(sql)))

    def set_due(self, due: bool) -> None:
        """Note that every source is to be read again, or that none is."""
        self.sql.run("UPDATE sources SET due = ?", due)

    def put_sources(self, rows: Sequence[SourceRow]) -> None:
        """Insert sources, in place of any with the same ids."""
        self.sql.delete("sources", "id", [row.id for row in rows])
        self.sql.insert("sources", SourceRow._fields, rows)

    def put_songs(self, rows: Sequence[SongRow], *, new: Collection[str] = ()) -> None:
        """Insert songs, in place of any with the same ids. Ids known to be `new` spare a scan."""
        self.sql.delete("songs", "id", [row.id for row in rows if row.id not in new])
        self.sql.insert("songs", SongRow._fields, rows)

    def drop_songs(self, ids: Collection[str]) -> None:
        """Delete songs with all their melodies and rulings."""
        self.sql.delete("songs", "id", ids)
        self.sql.delete("lyrics", "song_id", ids)
        self.melodies.drop_where("song_id", ids)
        self.versions.drop_rulings(ids)

    def drop_attachments(self, source_ids: Collection[int]) -> None:
        self.sql.delete("sources", "id", source_ids)
        self.melodies.drop_where("source_id", source_ids)

    def drop_unused_sources(self) -> None:
        self.sql.run("DELETE FROM sources WHERE id NOT IN (SELECT source_id FROM melodies)")
        self.sql.run("DELETE FROM sidecars WHERE source_id NOT IN (SELECT id FROM sources)")

    # What users see: the listed songs, each with what was said about those that it succeeds

    def successors(self) -> dict[str, str]:
        """For each song that is not listed, the last in its line of successors, or else itself."""
        direct = dict(self.sql.run("SELECT id, successor FROM songs WHERE state NOTNULL"))
        last = {}
        for song in direct:
            line = [song]
            while (successor := direct.get(line[-1])) and successor not in line:
                line.append(successor)
            last[song] = line[-1]
        return last

    def songs(self, state: SongState | None = None) -> list[Song]:
        """In the order of their files. A missing song that has a successor is left out."""
        wanted = "state ISNULL" if state is None else f"state = '{state}' AND successor ISNULL"
        rows = self.sql.with_paths(
            f"""SELECT songs.id, coalesce(given_title, title), coalesce(given_artist, artist),
                       path, duration_s, audio, album, track, year, audio_start_s,
                       coalesce(songs.cover, sidecars.cover), songs.id, tuneless IS NOT TRUE,
                       genre, album_artist, date, musicbrainz
                FROM songs JOIN sources ON sources.id = songs.source_id
                LEFT JOIN sidecars ON sources.id = sidecars.source_id
                WHERE {wanted} ORDER BY path, piece"""
        )
        songs, inherited = [], self._inherited_names()
        for row in rows:
            row[-1] = row[-1] and json.loads(row[-1])
            song = Song(*row)
            if names := inherited.get(song.id):
                song = replace(song, title=names[0] or song.title, artist=names[1] or song.artist)
            songs.append(song)
        return songs

    def song_of_melody(self) -> dict[int, str]:
        """The melodies that are searched, in ascending order of id."""
        successors, attached = self.successors(), self.melodies.attached()
        owners = self.melodies.songs()
        if not successors:
            return owners
        owners |= {id_: successors.get(song, song) for id_, song in attached.items()}
        return {id_: song for id_, song in owners.items() if song not in successors}

    def rulings(self) -> list[Ruling]:
        """Oldest first."""
        successors = self.successors()
        return [
            Ruling(successors.get(song, song), successors.get(other, other), same)
            for song, other, same in self.versions.rulings()
        ]

    def annotated(self) -> set[str]:
        """The songs that somebody has taught, named or ruled on, and the successors of those."""
        rows = self.sql.run(
            """SELECT attached_to FROM sources WHERE attached_to NOTNULL
               UNION SELECT id FROM songs WHERE given_title NOTNULL OR given_artist NOTNULL
               UNION SELECT unnest([song_id, other_id]) FROM rulings"""
        )
        songs, successors = {song for (song,) in rows}, self.successors()
        return songs | {successors[song] for song in songs & successors.keys()}

    def put_attached_last(self) -> None:
        """Renumber taught melodies where needed, so that a song's own come first."""
        successors = self.successors()
        owners = {id_: successors.get(s, s) for id_, s in self.melodies.attached().items()}
        own = self.melodies.own(set(owners.values()))
        early = {song for id_, song in owners.items() if id_ < own[song][-1]}
        self.melodies.renumber([id_ for id_, song in owners.items() if song in early])

    def _inherited_names(self) -> dict[str, tuple[str | None, str | None]]:
        """The given title and artist of each successor: its own, or else a predecessor's."""
        if not (successors := self.successors()):
            return {}
        names: dict[str, tuple[str | None, str | None]] = {}
        for song, title, artist in self.sql.run(
            """SELECT id, given_title, given_artist FROM songs
               WHERE given_title NOTNULL OR given_artist NOTNULL ORDER BY id"""
        ):
            successor = successors.get(song, song)
            known = names.get(successor, (None, None))
            first, then = (
                ((title, artist), known) if song == successor else (known, (title, artist))
            )
            names[successor] = first[0] or then[0], first[1] or then[1]
        return names

    def extractions(self) -> dict[str, int]:
        """For each song, the `EXTRACTION` of the release that read it."""
        sql = "SELECT s.id, coalesce(extraction, 0) FROM songs s JOIN sources f ON f.id = source_id"
        return dict(self.sql.run(sql))

    # Lyrics and covers

    def lyrics(self) -> dict[str, str]:
        """The packed lines of the songs that have any.

        A file beside a song outranks its own, unless only those are timed.
        """
        own = dict(self.sql.run("SELECT song_id, lines FROM lyrics"))
        sql = "SELECT id, lyrics FROM songs JOIN sidecars USING (source_id) WHERE lyrics NOTNULL"
        return own | {
            song: lines
            for song, lines in self.sql.run(sql)
            if are_timed(lines) or not are_timed(own.get(song))
        }

    def put_lyrics(self, lyrics: Mapping[str, str | None]) -> None:
        self.sql.delete("lyrics", "song_id", lyrics.keys())
        self.sql.insert("lyrics", ("song_id", "lines"), [row for row in lyrics.items() if row[1]])

    def sidecar_stamps(self) -> dict[int, str]:
        return dict(self.sql.run("SELECT source_id, stamp FROM sidecars"))

    def put_sidecars(self, rows: Sequence[SidecarRow]) -> None:
        self.sql.delete("sidecars", "source_id", [row.source_id for row in rows])
        self.sql.insert("sidecars", SidecarRow._fields, [row for row in rows if row.stamp])

    def covers(self) -> set[str]:
        sql = "SELECT cover FROM songs UNION SELECT cover FROM sidecars"
        return {name for (name,) in self.sql.run(sql) if name}

    # Snapshots

    def forget_derived(self) -> None:
        """Have the next snapshot made from the melodies alone."""
        self.sql.run("UPDATE library SET snapshot = NULL")

    def last_snapshot(self) -> str | None:
        return self.sql.run("SELECT snapshot FROM library")[0][0]

    def has_unpublished(self) -> bool:
        return self.sql.run("SELECT unpublished FROM library")[0][0]

    def mark_published(self, snapshot: str) -> None:
        self.sql.run("UPDATE library SET snapshot = ?, unpublished = false", snapshot)

    def flaws(self) -> list[str]:
        """The rules of the schema that the rows break."""
        return [flaw for flaw, sql in FLAWS.items() if self.sql.run(f"{sql} LIMIT 1")]


@contextmanager
def open_catalog(library: Path, *, write: bool) -> Iterator[Catalog]:
    with open_database(library, write=write) as connection:
        yield Catalog(Sql(connection), library)
