"""MIDI and karaoke files: a part for each channel of each track, timed in seconds."""

import math
from collections.abc import Iterator

import numpy as np

from indexer.files import clean, guess_encoding, meaningful
from indexer.scores import karaoke
from indexer.scores.limits import MAX_NOTATED_NOTES, MAX_PARTS, check_limit
from indexer.scores.midi_channels import DRUM_CHANNEL, Channels
from indexer.scores.score import Bar, Clock, Part, Score, make_clock, timed_notes
from indexer.scores.smf import HEADER, NAME, Track, parse_smf
from schemas.errors import InputError
from schemas.limits import MAX_SCORE_S
from schemas.melody import Ints, Notes

MACBINARY_BYTES = 128
"""The header that old Macintosh archives left in front of a file."""
DEFAULT_TEMPO = 500_000
"""Microseconds per quarter note."""
SMPTE_RATES = {24: 24.0, 25: 25.0, 29: 29.97, 30: 30.0}
UNRELEASED_S = 2.0
"""How long a note that is never released sounds, unless another note follows sooner."""
MAX_PAUSE_S = 10.0
RARE = 0.1
"""In a file that is too long, longer pauses are damage if they follow under this share of notes."""

Played = list[tuple[Track, int, Ints]]
"""For each part its track, its channel, and rows of start, stop and key."""


def is_midi(head: bytes) -> bool:
    """Whether a file that starts with these bytes is MIDI, bare or wrapped."""
    in_riff = head.startswith(b"RIFF") and head.startswith(b"RMID", 8)
    return in_riff or head.startswith(HEADER) or head.startswith(HEADER, MACBINARY_BYTES)


def read_midi(data: bytes, name: str) -> Score:
    division, tracks = parse_smf(data, name)
    if division == 0:
        raise InputError(name, "the MIDI header is damaged: it gives a beat no length")
    check_limit(sum(len(track.notes) for track in tracks), MAX_PARTS, "parts", name)
    channels = Channels(tracks)
    played = _pitched(tracks, channels)
    if not played and any(track.notes for track in tracks):
        raise InputError(name, "the file holds only drums (channel 10)")
    clock = _without_gaps(_clock(division, tracks), played)
    encoding = guess_encoding(b"\n".join(text for track in tracks for *_, text in track.texts))
    bent = ((track, channels.bent(channel, notes, clock)) for track, channel, notes in played)
    return Score(
        [Part(_release(timed_notes(rows, clock)), _name(track, encoding)) for track, rows in bent],
        *_credits(tracks, encoding),
        syllables_s=clock(karaoke.syllable_ticks(tracks)).tolist(),
        bars=() if _frames_per_s(division) else _bars(tracks, division, clock),
        lyrics=karaoke.lyrics(tracks, clock, encoding),
    )


def _pitched(tracks: list[Track], channels: Channels) -> Played:
    """Banks and programs mean other things on other instruments, so they never rule out all."""
    struck: Played = [
        (track, channel, np.array(notes, np.int64).reshape(-1, 3))
        for track in tracks
        for channel, notes in track.notes.items()
    ]
    pitched: Played = [
        (track, channel, kept)
        for track, channel, notes in struck
        if len(kept := notes[channels.pitched(channel, notes[:, 0])])
    ]
    return pitched or [part for part in struck if part[1] != DRUM_CHANNEL]


def _frames_per_s(division: int) -> float | None:
    """A division that starts like SMPTE's but has no known frame rate is just a large one."""
    return SMPTE_RATES.get(256 - (division >> 8))


def _clock(division: int, tracks: list[Track]) -> Clock:
    if frames_per_s := _frames_per_s(division):
        return make_clock({0: 1 / (frames_per_s * max(division & 0xFF, 1))})
    tempos = {0: DEFAULT_TEMPO}
    for track in tracks:
        tempos |= track.tempos
    return make_clock({tick: tempo / 1e6 / division for tick, tempo in tempos.items()})


def _without_gaps(clock: Clock, played: Played) -> Clock:
    """One damaged byte can put days between two notes. Such pauses are cut short."""
    end = max((notes[:, :2].max() for *_, notes in played), default=0)
    if clock(end) <= MAX_SCORE_S:
        return clock
    times_s = clock(np.unique(np.concatenate([[0, end], *(notes[:, 0] for *_, notes in played)])))
    pauses_s = np.diff(times_s, prepend=0)
    if np.mean(pauses_s > MAX_PAUSE_S) >= RARE:
        return clock
    mended_s = np.cumsum(np.minimum(pauses_s, MAX_PAUSE_S))
    return lambda ticks: np.interp(clock(ticks), times_s, mended_s)


def _bars(tracks: list[Track], division: int, clock: Clock) -> Iterator[Bar]:
    """A time signature starts a new bar, which may cut the one before it short."""
    metres = sorted(item for track in tracks for item in track.metres.items())
    end = max(max(notes[1::3]) for track in tracks for notes in track.notes.values())
    stops = [tick for tick, _ in metres[1:]]
    for (start, (beats, unit)), stop in zip(metres, [*stops, math.inf], strict=False):
        length = 4 * division * beats / unit
        starts = np.arange(start, min(stop, end, start + MAX_NOTATED_NOTES * length), length)
        for start_s, end_s in clock(np.c_[starts, np.minimum(starts + length, stop)]).tolist():
            yield Bar(start_s, end_s, beats, unit)


def _release(notes: Notes) -> Notes:
    """Give a length to the notes that have none."""
    onset_s = notes["onset_s"]
    next_s = np.append(onset_s, np.inf)[np.searchsorted(onset_s, onset_s, side="right")]
    lasting_s = np.minimum(next_s - onset_s, UNRELEASED_S)
    notes["duration_s"] = np.where(notes["duration_s"] > 0, notes["duration_s"], lasting_s)
    return notes


def _credits(tracks: list[Track], encoding: str) -> tuple[str | None, str | None]:
    """Title and artist: a karaoke file's first two headings, else the name of the sequence.

    That is the name of the first track, unless the track is one instrument among several.
    """
    title, artist, *_ = *karaoke.headings(tracks, encoding)[:2], None, None
    is_instrument = tracks[0].notes and any(track.notes for track in tracks[1:])
    sequence = None if is_instrument else _name(tracks[0], encoding)
    return clean(title) or meaningful(sequence), meaningful(artist)


def _name(track: Track, encoding: str) -> str:
    names = (text for _, kind, text in track.texts if kind == NAME)
    return next(names, b"").decode(encoding, "replace")
