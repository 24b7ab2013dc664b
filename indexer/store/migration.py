"""Bring a database up to today's format: the SQL scripts, and the steps that SQL cannot do."""

from itertools import groupby
from operator import itemgetter

import numpy as np
from duckdb import DuckDBPyConnection

from indexer.index import pack_notes, unpack_notes
from indexer.store.frames import pack_frames
from indexer.store.melody_tables import MelodyTables, chunks
from indexer.store.rows import fingerprint_of
from indexer.store.sql import Sql
from schemas.melody import NOTE
from schemas.migrations import SCRIPTS

PACKED_FRAMES_FORMAT = 3


def migrate(connection: DuckDBPyConnection, version: int) -> None:
    """Run the scripts that follow format `version`, each as one transaction."""
    if not SCRIPTS[version:]:
        return
    sql = Sql(connection)
    functions = {"pack_notes": _packed_notes, "fingerprint_of": _fingerprint}
    for name, function in functions.items():
        connection.create_function(name, function)
    for reached, script in enumerate(SCRIPTS[version:], start=version + 1):
        with sql.transaction():
            connection.execute(script.read_text(encoding="utf-8"))
            if reached == PACKED_FRAMES_FORMAT:
                _pack_frames(sql)
            sql.run("UPDATE library SET format_version = ?, unpublished = true", reached)
    for name in functions:
        connection.remove_function(name)


def _packed_notes(notes: bytes) -> bytes:
    return pack_notes(np.frombuffer(notes, NOTE))


def _fingerprint(packed: bytes) -> str:
    return fingerprint_of(unpack_notes(packed))


def _pack_frames(sql: Sql) -> None:
    """A few melodies at a time, since the old table may be larger than the memory."""
    ids = [id_ for (id_,) in sql.run("SELECT DISTINCT melody_id FROM frames")]
    query = "SELECT melody_id, part, voiced, candidates FROM frames WHERE melody_id BETWEEN ? AND ?"
    for chunk in chunks(ids):
        packed = {}
        for id_, parts in groupby(sorted(sql.run(query, chunk[0], chunk[-1])), itemgetter(0)):
            flags, pitches = map(b"".join, zip(*(part[2:] for part in parts), strict=True))
            candidates = np.frombuffer(pitches, "<f4").reshape(len(flags), -1)
            packed[id_] = pack_frames(candidates, np.frombuffer(flags, bool), None)
        MelodyTables(sql).add_frames(packed)
    sql.run("DROP TABLE frames")
