"""Every query and change that Hanauta makes to a library's database."""

import os
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection, Error

from indexer.store.connection import open_database
from indexer.store.rows import NewMelody, PackedMelody, SidecarRow, SongRow, SourceRow
from indexer.store.version_tables import VersionTables
from schemas.melody import Melody
from schemas.song import Song

MELODIES_PER_READ = 256
"""About 40 MB of recordings, and enough scores to make the cost of a query negligible."""

AMONG = "IN (SELECT unnest(?))"

MELODY_ID = {"melodies": "id", "frames": "melody_id"}
"""The tables that hold a melody, and what each calls its id."""

PATH_COLUMNS = ("path", "audio", "volume")
"""Stored as the file system's own bytes."""

FLAWS = {
    "a source id is used twice": "SELECT id FROM sources GROUP BY id HAVING count(*) > 1",
    "a song id is used twice": "SELECT id FROM songs GROUP BY id HAVING count(*) > 1",
    "a melody id is used twice": "SELECT id FROM melodies GROUP BY id HAVING count(*) > 1",
    "a song has no source": "SELECT source_id FROM songs EXCEPT SELECT id FROM sources",
    "a song has no melody": "SELECT id FROM songs EXCEPT SELECT song_id FROM melodies",
    "a melody has no song": "SELECT song_id FROM melodies EXCEPT SELECT id FROM songs",
}


class Catalog:
    """The sources, songs and melodies of one library. Changes go inside `transaction`."""

    def __init__(self, connection: DuckDBPyConnection, library: Path) -> None:
        self.library = library
        self.versions = VersionTables(connection)
        self._connection = connection

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Store all of the changes made inside, or none of them."""
        self._connection.begin()
        try:
            yield
            self._run("UPDATE library SET unpublished = true")
        except BaseException:
            with suppress(Error):  # The first error is the one that explains.
                self._connection.rollback()
            raise
        self._connection.commit()

    # Sources and songs

    def sources(self) -> list[SourceRow]:
        rows = self._run(f"SELECT {', '.join(SourceRow._fields)} FROM sources ORDER BY id")
        return [SourceRow._make(_decoded(row)) for row in rows]

    def song_rows(self) -> list[SongRow]:
        sql = f"SELECT {', '.join(SongRow._fields)} FROM songs ORDER BY source_id, piece"
        return [SongRow._make(_decoded(row)) for row in self._run(sql)]

    def songs(self) -> list[Song]:
        """The songs as users see them, in the order of their files."""
        rows = self._run(
            """SELECT songs.id, coalesce(given_title, title), coalesce(given_artist, artist),
                      path, duration_s, audio, album, track, year, audio_start_s,
                      coalesce(songs.cover, sidecars.cover)
               FROM songs JOIN sources ON sources.id = songs.source_id
               LEFT JOIN sidecars ON sources.id = sidecars.source_id ORDER BY path, piece"""
        )
        return [Song(*_decoded(row)) for row in rows]

    def extractions(self) -> dict[str, int]:
        """For each song, the `EXTRACTION` of the release that read it."""
        sql = "SELECT s.id, coalesce(extraction, 0) FROM songs s JOIN sources f ON f.id = source_id"
        return dict(self._run(sql))

    def set_due(self, due: bool) -> None:
        """Note that every source is to be read again, or that none is."""
        self._run("UPDATE sources SET due = ?", due)

    def put_sources(self, rows: Sequence[SourceRow]) -> None:
        """Insert sources, in place of any with the same ids."""
        self._delete("sources", "id", [row.id for row in rows])
        self._insert("sources", SourceRow._fields, rows)

    def put_songs(self, rows: Sequence[SongRow], *, new: Collection[str] = ()) -> None:
        """Insert songs, in place of any with the same ids. Ids known to be `new` spare a scan."""
        self._delete("songs", "id", [row.id for row in rows if row.id not in new])
        self._insert("songs", SongRow._fields, rows)

    def drop_songs(self, ids: Collection[str]) -> None:
        """Delete songs with their melodies, and the sources that then give nothing."""
        if ids:
            self._delete("songs", "id", ids)
            self._delete("lyrics", "song_id", ids)
            self._drop_melodies("song_id", ids)
            self._run("DELETE FROM sources WHERE id NOT IN (SELECT source_id FROM melodies)")
            self._run("DELETE FROM sidecars WHERE source_id NOT IN (SELECT id FROM sources)")

    def drop_attachments(self, source_ids: Collection[int]) -> None:
        if source_ids:
            self._delete("sources", "id", source_ids)
            self._drop_melodies("source_id", source_ids)

    # Lyrics and covers

    def lyrics(self) -> dict[str, str]:
        """The packed lines of the songs that have any."""
        beside = "SELECT id, lyrics FROM songs JOIN sidecars USING (source_id) WHERE lyrics NOTNULL"
        return dict(self._run("SELECT song_id, lines FROM lyrics") + self._run(beside))

    def put_lyrics(self, lyrics: Mapping[str, str | None]) -> None:
        self._delete("lyrics", "song_id", lyrics.keys())
        self._insert("lyrics", ("song_id", "lines"), [row for row in lyrics.items() if row[1]])

    def sidecar_stamps(self) -> dict[int, str]:
        return dict(self._run("SELECT source_id, stamp FROM sidecars"))

    def put_sidecars(self, rows: Sequence[SidecarRow]) -> None:
        self._delete("sidecars", "source_id", [row.source_id for row in rows])
        self._insert("sidecars", SidecarRow._fields, [row for row in rows if row.stamp])

    def covers(self) -> set[str]:
        sql = "SELECT cover FROM songs UNION SELECT cover FROM sidecars"
        return {name for (name,) in self._run(sql) if name}

    # Melodies

    def song_of_melody(self) -> dict[int, str]:
        return dict(self._run("SELECT id, song_id FROM melodies ORDER BY id"))

    def add_melodies(self, melodies: Sequence[NewMelody]) -> None:
        numbered = list(enumerate(melodies, start=self._take_melody_ids(len(melodies))))
        rows = [(id_, new.song_id, new.source_id, *new.melody[:2]) for id_, new in numbered]
        self._insert("melodies", ("id", "song_id", "source_id", "kind", "notes"), rows)
        frames = [
            (id_, part, *packed)
            for id_, new in numbered
            for part, packed in enumerate(new.melody.frames)
        ]
        self._insert("frames", ("melody_id", "part", "voiced", "candidates"), frames)

    def replace_melodies(self, source_ids: Collection[int], melodies: Sequence[NewMelody]) -> None:
        """Swap the melodies of some sources. Those attached to their songs still come last."""
        self._drop_melodies("source_id", source_ids)
        self.add_melodies(melodies)
        attached = self._run(
            f"""SELECT melodies.id FROM melodies JOIN songs ON songs.id = song_id
                WHERE melodies.source_id != songs.source_id AND songs.source_id {AMONG}
                ORDER BY melodies.id""",
            list(source_ids),
        )
        for new_id, (old_id,) in enumerate(attached, start=self._take_melody_ids(len(attached))):
            for table, column in MELODY_ID.items():
                self._run(f"UPDATE {table} SET {column} = ? WHERE {column} = ?", new_id, old_id)

    def melodies(self, ids: Sequence[int]) -> Iterator[tuple[int, Melody]]:
        """Stream melodies in ascending order of id."""
        for chunk in _chunks(ids):
            frames = defaultdict(list)
            for id_, _, *part in self._select("frames", "part, voiced, candidates", chunk):
                frames[id_].append(tuple(part))
            for id_, kind, notes in self._select("melodies", "kind, notes", chunk):
                yield id_, PackedMelody(kind, notes, tuple(frames[id_])).unpack()

    # Snapshots

    def forget_derived(self) -> None:
        """Have the next snapshot made from the melodies alone."""
        self._run("UPDATE library SET snapshot = NULL")

    def last_snapshot(self) -> str | None:
        return self._run("SELECT snapshot FROM library")[0][0]

    def has_unpublished(self) -> bool:
        return self._run("SELECT unpublished FROM library")[0][0]

    def mark_published(self, snapshot: str) -> None:
        self._run("UPDATE library SET snapshot = ?, unpublished = false", snapshot)

    def flaws(self) -> list[str]:
        """The rules of the schema that the rows break."""
        return [flaw for flaw, sql in FLAWS.items() if self._run(f"{sql} LIMIT 1")]

    # SQL

    def _run(self, sql: str, *parameters: object) -> list[Any]:
        return self._connection.execute(sql, parameters).fetchall()

    def _insert(self, table: str, columns: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        """Pass whole columns as lists, which is many times faster than `executemany`."""
        if rows:
            values = ", ".join(["unnest(?)"] * len(columns))
            sql = f"INSERT INTO {table} ({', '.join(columns)}) SELECT {values}"
            self._run(sql, *map(_encoded, columns, zip(*rows, strict=True)))

    def _delete(self, table: str, column: str, values: Collection[object]) -> None:
        if values:
            self._run(f"DELETE FROM {table} WHERE {column} {AMONG}", list(values))

    def _select(self, table: str, columns: str, melody_ids: list[int]) -> list[Any]:
        """The sorted rows of some melodies. The range lets DuckDB pass over other row groups."""
        key = MELODY_ID[table]
        sql = f"SELECT {key}, {columns} FROM {table} WHERE {key} BETWEEN ? AND ? AND {key} {AMONG}"
        return sorted(self._run(sql, melody_ids[0], melody_ids[-1], melody_ids))

    def _drop_melodies(self, column: str, values: Collection[object]) -> None:
        rows = self._run(f"SELECT id FROM melodies WHERE {column} {AMONG}", list(values))
        for table, key in MELODY_ID.items():
            self._delete(table, key, [id_ for (id_,) in rows])

    def _take_melody_ids(self, count: int) -> int:
        """Set aside `count` ids, and return the first."""
        [(first,)] = self._run("SELECT next_melody_id FROM library")
        self._run("UPDATE library SET next_melody_id = ?", first + count)
        return first


@contextmanager
def open_catalog(library: Path, *, write: bool) -> Iterator[Catalog]:
    with open_database(library, write=write) as connection:
        yield Catalog(connection, library)


def _chunks(ids: Sequence[int]) -> Iterator[list[int]]:
    """Melody ids in ascending runs, each small enough to hold in memory."""
    ordered = sorted(map(int, ids))
    for start in range(0, len(ordered), MELODIES_PER_READ):
        yield ordered[start : start + MELODIES_PER_READ]


def _encoded(column: str, values: Sequence[Any]) -> list[Any]:
    if column in PATH_COLUMNS:
        return [None if path is None else os.fsencode(path) for path in values]
    return list(values)


def _decoded(row: Sequence[Any]) -> list[Any]:
    """A row of sources or songs, whose only bytes are paths."""
    return [os.fsdecode(value) if type(value) is bytes else value for value in row]
