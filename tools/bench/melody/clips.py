"""Recordings whose true F0 is known, and how near an extracted melody comes to it."""

import re
import time
import warnings
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

import mir_eval.melody
import numpy as np

from indexer.files import decode_text, read_bytes
from indexer.vocal import extract_track, signed_hz
from schemas.errors import InputError
from schemas.limits import MAX_RECORDING_S, MAX_TEXT_BYTES
from schemas.melody import Floats, PitchTrack, hz_to_semitones

TRUTH_ENDINGS = ("REF.txt", "_f0.csv")
"""As in ADC2004 and MIREX, and as in vocadito."""
TOLERANCE = 0.5
"""Semitones, as in mir_eval."""
MIR_EVAL_NAMES = {
    "raw_pitch": "Raw Pitch Accuracy",
    "raw_chroma": "Raw Chroma Accuracy",
    "voicing_recall": "Voicing Recall",
    "voicing_false_alarm": "Voicing False Alarm",
    "overall": "Overall Accuracy",
}


@dataclass(frozen=True)
class Clip:
    audio: Path
    truth: Path

    @property
    def genre(self) -> str:
        return re.split(r"[\W\d_]", self.audio.stem)[0] or "other"


@dataclass(frozen=True)
class ClipResult:
    name: str
    genre: str
    duration_s: float
    cpu_s: float
    scores: dict[str, float]


def find_clips(folder: Path, genres: Collection[str] = ()) -> list[Clip]:
    """The files of a folder that have a truth beside them, of the given genres or of all."""
    clips = [
        Clip(path, truth)
        for path in sorted(folder.iterdir())
        for ending in TRUTH_ENDINGS
        if (truth := path.with_name(path.stem + ending)).is_file()
    ]
    if not clips:
        names = " or ".join(f"NAME{ending}" for ending in TRUTH_ENDINGS)
        raise InputError(folder, f"no recording here has a {names} beside it")
    for genre in genres:
        if all(clip.genre != genre for clip in clips):
            raise InputError(folder, f"no clip of the genre {genre!r}")
    return [clip for clip in clips if not genres or clip.genre in genres]


def parse_truth(text: str, name: str) -> tuple[Floats, Floats]:
    """Rising times in seconds, and the frequency at each: 0 where there is no melody."""
    rows: list[tuple[float, float]] = []
    for number, line in enumerate(text.splitlines(), start=1):
        if not line.strip() or line.startswith("#"):
            continue
        try:
            time_s, freq_hz = map(float, line.replace(",", " ").split())
        except ValueError:
            time_s = freq_hz = np.nan
        if not (0 <= time_s <= MAX_RECORDING_S and np.isfinite(freq_hz)):
            raise InputError(name, f"line {number}: expected seconds, then Hz")
        if rows and time_s <= rows[-1][0]:
            raise InputError(name, f"line {number}: the times must rise")
        rows.append((time_s, max(freq_hz, 0)))
    if not any(freq_hz for _, freq_hz in rows):
        raise InputError(name, "no frame has a pitch")
    times_s, freqs_hz = np.transpose(rows)
    return times_s, freqs_hz


def measure_clip(clip: Clip, method: str) -> ClipResult:
    text = decode_text(read_bytes(clip.truth, max_bytes=MAX_TEXT_BYTES))
    times_s, freq_hz = parse_truth(text, str(clip.truth))
    started = time.process_time()
    track = extract_track(clip.audio, method=method)
    cpu_s = time.process_time() - started
    duration_s = len(track.voiced) * track.hop_s
    scores = score_track(track, times_s, freq_hz)
    return ClipResult(clip.audio.name, clip.genre, duration_s, cpu_s, scores)


def score_track(track: PitchTrack, times_s: Floats, freq_hz: Floats) -> dict[str, float]:
    """mir_eval's measures, and the share of sung frames that any of the candidates has right."""
    with warnings.catch_warnings():  # A track with no voiced frame is a result like any other.
        warnings.simplefilter("ignore", UserWarning)
        measures = mir_eval.melody.evaluate(times_s, freq_hz, track.times_s, signed_hz(track))
    scores = {name: float(measures[theirs]) for name, theirs in MIR_EVAL_NAMES.items()}

    sung = freq_hz > 0
    truth = hz_to_semitones(np.interp(track.times_s, times_s[sung], freq_hz[sung]))
    right = np.fmin.reduce(np.abs(track.candidates - truth[:, None]), axis=1) < TOLERANCE
    nearest = np.minimum(np.rint(times_s[sung] / track.hop_s).astype(int), len(right) - 1)
    return scores | {"any_candidate": float(right[nearest].mean())}


def mean_scores(results: Sequence[ClipResult]) -> dict[str, float]:
    """The number of clips, and the mean of each of their scores."""
    names = results[0].scores
    means = {name: float(np.mean([result.scores[name] for result in results])) for name in names}
    return {"clips": len(results)} | means
