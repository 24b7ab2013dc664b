"""Sing a folk song with human-like timing: a wandering tempo, breaths, and loose onsets."""

from dataclasses import dataclass

import numpy as np

from schemas.melody import Ints, Notes, make_notes
from schemas.metre import QUARTER
from tools.bench.transcribe.essen import FolkSong

TEMPO_BPM, TEMPO_SPREAD = 105.0, 0.2
"""Quarter notes a minute, for a tune whose usual note is three quarters of one; and its spread."""
JITTER_S = (0.008, 0.045)
"""The range of singers' standard deviations of an onset."""
WANDER = 0.015
"""The share by which the tempo changes at each note."""
BREATH_S = (0.12, 0.5)
PHRASE_SPREAD = 0.12
"""The share by which the last note of a phrase is cut short or drawn out."""
SOFTENING = 0.12
"""Of a beat: at most so early comes the short note of a dotted pair."""
SHORTEST_S = 0.1


@dataclass(frozen=True, eq=False)
class Performance:
    notes: Notes
    starts: Ints
    """As written, in the song's ticks."""


def perform(
    song: FolkSong, seconds: float, random: np.random.Generator, *, swing: bool = False
) -> Performance:
    """The first `seconds` of a song."""
    values = np.append(np.diff(song.starts), song.stops[-1] - song.starts[-1])
    usual = np.exp(np.log(values).mean()) / (0.75 * QUARTER)
    tempo = TEMPO_BPM * usual**0.55 * random.lognormal(0, TEMPO_SPREAD)
    tick_s = 60 / QUARTER / tempo * np.exp(np.cumsum(random.normal(0, WANDER, len(values))))
    looseness = random.random()
    position = song.starts % song.metre.beat
    dotted = (position == 0.75 * QUARTER) & (np.roll(values, 1) == position)
    late = (
        swing * QUARTER / 6 * (position == QUARTER / 2) - dotted * QUARTER * SOFTENING * looseness
    )
    lengths_s = tick_s * (values + np.diff(late, append=0))
    lengths_s *= random.lognormal(0, looseness * np.where(song.phrase_ends, PHRASE_SPREAD, 0.04))
    jitter_s = random.normal(0, np.interp(looseness, (0, 1), JITTER_S), len(values))
    lengths_s = np.maximum(lengths_s + np.diff(jitter_s, append=0), SHORTEST_S)

    breathes = random.random(len(values)) < np.where(song.phrase_ends, 0.75, 0.02)
    gaps_s = random.uniform(0, random.uniform(0, 0.15), len(values))
    gaps_s += breathes * random.uniform(*BREATH_S, len(values))
    rests_s = tick_s * (song.starts + values - song.stops)
    held_s = np.maximum(lengths_s - np.maximum(gaps_s, rests_s), 0.4 * lengths_s)
    onsets_s = np.cumsum(lengths_s) - lengths_s
    sung = onsets_s < seconds - SHORTEST_S
    held_s = np.minimum(held_s, seconds - onsets_s)
    return Performance(make_notes(onsets_s, held_s, song.pitches)[sung], song.starts[sung])
