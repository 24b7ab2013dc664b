"""Decode the DTS stream that the samples of a surround CD really are.

FFmpeg finds one in a WAV file, but not once that has been packed as FLAC or the like.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

import av

SYNC_WORDS = b"\xff\x1f\x00\xe8", b"\xfe\x7f\x01\x80"
"""They open each frame, in words of 14 and of 16 bits."""
MIN_FRAMES = 3
SNIFFED_BYTES = 32_768
"""After any silence. A frame has 4,096."""
MAX_SILENT_FRAMES = 200


def sniff(frames: Iterator[av.AudioFrame]) -> tuple[bool, Iterator[av.AudioFrame]]:
    """Whether decoded frames are a DTS stream, and the same frames again."""
    seen, data = [], b""
    for frame in frames:
        seen.append(frame)
        if frame.format.name not in ("s16", "s16p") or frame.layout.nb_channels != 2:
            break
        data = (data + _words(frame)).lstrip(b"\0")
        if len(data) >= SNIFFED_BYTES or len(seen) > MAX_SILENT_FRAMES:
            break
    return max(map(data.count, SYNC_WORDS)) >= MIN_FRAMES, chain(seen, frames)


def decode(frames: Iterator[av.AudioFrame]) -> Iterator[av.AudioFrame]:
    decoder = av.CodecContext.create("dca", "r")
    assert isinstance(decoder, av.AudioCodecContext)
    for data in chain(map(_words, frames), [None]):
        for packet in decoder.parse(data):
            with suppress(av.FFmpegError):
                for frame in decoder.decode(packet):
                    frame.pts = None
                    yield frame


def _words(frame: av.AudioFrame) -> bytes:
    """The samples as they lie on the disc."""
    return frame.to_ndarray().T.astype("<i2").tobytes()
