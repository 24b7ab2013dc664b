"""What a snapshot says beside its index: the taught hums, and the songs that are not listed.

It is a file of JSON, so that asking for these waits for no writer.
"""

import hashlib
import json
import re
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from indexer.store.pointer import REBUILD, current_snapshot, read_pointer
from indexer.vocal import was_default
from schemas.errors import LibraryError
from schemas.song import Song, TaughtHum

if TYPE_CHECKING:  # A search needs no database.
    from indexer.store.catalog import Catalog
    from indexer.store.sql import Sql

ANNOTATIONS = "annotations.json"
FIRST_FORMAT = 3
"""The snapshots of earlier formats lack the file."""
HUM_ID = re.compile("hum-[0-9a-f]{16}")


@dataclass(frozen=True)
class Annotations:
    hums: list[TaughtHum]
    """Oldest first."""
    chosen_method: list[str]
    """The songs that were extracted by another method than the default of their time."""
    missing: list[Song]
    removed: list[Song]
    """Those that stay out of a watched folder."""


def hum_id(song_id: str, content: bytes) -> str:
    return "hum-" + hashlib.sha256(ascii(song_id).encode() + content).hexdigest()[:16]


def hum_id_of(song_id: str, path: str, size: int | None, digest: str) -> str:
    """Of an attached source. One that was taught from memory has its id for a path."""
    return path if size is None else hum_id(song_id, digest.encode())


def write_annotations(folder: Path, catalog: "Catalog") -> None:
    annotations = Annotations(
        _hums(catalog.sql, "taught_ns", catalog.successors()),
        _chosen_method(catalog.sql, "extraction"),
        catalog.songs("missing"),
        catalog.songs("removed"),
    )
    (folder / ANNOTATIONS).write_text(json.dumps(asdict(annotations)), encoding="ascii")


def read_annotations(library: Path) -> Annotations:
    """Those of the newest snapshot of a whole library, or of a shard."""
    while True:
        folder, version = read_pointer(library)
        try:
            return _from_file(folder) if version >= FIRST_FORMAT else _from_database(folder)
        except (OSError, ValueError, KeyError, TypeError):
            if current_snapshot(library) == folder:  # Else a writer has just cleared it away.
                raise LibraryError(folder, f"the index is damaged; {REBUILD}") from None


@lru_cache
def _from_file(snapshot: Path) -> Annotations:
    stored = json.loads((snapshot / ANNOTATIONS).read_bytes())
    return Annotations(
        [TaughtHum(**hum) for hum in stored["hums"]],
        stored["chosen_method"],
        [Song(**song) for song in stored["missing"]],
        [Song(**song) for song in stored["removed"]],
    )


@lru_cache
def _from_database(snapshot: Path) -> Annotations:
    """Ask only for columns that every format has, which spares a migration in memory."""
    from indexer.store.access import opened_as_stored

    with opened_as_stored(snapshot.parents[1]) as sql:
        return Annotations(_hums(sql, "NULL", {}), _chosen_method(sql, "NULL"), [], [])


def _hums(sql: "Sql", taught_ns: str, successors: dict[str, str]) -> list[TaughtHum]:
    rows = sql.with_paths(
        f"""SELECT attached_to, path, size, digest, {taught_ns} FROM sources
            WHERE attached_to NOTNULL ORDER BY id"""
    )
    return [
        TaughtHum(
            hum_id_of(song, path, size, digest),
            successors.get(song, song),
            None if time_ns is None else datetime.fromtimestamp(time_ns // 10**9, UTC).isoformat(),
            None if size is None else path,
        )
        for song, path, size, digest, time_ns in rows
    ]


def _chosen_method(sql: "Sql", extraction: str) -> list[str]:
    rows = sql.run(
        f"""SELECT songs.id, method, {extraction} FROM songs JOIN sources ON sources.id = source_id
            WHERE method NOTNULL"""
    )
    return [song for song, method, read_by in rows if not was_default(method, read_by or 0)]
