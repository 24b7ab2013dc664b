"""Decode the sound of any common audio or video file, whatever its name says it is."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, groupby
from typing import Any, BinaryIO

import av
import numpy as np
from av.container import InputContainer

from indexer.files import Source, decode_text, name_of, open_source
from schemas.errors import InputError, too_long
from schemas.limits import MAX_RECORDING_BYTES
from schemas.melody import Floats

# FFmpeg also reads playlists and scripts, which open other files and addresses. Only these
# self-contained formats are let through, and no protocol at all.
PLAIN_MEDIA = (
    "aac,ac3,aiff,amr,ape,asf,au,avi,caf,eac3,flac,flv,matroska,mov,mp3,mpc,mpc8,mpeg,mpegts,"
    "ogg,tta,w64,wav,wv"
)
CONFINED = {"format_whitelist": PLAIN_MEDIA, "protocol_whitelist": "none"}

# Before version 19, PyAV refuses a file whose tags are not UTF-8, unless it is told not to.
LENIENT_TAGS: dict[str, Any] = (
    {"metadata_errors": "surrogateescape"} if int(av.__version__.split(".")[0]) < 19 else {}
)

BLOCK_S = 10.0
JOINED_SAMPLES = 32_768


@dataclass(frozen=True)
class Tags:
    title: str | None
    artist: str | None


def read_tags(source: Source) -> Tags:
    """The title and artist that a file states. Ogg keeps them on the stream, not the container."""
    with _open(source) as container:
        stated = container.streams.audio[0].metadata | container.metadata
    tags = {key.lower(): _legible(value).strip() for key, value in stated.items()}
    return Tags(tags.get("title") or None, tags.get("artist") or tags.get("album_artist") or None)


def stream_audio(source: Source, *, rate: int, max_s: float) -> Iterator[Floats]:
    """Yield float32 blocks of shape (channels, samples), about `BLOCK_S` long.

    Mono stays mono, and more than two channels are mixed down to stereo. A damaged stretch is
    left out, as a player would leave it out.
    """
    name = name_of(source)
    samples = 0
    with _open(source) as container:
        for block in _blocks(container, rate):
            samples += block.shape[1]
            if samples > max_s * rate:
                raise too_long(name, max_s)
            yield np.nan_to_num(block, copy=False, posinf=0, neginf=0)
    if samples == 0:
        raise InputError(name, "the file holds no sound that can be decoded")


def read_voice(source: Source, *, rate: int, max_s: float) -> Floats:
    """Decode a solo voice to one channel, also where the two channels would cancel."""
    channels = np.concatenate(list(stream_audio(source, rate=rate, max_s=max_s)), axis=1)
    if len(channels) == 1:
        return channels[0]
    left, right = channels - channels.mean(axis=1, keepdims=True)
    return (left + right if (left * right).sum() >= 0 else left - right) / 2


def _legible(tag: str) -> str:
    """A tag in whatever code page it was written; PyAV hands over its bytes as surrogates."""
    return decode_text(tag.encode(errors="surrogateescape"))


class _Nameless:
    """A file without its name, so that FFmpeg goes by content and not by extension."""

    def __init__(self, file: BinaryIO) -> None:
        self.read, self.tell = file.read, file.tell
        self._seek = file.seek

    def seek(self, offset: int, whence: int) -> int:
        try:
            return self._seek(offset, whence)
        except (OSError, ValueError, OverflowError):  # A damaged header points outside the file.
            return -1


@contextmanager
def _open(source: Source) -> Iterator[InputContainer]:
    name = name_of(source)
    with open_source(source, max_bytes=MAX_RECORDING_BYTES) as file:
        try:
            with av.open(
                _Nameless(file), "r", container_options=CONFINED, **LENIENT_TAGS
            ) as container:
                if not container.streams.audio:
                    raise InputError(name, "the file has no sound track")
                yield container
        except av.FFmpegError as error:
            raise InputError(name, "not a sound file that can be read, or damaged") from error


def _frames(container: InputContainer) -> Iterator[av.AudioFrame]:
    try:
        for packet in container.demux(container.streams.audio[0]):
            try:
                yield from packet.decode()
            except av.FFmpegError:
                continue
    except av.FFmpegError:  # The file was cut short; what came before still counts.
        return


def _blocks(container: InputContainer, rate: int) -> Iterator[Floats]:
    """Resample the frames. Their form may change midway, as in a joined or broadcast file."""
    layout = None
    for (*_, channels), frames in groupby(_frames(container), _form):
        layout = layout or ("mono" if channels == 1 else "stereo")
        resampler = av.AudioResampler("fltp", layout, rate, frame_size=round(BLOCK_S * rate))
        for frame in chain(_joined(frames), [None]):
            for block in resampler.resample(frame):
                yield np.asarray(block.to_ndarray(), np.float32)


def _form(frame: av.AudioFrame) -> tuple[str, int, int]:
    return frame.format.name, frame.sample_rate, frame.layout.nb_channels


def _joined(frames: Iterable[av.AudioFrame]) -> Iterator[av.AudioFrame]:
    """Join small frames, since resampling each costs more than decoding it."""
    queue = av.AudioFifo()
    for frame in frames:
        frame.pts = None
        queue.write(frame)
        if queue.samples >= JOINED_SAMPLES and (joined := queue.read()):
            yield joined
    if rest := queue.read():
        yield rest
