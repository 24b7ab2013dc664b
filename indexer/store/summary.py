"""Counts and sizes of a library, from its snapshot alone, so that no writer is waited for."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from indexer.files import bytes_under, is_there
from indexer.index import Index
from indexer.store.annotations import Annotations, read_annotations
from indexer.store.collection import Collection
from indexer.store.pointer import read_pointer
from indexer.vocal import EXTRACTION
from schemas.errors import LibraryError
from schemas.song import Song


def summarise(library: Path) -> dict[str, Any]:
    collection = Collection([library])
    indexes = collection.indexes
    annotations = list(map(_annotations, indexes))
    songs = [song for index in indexes.values() for song in index.songs]
    older = [song for index in indexes.values() for song in _older(index)]
    return {
        "library": str(library),
        "format_version": min(read_pointer(shard)[1] for shard in indexes),
        "shards": len(indexes),
        "songs": len(songs),
        "songs_with_audio": sum(song.audio is not None for song in songs),
        "songs_to_reextract": sum(is_there(song.source) for song in older),
        "recordings_to_reextract": sum(is_there(song.source) for song in outdated(collection)),
        "songs_without_tune": sum(not song.has_tune for song in songs),
        "missing_songs": sum(len(each.missing) for each in annotations),
        "hums": sum(len(each.hums) for each in annotations),
        "duration_s": round(sum(song.duration_s for song in songs), 1),
        "disk_bytes": bytes_under(library),
        "index": {
            "shingles": sum(len(index.shingles) for index in indexes.values()),
            "windows": sum(index.windows.ntotal for index in indexes.values()),
            "window_index": type(next(iter(indexes.values())).windows).__name__,
        },
    }


def outdated(collection: Collection) -> list[Song]:
    """The recordings that an earlier release extracted by its default method."""
    songs: list[Song] = []
    for shard, index in collection.indexes.items():
        if recordings := [song for song in _older(index) if song.audio == song.source]:
            chosen = set(_annotations(shard).chosen_method)
            songs += (song for song in recordings if song.id not in chosen)
    return songs


def _older(index: Index) -> list[Song]:
    numbers: list[int] = np.flatnonzero(index.songs.extractions < EXTRACTION).tolist()
    return [index.songs[number] for number in numbers]


def _annotations(shard: Path) -> Annotations:
    """Those of an earlier format are in the database, which a count must not depend on."""
    with suppress(LibraryError):
        return read_annotations(shard)
    return Annotations([], [], [], [])
