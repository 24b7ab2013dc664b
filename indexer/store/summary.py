"""Counts and sizes of a library, from its snapshot alone, so that no writer is waited for."""

from pathlib import Path
from typing import Any

from indexer.files import bytes_under, is_there
from indexer.store.newest import open_newest
from indexer.store.pointer import read_pointer
from indexer.vocal import EXTRACTION


def summarise(library: Path) -> dict[str, Any]:
    index = open_newest(library)
    _, format_version = read_pointer(library)
    read_by = zip(index.songs, index.extractions, strict=True)
    older = [song for song, extraction in read_by if extraction < EXTRACTION]
    return {
        "library": str(library),
        "format_version": format_version,
        "songs": len(index.songs),
        "songs_with_audio": sum(song.audio is not None for song in index.songs),
        "songs_to_reextract": sum(is_there(song.source) for song in older),
        "duration_s": round(sum(song.duration_s for song in index.songs), 1),
        "disk_bytes": bytes_under(library),
        "index": index.summary(),
    }
