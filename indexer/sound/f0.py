"""Read a pitch track as extractors write it: lines of seconds and Hz.

The hop is free. A frequency of zero is unvoiced, and a negative one is the guess for an unvoiced
frame. Headers, comments and further columns are passed over.
"""

import math

import numpy as np

from indexer.files import Source, decode_text, name_of, read_bytes, title_of_file
from indexer.sound.notes import melody_from_track
from schemas.errors import InputError, too_long
from schemas.limits import MAX_RECORDING_S, MAX_TEXT_BYTES
from schemas.melody import FRAME_S, Floats, Kind, PitchTrack, hz_to_semitones
from schemas.song import Piece

F0_SUFFIX = ".f0"
HOP_S = FRAME_S / 2
"""That of the pitch tracker, so that notes are cut alike."""
MIN_HZ, MAX_HZ = 20.0, 12_000.0
"""Beyond these lies no pitch, and the frame counts as unvoiced."""
MAX_HOP_S = 0.25
"""Lines further apart than this are no frames, and hold their pitch for no longer."""


def read_f0(source: Source) -> Piece:
    """A pitch track as a song, which is matched as a recording is."""
    name = name_of(source)
    track = parse_f0(read_bytes(source, max_bytes=MAX_TEXT_BYTES), name, max_s=MAX_RECORDING_S)
    melody = melody_from_track(track, Kind.RECORDING)
    return Piece(title_of_file(name), None, (melody,), titled=False)


def parse_f0(data: bytes, name: str, *, max_s: float) -> PitchTrack:
    """The track at `HOP_S`. Where lines are missing, as some tools leave them out, it rests."""
    times_s, freq_hz = _columns(decode_text(data), name)
    if times_s[-1] > max_s:
        raise too_long(name, max_s)
    steps_s = np.diff(times_s)
    hop_s = min(float(np.median(steps_s[steps_s > 0])), MAX_HOP_S) if steps_s.any() else HOP_S
    clock_s = np.arange(round(times_s[-1] / HOP_S) + 1) * HOP_S
    nearest = np.searchsorted((times_s[1:] + times_s[:-1]) / 2, clock_s)
    freq_hz = np.where(np.abs(times_s[nearest] - clock_s) <= hop_s, freq_hz[nearest], 0)
    pitched = (np.abs(freq_hz) >= MIN_HZ) & (np.abs(freq_hz) <= MAX_HZ)
    pitch = hz_to_semitones(np.where(pitched, np.abs(freq_hz), np.nan)).astype(np.float32)
    return PitchTrack(HOP_S, pitch[:, None], pitched & (freq_hz > 0))


def _columns(text: str, name: str) -> tuple[Floats, Floats]:
    rows: list[tuple[float, float]] = []
    for number, line in enumerate(text.splitlines(), start=1):
        line = line.strip(" \t\x1a")
        if not line or line[0] in "#%" or (not rows and line.lstrip("\"'")[:1].isalpha()):
            continue
        try:
            time_s, freq_hz = (float(cell or "nan") for cell in _cells(line)[:2])
        except ValueError:
            raise InputError(name, f"line {number}: expected seconds and Hz") from None
        if not math.isfinite(time_s) or time_s < (rows[-1][0] if rows else -MAX_HOP_S):
            raise InputError(name, f"line {number}: the times must start near 0 and rise")
        rows.append((time_s, freq_hz))
    if not rows or rows[-1][0] < 0:
        raise InputError(name, "not a pitch track: it has no lines of seconds and Hz")
    times_s, frequencies_hz = np.transpose(rows)
    return times_s, frequencies_hz


def _cells(line: str) -> list[str]:
    """Commas part the cells, unless something else does and they are decimal signs."""
    words = line.replace('"', "").replace(";", " ").split()
    if len(words) > 1 and not words[0].endswith(",") and not words[1].startswith(","):
        return [word.replace(",", ".") for word in words]
    return "".join(words).split(",")
