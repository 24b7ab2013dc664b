"""Partition files among shards: always the same file to the same one, on any machine.

A file goes by its name, so it stays in its shard when it changes or its folder moves.
"""

import hashlib
import os
from functools import cache
from pathlib import PurePath

from indexer.files import name_key
from indexer.ingest.claims import KARAOKE_SUFFIX
from indexer.ingest.kinds import RECORDING_SUFFIXES, suffix_of
from indexer.ingest.walk import File, Folder, Found
from indexer.scores import is_score

PAIRED = {KARAOKE_SUFFIX, *RECORDING_SUFFIXES}
"""A karaoke file and the recordings that it names make one song, so they go by their folder."""


def partition(found: Found, shards: int) -> list[list[File]]:
    if shards == 1:
        return [found.files]
    parts: list[list[File]] = [[] for _ in range(shards)]
    has_karaoke = cache(_has_karaoke)
    for file in found.files:
        folder, may_pair = found.folders.around(file.path), file.suffix in PAIRED
        name = folder.path.name if may_pair and has_karaoke(folder) else PurePath(file.path).stem
        digest = hashlib.sha256(os.fsencode(name_key(name))).digest()
        parts[int.from_bytes(digest[:8]) % shards].append(file)
    return parts


def _has_karaoke(folder: Folder) -> bool:
    texts = (name for name in folder.names if suffix_of(name) == KARAOKE_SUFFIX)
    return any(is_score(folder.path / name) for name in texts)
