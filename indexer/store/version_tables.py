"""The tables about versions: links between songs, how far they are up to date, and rulings."""

from collections.abc import Collection, Sequence
from typing import Any

from duckdb import DuckDBPyConnection

from indexer.versions import LINKS_VERSION, Link, Ruling

FIRSTS = "(SELECT song_id, min(id) AS id FROM melodies GROUP BY song_id)"
"""Each song with the melody id that stands for it."""
LAPSED = "melody_id NOT IN (SELECT id FROM melodies) OR other_id NOT IN (SELECT id FROM melodies)"


class VersionTables:
    """Changes go inside the catalog's `transaction`."""

    def __init__(self, connection: DuckDBPyConnection) -> None:
        self._connection = connection

    def are_of_this_release(self) -> bool:
        return self._run("SELECT version FROM linked") == [(LINKS_VERSION,)]

    def forget(self) -> None:
        self._run("DELETE FROM links")
        self._run("UPDATE linked SET below_id = 0, version = ?", LINKS_VERSION)

    def standing(self) -> list[Link]:
        """Those whose songs are both still as they were."""
        rows = self._run(
            f"""SELECT one.song_id, other.song_id, strength, cover, other_cover FROM links
                JOIN {FIRSTS} one ON one.id = melody_id
                JOIN {FIRSTS} other ON other.id = other_id"""
        )
        return list(map(Link._make, rows))

    def songs_to_compare(self) -> list[str]:
        """New and changed songs, and those that lost a link, which may have been their only one."""
        rows = self._run(
            f"""SELECT song_id FROM {FIRSTS} WHERE id >= (SELECT below_id FROM linked)
                OR id IN (SELECT unnest([melody_id, other_id]) FROM links WHERE {LAPSED})"""
        )
        return [song_id for (song_id,) in rows]

    def attached_melodies(self) -> list[int]:
        rows = self._run(
            """SELECT melodies.id FROM melodies JOIN songs ON songs.id = song_id
               WHERE melodies.source_id != songs.source_id"""
        )
        return [id_ for (id_,) in rows]

    def bring_up_to_date(self, found: Sequence[Link]) -> None:
        """`found` is what comparing `songs_to_compare` gave."""
        self._run(f"DELETE FROM links WHERE {LAPSED}")
        if found:
            ids = dict(self._run(f"FROM {FIRSTS}"))
            self._insert("links", [(ids[song], ids[other], *rest) for song, other, *rest in found])
        self._run("UPDATE linked SET below_id = (SELECT next_melody_id FROM library)")

    def rulings(self) -> list[Ruling]:
        """Oldest first."""
        rows = self._run("SELECT song_id, other_id, same FROM rulings ORDER BY number")
        return list(map(Ruling._make, rows))

    def add_rulings(self, rulings: Sequence[Ruling]) -> None:
        [(last,)] = self._run("SELECT coalesce(max(number), 0) FROM rulings")
        self._insert("rulings", [(n, *ruling) for n, ruling in enumerate(rulings, start=last + 1)])

    def drop_partings(self, among: Collection[str]) -> None:
        self._run(
            """DELETE FROM rulings WHERE NOT same
               AND list_contains($1, song_id) AND list_contains($1, other_id)""",
            list(among),
        )

    def _run(self, sql: str, *parameters: object) -> list[Any]:
        return self._connection.execute(sql, parameters).fetchall()

    def _insert(self, table: str, rows: Sequence[Sequence[object]]) -> None:
        if columns := list(map(list, zip(*rows, strict=True))):
            values = ", ".join(["unnest(?)"] * len(columns))
            self._run(f"INSERT INTO {table} SELECT {values}", *columns)
