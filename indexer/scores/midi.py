"""MIDI and karaoke files: a part for each channel of each track, timed in seconds."""

import re

import numpy as np

from indexer.files import clean, guess_encoding, meaningful
from indexer.scores.limits import MAX_PARTS, check_limit
from indexer.scores.score import Clock, Part, Score, make_clock, timed_notes
from indexer.scores.smf import HEADER, LYRIC, NAME, TEXT, Track, parse_smf
from schemas.errors import InputError
from schemas.melody import Notes

MACBINARY_BYTES = 128
"""The header that old Macintosh archives left in front of a file."""
DEFAULT_TEMPO = 500_000
"""Microseconds per quarter note."""
SMPTE_RATES = {24: 24.0, 25: 25.0, 29: 29.97, 30: 30.0}
DRUM_CHANNEL = 9
FIRST_UNPITCHED_PROGRAM = 115
"""From the wood block on, General MIDI has only percussion and sound effects."""
UNRELEASED_S = 2.0
"""How long a note that is never released sounds, unless another note follows sooner."""
KARAOKE_TITLE = b"@T"
SYLLABLE = re.compile(rb"[\s\0/\\]*[^\s\0/\\@%]")
"""Text that is neither a karaoke header, nor a chord's name, nor just a line break."""


def is_midi(head: bytes) -> bool:
    """Whether a file that starts with these bytes is MIDI, bare or wrapped."""
    in_riff = head.startswith(b"RIFF") and head.startswith(b"RMID", 8)
    return in_riff or head.startswith(HEADER) or head.startswith(HEADER, MACBINARY_BYTES)


def read_midi(data: bytes, name: str) -> Score:
    division, tracks = parse_smf(data, name)
    if division == 0:
        raise InputError(name, "the MIDI header is damaged: it gives a beat no length")
    check_limit(sum(len(track.notes) for track in tracks), MAX_PARTS, "parts", name)
    clock = _clock(division, tracks)
    encoding = guess_encoding(b"\n".join(text for track in tracks for *_, text in track.texts))
    pitched = _pitched_channels(tracks)
    parts = [
        Part(_release(timed_notes(notes, clock)), _name(track, encoding))
        for track in tracks
        for channel, notes in track.notes.items()
        if channel in pitched
    ]
    if not parts and any(track.notes for track in tracks):
        raise InputError(name, "the file holds only drums (channel 10)")
    return Score(parts, *_credits(tracks, encoding), clock(_syllables(tracks)).tolist())


def _clock(division: int, tracks: list[Track]) -> Clock:
    """A division that starts like SMPTE's but has no known frame rate is just a large one."""
    if frames_per_s := SMPTE_RATES.get(256 - (division >> 8)):
        return make_clock({0: 1 / (frames_per_s * max(division & 0xFF, 1))})
    tempos = {0: DEFAULT_TEMPO}
    for track in tracks:
        tempos |= track.tempos
    return make_clock({tick: tempo / 1e6 / division for tick, tempo in tempos.items()})


def _pitched_channels(tracks: list[Track]) -> set[int]:
    """Banks and programs mean other things on other instruments, so they never rule out all."""
    playing = {channel for track in tracks for channel in track.notes} - {DRUM_CHANNEL}
    kits = {channel for track in tracks for channel in track.kits}
    programs = [item for track in tracks for item in track.programs.items()]
    tuned = {channel for channel, chosen in programs if min(chosen) < FIRST_UNPITCHED_PROGRAM}
    effects = {channel for channel, _ in programs} - tuned
    return playing - kits - effects or playing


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
    texts = (text for track in tracks for *_, text in track.texts)
    headings = [text[2:].decode(encoding, "replace") for text in texts if text[:2] == KARAOKE_TITLE]
    title, artist, *_ = *headings[:2], None, None
    is_instrument = tracks[0].notes and any(track.notes for track in tracks[1:])
    sequence = None if is_instrument else _name(tracks[0], encoding)
    return clean(title) or meaningful(sequence), meaningful(artist)


def _name(track: Track, encoding: str) -> str:
    names = (text for _, kind, text in track.texts if kind == NAME)
    return next(names, b"").decode(encoding, "replace")


def _syllables(tracks: list[Track]) -> list[int]:
    """The ticks of the lyrics, which karaoke files keep as plain text events."""
    ticks: dict[int, set[int]] = {LYRIC: set(), TEXT: set()}
    for track in tracks:
        for tick, kind, text in track.texts:
            if kind in ticks and SYLLABLE.match(text):
                ticks[kind].add(tick)
    return max(map(sorted, ticks.values()), key=len)
