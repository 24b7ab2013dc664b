"""The frames of an ID3v2 tag that neither FFmpeg nor tinytag reads in full: SYLT and UFID."""

import codecs
import re
from collections.abc import Iterator

from indexer.files import clean, guess_encoding, join_syllables
from indexer.sound.id3 import HEADER_BYTES, syncsafe
from schemas.song import Lyric

UNSYNCHRONISED, EXTENDED = 0x80, 0x40
"""Flags of a tag."""
FRAME_UNSYNCHRONISED, FRAME_STATES_SIZE = 0x02, 0x01
"""Flags of a frame in version 2.4."""

WORDS = 1, 2, 0
"""The content types that are a song's words, best first: lyrics, a transcription, and other."""
TICK_S = {1: 1152 / 44_100, 2: 0.001}
"""By the format of the time stamps: MPEG frames at the usual rate, or milliseconds."""
UTF_16, UTF_16_BE, UTF_8 = 1, 2, 3
NARROW_TEXT = re.compile(rb"([^\0]*)\0")
WIDE_TEXT = re.compile(rb"((?:..)*?)\0\0", re.DOTALL)
MUSICBRAINZ = b"http://musicbrainz.org\0"


def timed_lyrics(tag: bytes) -> tuple[Lyric, ...]:
    """The words in SYLT. Where line feeds part the lines, each entry is a syllable."""
    frames = [body for name, body in _frames(tag) if name in (b"SYLT", b"SLT") and len(body) > 6]
    for body in (body for kind in WORDS for body in frames if body[5] == kind):
        entries = [(time_s, re.sub("\r\n?", "\n", text)) for time_s, text in _entries(body)]
        if not any("\n" in text for _, text in entries):
            entries = [(time_s, "\n" + text) for time_s, text in entries]
        if lines := join_syllables(sorted(entries, key=lambda entry: entry[0])):
            return lines
    return ()


def recording_id(tag: bytes) -> str | None:
    """The MusicBrainz id of the recording."""
    ids = (body for name, body in _frames(tag) if name in (b"UFID", b"UFI"))
    found = (body.removeprefix(MUSICBRAINZ) for body in ids if body.startswith(MUSICBRAINZ))
    return clean(next(found, b"").decode("ascii", "ignore"))


def _frames(tag: bytes) -> Iterator[tuple[bytes, bytes]]:
    """The name and the body of each."""
    if len(tag) < HEADER_BYTES:
        return
    version, flags, data = tag[3], tag[5], tag[HEADER_BYTES:]
    if flags & UNSYNCHRONISED and version < 4:
        data = data.replace(b"\xff\0", b"\xff")
    size_of = syncsafe if version >= 4 else int.from_bytes
    width, header = (3, 6) if version == 2 else (4, 10)
    position = size_of(data[:4]) + 4 * (version == 3) if flags & EXTENDED else 0
    while len(head := data[position : position + header]) == header and head[:width].isalnum():
        start, position = position + header, position + header + size_of(head[width : 2 * width])
        body = data[start:position]
        if version >= 4 and (head[-1] & FRAME_UNSYNCHRONISED or flags & UNSYNCHRONISED):
            body = body.replace(b"\xff\0", b"\xff")
        yield head[:width], body[4:] if version >= 4 and head[-1] & FRAME_STATES_SIZE else body


def _entries(body: bytes) -> Iterator[tuple[float, str]]:
    """After a description, each is a text that ends in a zero, and a time in four bytes."""
    encoding, tick_s = body[0], TICK_S.get(body[4], 0.001)
    pattern = WIDE_TEXT if encoding in (UTF_16, UTF_16_BE) else NARROW_TEXT
    entries, position = [], found.end() if (found := pattern.match(body, 6)) else len(body)
    while (found := pattern.match(body, position)) and (position := found.end() + 4) <= len(body):
        entries.append((int.from_bytes(body[found.end() : position]) * tick_s, found[1]))
    if pattern is WIDE_TEXT:  # Only the first text need have a byte order mark.
        big = encoding == UTF_16_BE or body[6:].lstrip(b"\0").startswith(codecs.BOM_UTF16_BE)
        page = "utf-16-be" if big else "utf-16-le"
    else:
        page = "utf-8" if encoding == UTF_8 else guess_encoding(b"".join(t for _, t in entries))
    return ((time_s, text.decode(page, "ignore").lstrip("\ufeff")) for time_s, text in entries)
