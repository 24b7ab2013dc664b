"""The words of a MIDI file, which stand syllable by syllable in lyric events or in plain text."""

import re
import unicodedata
from collections.abc import Iterator

from indexer.files import join_syllables
from indexer.scores.score import Clock
from indexer.scores.smf import LYRIC, TEXT, Track
from schemas.song import Lyric

HEADING, TITLE = b"@", b"@T"
SYLLABLE = re.compile(rb"[\s\0/\\]*[^\s\0/\\@%]")
"""Text that is neither a karaoke header, nor a chord's name, nor just a line break."""
NOT_SUNG = re.compile(r"\A[@%].*|\{[@#][^{}]*\}|\0|\A<", re.DOTALL)
"""Headers, chords, the tags of the lyrics standard, and Yamaha's sign for a new page."""
LINE_BREAK = re.compile(r"\\[rn]\Z|[\r/\\|]")
MIN_SYLLABLES, MAX_SYLLABLES = 8, 50_000
"""Fewer moments with text are remarks, not lyrics. A whole opera stays under the limit."""
SOMETIMES = 0.02
"""The share of syllables with a break, or with a space, from which on a file does mark them."""
PAUSE_S, LINE_CHARACTERS = 1.5, 40
"""Where a file marks no lines, one ends with a pause or at this length."""


def headings(tracks: list[Track], encoding: str) -> list[str]:
    """A karaoke file's title, then its artist."""
    texts = (text for track in tracks for *_, text in track.texts)
    return [text[2:].decode(encoding, "replace") for text in texts if text.startswith(TITLE)]


def syllable_ticks(tracks: list[Track]) -> list[int]:
    ticks: dict[int, set[int]] = {LYRIC: set(), TEXT: set()}
    for track in tracks:
        for tick, kind, text in track.texts:
            if kind in ticks and SYLLABLE.match(text):
                ticks[kind].add(tick)
    return max(map(sorted, ticks.values()), key=len)


def lyrics(tracks: list[Track], clock: Clock, encoding: str) -> tuple[Lyric, ...]:
    """From the fullest copy of the words, as many files hold two."""
    texts = [text for track in tracks for *_, text in track.texts]
    is_karaoke = any(text.startswith((HEADING, b"/", b"\\")) for text in texts)
    copies = [
        [(tick, text) for tick, kind, text in track.texts if kind == wanted]
        for wanted in ((TEXT, LYRIC) if is_karaoke else (LYRIC,))
        for track in tracks
    ]
    events = max(copies, key=_moments)[:MAX_SYLLABLES]
    if _moments(events) < MIN_SYLLABLES:
        return ()
    words = [NOT_SUNG.sub("", text.decode(encoding, "ignore")) for _, text in events]
    words = _spaced([LINE_BREAK.sub("\n", word) for word in words])
    syllables = list(zip(clock([tick for tick, _ in events]).tolist(), words, strict=True))
    marked = sum("\n" in word for word in words) >= SOMETIMES * len(words)
    return join_syllables(syllables if marked else _wrapped(syllables))


def _moments(events: list[tuple[int, bytes]]) -> int:
    return len({tick for tick, text in events if SYLLABLE.match(text)})


def _spaced(syllables: list[str]) -> list[str]:
    """Some files have no spaces, but a hyphen where a word goes on. Some scripts have neither."""
    has_spaces = sum(" " in syllable for syllable in syllables) >= SOMETIMES * len(syllables)
    return [
        syllable.rstrip(" ").removesuffix("-")
        if syllable.rstrip(" ").endswith("-")
        else syllable + " " * (not has_spaces and _is_alphabetic(syllable))
        for syllable in syllables
    ]


def _is_alphabetic(syllable: str) -> bool:
    return all(unicodedata.east_asian_width(letter) != "W" for letter in syllable[-1:])


def _wrapped(syllables: list[tuple[float, str]]) -> Iterator[tuple[float, str]]:
    before_s, line = 0.0, ""
    for time_s, syllable in syllables:
        new_word = " " in line[-1:] + syllable[:1] or not _is_alphabetic(line)
        if new_word and (time_s - before_s > PAUSE_S or len(line) > LINE_CHARACTERS):
            yield time_s, "\n"
            line = ""
        yield time_s, syllable
        before_s, line = time_s, (line + syllable)[-2 * LINE_CHARACTERS :]
