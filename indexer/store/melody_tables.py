"""The tables of melodies and their frames."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from indexer.store.rows import NewMelody, PackedMelody
from indexer.store.sql import AMONG, Sql
from schemas.melody import Melody

MELODIES_PER_READ = 256
"""About 10 MB of recordings, and enough scores to make the cost of a query negligible."""

PART_BYTES = 1000
"""DuckDB stores up to 4 kB inside a row. Smaller parts leave less of each block empty."""

MELODY_ID = {"melodies": "id", "packed_frames": "melody_id"}
"""The tables that hold a melody, and what each calls its id."""

ATTACHED = "source_id IN (SELECT id FROM sources WHERE attached_to NOTNULL)"
"""Holds for a melody that was taught to its song."""


class MelodyTables:
    """Changes go inside the catalog's `transaction`."""

    def __init__(self, sql: Sql) -> None:
        self._sql = sql

    def songs(self) -> dict[int, str]:
        """The song of each melody, in ascending order of id."""
        return dict(self._sql.run("SELECT id, song_id FROM melodies ORDER BY id"))

    def attached(self) -> dict[int, str]:
        """The same, of the melodies that were taught."""
        return dict(self._sql.run(f"SELECT id, song_id FROM melodies WHERE {ATTACHED} ORDER BY id"))

    def attachments(self) -> dict[int, int]:
        """The source of each melody that was taught."""
        return dict(self._sql.run(f"SELECT id, source_id FROM melodies WHERE {ATTACHED}"))

    def own(self, song_ids: Collection[str]) -> dict[str, list[int]]:
        """The ids of the melodies that the files of these songs gave, likeliest first."""
        sql = f"""SELECT song_id, list(id ORDER BY id) FROM melodies
                  WHERE song_id {AMONG} AND NOT {ATTACHED} GROUP BY song_id ORDER BY min(id)"""
        return dict(self._sql.run(sql, list(song_ids))) if song_ids else {}

    def read(self, ids: Sequence[int]) -> Iterator[tuple[int, Melody]]:
        """Stream melodies in ascending order of id."""
        for chunk in chunks(ids):
            parts = defaultdict(list)
            for id_, _, part in self._select("packed_frames", "part, bytes", chunk):
                parts[id_].append(part)
            for id_, kind, notes in self._select("melodies", "kind, notes", chunk):
                yield id_, PackedMelody(kind, notes, b"".join(parts[id_])).unpack()

    def add(self, melodies: Sequence[NewMelody]) -> None:
        numbered = dict(zip(self._take_ids(len(melodies)), melodies, strict=True))
        rows = [(id_, new.song_id, new.source_id, *new.melody[:2]) for id_, new in numbered.items()]
        self._sql.insert("melodies", ("id", "song_id", "source_id", "kind", "notes"), rows)
        self.add_frames({id_: new.melody.frames for id_, new in numbered.items()})

    def add_frames(self, packed: Mapping[int, bytes]) -> None:
        rows = [
            (id_, part, frames[start : start + PART_BYTES])
            for id_, frames in packed.items()
            for part, start in enumerate(range(0, len(frames), PART_BYTES))
        ]
        self._sql.insert("packed_frames", ("melody_id", "part", "bytes"), rows)

    def drop(self, ids: Collection[int]) -> None:
        for table, key in MELODY_ID.items():
            self._sql.delete(table, key, ids)

    def drop_where(self, column: str, values: Collection[object]) -> None:
        if values:
            rows = self._sql.run(f"SELECT id FROM melodies WHERE {column} {AMONG}", list(values))
            self.drop([id_ for (id_,) in rows])

    def renumber(self, ids: Sequence[int]) -> None:
        """Give melodies new ids in this order, so that they come last and count as new."""
        if not ids:
            return
        new_ids = list(self._take_ids(len(ids)))
        for table, key in MELODY_ID.items():
            sql = f"""UPDATE {table} SET {key} = new_id
                      FROM (SELECT unnest(?) AS old_id, unnest(?) AS new_id) WHERE {key} = old_id"""
            self._sql.run(sql, list(ids), new_ids)

    def _select(self, table: str, columns: str, ids: list[int]) -> list[Any]:
        """The sorted rows of some melodies. The range lets DuckDB pass over other row groups."""
        key = MELODY_ID[table]
        sql = f"SELECT {key}, {columns} FROM {table} WHERE {key} BETWEEN ? AND ? AND {key} {AMONG}"
        return sorted(self._sql.run(sql, ids[0], ids[-1], ids))

    def _take_ids(self, count: int) -> range:
        [(first,)] = self._sql.run("SELECT next_melody_id FROM library")
        self._sql.run("UPDATE library SET next_melody_id = ?", first + count)
        return range(first, first + count)


def chunks(ids: Sequence[int]) -> Iterator[list[int]]:
    """Melody ids in ascending runs, each small enough to hold in memory."""
    ordered = sorted(map(int, ids))
    for start in range(0, len(ordered), MELODIES_PER_READ):
        yield ordered[start : start + MELODIES_PER_READ]
