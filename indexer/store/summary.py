"""Counts and sizes of a library, from its snapshot alone, so that no writer is waited for."""

from pathlib import Path
from typing import Any

import numpy as np

from indexer.files import bytes_under, is_there
from indexer.store.collection import Collection
from indexer.store.pointer import read_pointer
from indexer.vocal import EXTRACTION


def summarise(library: Path) -> dict[str, Any]:
    indexes = Collection([library]).indexes
    songs = [song for index in indexes.values() for song in index.songs]
    read_by = np.concatenate([index.songs.extractions for index in indexes.values()])
    older = [songs[number] for number in np.flatnonzero(read_by < EXTRACTION)]
    return {
        "library": str(library),
        "format_version": min(read_pointer(shard)[1] for shard in indexes),
        "shards": len(indexes),
        "songs": len(songs),
        "songs_with_audio": sum(song.audio is not None for song in songs),
        "songs_to_reextract": sum(is_there(song.source) for song in older),
        "duration_s": round(sum(song.duration_s for song in songs), 1),
        "disk_bytes": bytes_under(library),
        "index": {
            "shingles": sum(len(index.shingles) for index in indexes.values()),
            "windows": sum(index.windows.ntotal for index in indexes.values()),
            "window_index": type(next(iter(indexes.values())).windows).__name__,
        },
    }
