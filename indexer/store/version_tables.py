"""The tables about versions: links between songs, how far they are up to date, and rulings."""

from collections.abc import Collection, Sequence

from indexer.store.sql import Sql
from indexer.versions import LINKS_VERSION, Link, Ruling

FIRSTS = "(SELECT song_id, min(id) AS id FROM melodies GROUP BY song_id)"
"""Each song with the melody id that stands for it."""
LISTED = "(SELECT id FROM melodies WHERE song_id NOT IN (SELECT id FROM songs WHERE state NOTNULL))"
LAPSED = f"melody_id NOT IN {LISTED} OR other_id NOT IN {LISTED}"
LINK_COLUMNS = "melody_id", "other_id", "strength", "cover", "other_cover"


class VersionTables:
    """Changes go inside the catalog's `transaction`."""

    def __init__(self, sql: Sql) -> None:
        self._sql = sql

    def are_of_this_release(self) -> bool:
        return self._sql.run("SELECT version FROM linked") == [(LINKS_VERSION,)]

    def forget(self) -> None:
        self._sql.run("DELETE FROM links")
        self._sql.run("UPDATE linked SET below_id = 0, version = ?", LINKS_VERSION)

    def standing(self) -> list[Link]:
        """Those whose songs both have the melodies that they had."""
        rows = self._sql.run(
            f"""SELECT one.song_id, other.song_id, strength, cover, other_cover FROM links
                JOIN {FIRSTS} one ON one.id = melody_id
                JOIN {FIRSTS} other ON other.id = other_id"""
        )
        return list(map(Link._make, rows))

    def songs_to_compare(self) -> list[str]:
        """New and changed songs, and those that lost a link, which may have been their only one."""
        rows = self._sql.run(
            f"""SELECT song_id FROM {FIRSTS} WHERE id >= (SELECT below_id FROM linked)
                OR id IN (SELECT unnest([melody_id, other_id]) FROM links WHERE {LAPSED})"""
        )
        return [song_id for (song_id,) in rows]

    def bring_up_to_date(self, found: Sequence[Link]) -> None:
        """`found` is what comparing `songs_to_compare` gave."""
        self._sql.run(f"DELETE FROM links WHERE {LAPSED}")
        if found:
            ids = dict(self._sql.run(f"FROM {FIRSTS}"))
            rows = [(ids[song], ids[other], *rest) for song, other, *rest in found]
            self._sql.insert("links", LINK_COLUMNS, rows)
        self._sql.run("UPDATE linked SET below_id = (SELECT next_melody_id FROM library)")

    def rulings(self) -> list[Ruling]:
        """Oldest first."""
        rows = self._sql.run("SELECT song_id, other_id, same FROM rulings ORDER BY number")
        return list(map(Ruling._make, rows))

    def add_rulings(self, rulings: Sequence[Ruling]) -> None:
        [(last,)] = self._sql.run("SELECT coalesce(max(number), 0) FROM rulings")
        rows = [(number, *ruling) for number, ruling in enumerate(rulings, start=last + 1)]
        self._sql.insert("rulings", ("number", "song_id", "other_id", "same"), rows)

    def drop_partings(self, among: Collection[str]) -> None:
        self._sql.run(
            """DELETE FROM rulings WHERE NOT same
               AND list_contains($1, song_id) AND list_contains($1, other_id)""",
            list(among),
        )

    def drop_rulings(self, song_ids: Collection[str]) -> None:
        for column in ("song_id", "other_id"):
            self._sql.delete("rulings", column, song_ids)
