"""Small sound files and ID3 tags, built in memory."""

import io
import struct

import av
import numpy as np

RATE = 48000


def tone(hz, rate=RATE):
    return (0.5 * np.sin(2 * np.pi * hz * np.arange(rate) / rate)).astype(np.float32)


TONE = tone(440)


def packets(stream, channels, rate=RATE):
    sound = av.AudioFrame.from_ndarray(np.array(channels), "fltp", stream.layout.name)
    sound.sample_rate, sound.pts = rate, 0
    return [*stream.encode(sound), *stream.encode(None)]


def encode(
    channels,
    container_format,
    codec,
    tags=None,
    *,
    rate=RATE,
    layout=None,
    bit_rate=None,
    chapters=(),
):
    buffer = io.BytesIO()
    layout = layout or {1: "mono", 2: "stereo", 6: "5.1"}[len(channels)]
    options = {"id3v2_version": "0"} if container_format == "mp3" and not tags else {}
    with av.open(buffer, "w", format=container_format, container_options=options) as container:
        container.metadata.update(tags or {})
        stream = container.add_stream(codec, rate, {"strict": "experimental"}, layout=layout)
        if bit_rate or codec == "wmav2":
            stream.bit_rate = bit_rate or 64_000
        if chapters:
            container.set_chapters(chapters)
        container.mux(packets(stream, channels, rate))
    return buffer.getvalue()


def tracks(marks):
    """Matroska with a track named "Stereo" for each mark: the first at 440 Hz, the next at 550."""
    buffer = io.BytesIO()
    with av.open(buffer, "w", format="matroska") as container:
        streams = [container.add_stream("flac", RATE, layout="mono") for _ in marks]
        for stream, mark in zip(streams, marks, strict=True):
            stream.metadata["title"] = "Stereo"
            stream.disposition = av.stream.Disposition[mark].value if mark else 0
        for stream, hz in zip(streams, (440, 550), strict=False):
            container.mux(packets(stream, [tone(hz)]))
    return buffer.getvalue()


def dsf(tag=b""):
    """A quarter of a second at 440 Hz, as the density of single bits."""
    rate, size = 2_822_400, 22 * 4096
    density = np.cumsum((tone(440, rate)[: 8 * size] + 1) / 2, dtype=float)
    bits = np.packbits(np.diff(np.floor(density), prepend=0).astype(bool), bitorder="little")
    form = struct.pack("<4sQ6IQ2I", b"fmt ", 52, 1, 0, 1, 1, rate, 1, 8 * size, 4096, 0)
    head = struct.pack("<4s3Q", b"DSD ", 28, 92 + size + len(tag), 92 + size if tag else 0)
    return head + form + struct.pack("<4sQ", b"data", 12 + size) + bits.tobytes() + tag


def frame(name, body):
    return struct.pack(">4sIH", name.encode(), len(body), 0) + body


def id3(*frames, version=3):
    body = b"".join(frames)
    return (
        b"ID3"
        + bytes([version, 0, 0])
        + bytes(len(body) >> shift & 0x7F for shift in (21, 14, 7, 0))
        + body
    )


def ape(items):
    """An APEv2 tag. A value in bytes is binary."""
    body = b""
    for key, value in items.items():
        data, flags = (value, 2) if isinstance(value, bytes) else (value.encode(), 0)
        body += struct.pack("<II", len(data), flags) + key.encode() + b"\0" + data
    edge = struct.pack("<8sIII", b"APETAGEX", 2000, len(body) + 32, len(items))
    return edge + struct.pack("<I8x", 0b101 << 29) + body + edge + struct.pack("<I8x", 1 << 31)
