"""Add copies of some recordings, retag them, and add them again."""

import os
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import av

from indexer import Library
from indexer.sound import RECORDING_SUFFIXES
from schemas.errors import InputError


def run_trial(folder: Path, count: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as scratch:
        music, library = Path(scratch, "music"), Library(Path(scratch, "library"))
        (music / "moved").mkdir(parents=True)
        originals = _copy_some(folder, music, count)
        add_s, before = _timed_add(music, library), library.songs()
        for number, (copy, original) in enumerate(originals.items()):
            copy.unlink()
            _tagged_copy(original, music / "moved" / copy.name if number % 2 else copy, "After")
        retag_s, after = _timed_add(music, library), library.songs()
    retagged = {song.id for song in after if song.genre == "After"}
    return {
        "recordings": len(originals),
        "music_s": round(sum(song.duration_s for song in before)),
        "songs": len(before),
        "retagged_under_same_id": sum(song.id in retagged for song in before),
        "add_cpu_s": round(add_s, 1),
        "retag_cpu_s": round(retag_s, 1),
        "ratio": round(retag_s / add_s, 3),
    }


def _copy_some(folder: Path, target: Path, count: int) -> dict[Path, Path]:
    """The original of each copy. Those that FFmpeg cannot write back are passed over."""
    originals: dict[Path, Path] = {}
    for path in sorted(folder.rglob("*")):
        if path.suffix.lower() in RECORDING_SUFFIXES and len(originals) < count:
            copy = target / f"{len(originals)} {path.name}"
            with suppress(av.FFmpegError, ValueError, IndexError):
                _tagged_copy(path, copy, "Before")
                originals[copy] = path
            if copy not in originals:
                copy.unlink(missing_ok=True)
    if not originals:
        raise InputError(folder, "no recording is in this folder")
    return originals


def _tagged_copy(path: Path, copy: Path, genre: str) -> None:
    with av.open(path) as source, av.open(copy, "w") as target:
        track = source.streams.audio[0]
        stream = target.add_stream_from_template(track)
        target.metadata.update(source.metadata | {"genre": genre})
        for packet in source.demux(track):
            if packet.size:
                packet.stream = stream
                target.mux(packet)


def _timed_add(music: Path, library: Library) -> float:
    """CPU seconds. A file that fails shows in the counts."""
    before = os.times()
    command = [sys.executable, "-m", "tools", "add", "--prune", "--library", library.path, music]
    subprocess.run(list(map(str, command)), stdout=subprocess.DEVNULL, check=False)
    after = os.times()
    return (
        after.children_user + after.children_system - before.children_user - before.children_system
    )
