"""Whether taps help a search.

Hums whose intended notes are known are good ones, and nearly always found. So each is cut short,
and then made worse in the two ways that taps and gestures can mend.
"""

from dataclasses import replace

import numpy as np

from indexer.compute import Stopwatch
from indexer.sound import segment_notes
from schemas.errors import InputError
from schemas.melody import PitchTrack
from schemas.search import Match
from searcher.engine import Searcher
from searcher.params import DEFAULT
from searcher.query import QueryTrack, read_query
from searcher.transcription import corrected_track
from tools.bench.search import Truth
from tools.bench.transcribe.intended import Hum, Tapper
from tools.bench.transcribe.metrics import Counts

HEAD_S = 4.0
TAPPER = Tapper(jitter_s=0.03, wrong=0.03)
SLURRED_S = 0.2
"""The longest silence that a slurred hum fills."""
OFF_KEY = 1.0
"""Semitones by which each note of an off-key hum is moved, as a standard deviation."""


def measure_search(hum: Hum, searcher: Searcher, truth: Truth) -> Counts:
    """Whether the right song comes first, for each version of a hum, without and with taps."""
    right = truth.ids([hum.score.name])
    if not right:
        raise InputError(hum.score, "not in the library")
    head = _head(read_query(hum.path))
    taps = [tap for tap in TAPPER.tap(hum.with_repeats()[0]) if tap.time_s < head.times_s[-1]]
    versions = {"as sung": head, "slurred": _slurred(head), "off key": _off_key(head, hum.random())}
    counted = {}
    for version, track in versions.items():
        for method, query in {
            "no taps": track,
            "simulated taps": corrected_track(track, taps),
        }.items():
            matches = _first(searcher, query)
            counted[f"Top-1, {version}", method] = sum(one.id in right for one in matches), 1
    return counted


def _first(searcher: Searcher, track: PitchTrack) -> tuple[Match, ...]:
    return searcher.search_tracks([QueryTrack("", track)], DEFAULT, Stopwatch(), top=1)[0].matches


def _head(track: PitchTrack) -> PitchTrack:
    stop = track.voiced.argmax() + round(HEAD_S / track.hop_s)
    loudness_db = None if track.loudness_db is None else track.loudness_db[:stop]
    return PitchTrack(track.hop_s, track.candidates[:stop], track.voiced[:stop], loudness_db)


def _slurred(track: PitchTrack) -> PitchTrack:
    """As if hummed in one breath, with nothing to part two notes of one pitch."""
    times_s, sung_s = track.times_s, track.times_s[track.voiced]
    gaps_s = np.diff(sung_s, prepend=-np.inf, append=np.inf)
    voiced = track.voiced | (gaps_s[np.searchsorted(sung_s, times_s)] < SLURRED_S)
    pitch = np.interp(times_s, sung_s, track.pitch[track.voiced]).astype(np.float32)
    return PitchTrack(track.hop_s, pitch[:, None], voiced)


def _off_key(track: PitchTrack, random: np.random.Generator) -> PitchTrack:
    note = np.searchsorted(segment_notes(track)["onset_s"][1:], track.times_s + track.hop_s / 2)
    errors = random.normal(0, OFF_KEY, note[-1] + 1).astype(np.float32)
    return replace(track, candidates=track.candidates + errors[note, None])
