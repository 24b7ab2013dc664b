"""Recordings that are quick to add: their samples are a tune's notes, which a stand-in reads."""

import io
import wave

import numpy as np

from indexer import sound, vocal
from indexer.ingest import pipeline, teaching
from indexer.vocal import methods
from schemas.melody import NOTE, Kind, Melody
from tests.indexer import faults, music
from tests.indexer.sound.media import frame, id3

TUNE_S = 20


def recording(*seeds, title=None, encoding=0):
    """A WAV file of these tunes in a row. Another `encoding` is other sound with the same music."""
    notes = np.concatenate([music.opening(seed, TUNE_S - 3) for seed in seeds])
    counts = [len(music.opening(seed, TUNE_S - 3)) for seed in seeds]
    notes["onset_s"] += TUNE_S * np.repeat(np.arange(len(seeds)), counts)
    notes["pitch"] += encoding / 10
    with wave.open(data := io.BytesIO(), "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes(notes.tobytes())
    return (id3(frame("TIT2", b"\0" + title.encode())) if title else b"") + data.getvalue()


def cue_sheet(name, *titles):
    track = 'TRACK {0} AUDIO\nTITLE "{1}"\nINDEX 01 0:{2}:00\n'
    tracks = (track.format(n + 1, title, TUNE_S * n) for n, title in enumerate(titles))
    return f'FILE "{name}" WAVE\n{"".join(tracks)}'.encode()


def read_quickly(monkeypatch):
    """Read in this process, by the stand-in. Returns the paths that are extracted from now on."""
    extracted = []

    def read_recording(path, method):
        extracted.append(path)
        with open(path, "rb") as file:  # noqa: PTH123
            data = file.read()
        with wave.open(io.BytesIO(data[data.index(b"RIFF") :])) as file:
            notes = np.frombuffer(file.readframes(file.getnframes()), NOTE).copy()
        written = Melody.from_notes(notes)
        return sound.tagged_piece(
            path, Melody(Kind.RECORDING, written.candidates, written.voiced, notes)
        )

    monkeypatch.setattr(vocal, "read_recording", read_recording, raising=False)
    for module in (pipeline, teaching):
        monkeypatch.setattr(module, "run_batches", faults.one_file_a_commit)
    return extracted


def later_release(monkeypatch, default):
    """Pretend that a release is installed which reads recordings better, by another method."""
    monkeypatch.setitem(methods.FORMER_DEFAULTS, methods.EXTRACTION, methods.DEFAULT_METHOD)
    for module in ("store.summary", "ingest.describe", "ingest.plan"):
        monkeypatch.setattr(f"indexer.{module}.EXTRACTION", methods.EXTRACTION + 1)
    for module in ("vocal.methods", "ingest.plan"):
        monkeypatch.setattr(f"indexer.{module}.DEFAULT_METHOD", default)
