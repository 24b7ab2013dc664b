"""What can be learnt of a recording without decoding all of it."""

import hashlib
import uuid
from collections.abc import Iterator
from contextlib import suppress

import av
from av.container import InputContainer

from indexer.files import Source, name_of
from indexer.sound import dts
from indexer.sound.containers import (
    chain_links,
    decoded_frames,
    open_container,
    open_recording,
    past_tags,
    sound_track,
)
from schemas.errors import InputError, ProtectedError, too_long
from schemas.limits import MAX_COVER_BYTES, MAX_RECORDING_S

ASF_HEADER = uuid.UUID("75B22630-668E-11CF-A6D9-00AA0062CE6C").bytes_le
ASF_ENCRYPTIONS = (
    uuid.UUID("2211B3FB-BD23-11D2-B4B7-00A0C955FC6E").bytes_le,
    uuid.UUID("298AE614-2622-4C17-B935-DAE07EE9289C").bytes_le,
)
"""The objects for content encryption, plain and extended."""
PROTECTED_CODEC_TAGS = "drms", "aavd"
"""Those of iTunes and of Audible, in MP4."""
MP3_HEADERS = b"Xing", b"Info", b"VBRI"
"""In the first frame, they state a file's length."""
FIRST_FRAME_BYTES = 4096


def check_recording(source: Source) -> None:
    """Refuse at once a recording that is copy-protected, or too long."""
    name = name_of(source)
    with open_recording(source) as file:
        if (start := file.read(24)).startswith(ASF_HEADER):
            header = file.read(min(int.from_bytes(start[16:], "little"), 2 * MAX_COVER_BYTES))
            if any(guid in header for guid in ASF_ENCRYPTIONS):
                raise ProtectedError(name)
        # A file that cannot be opened whole may still be decoded in parts.
        with suppress(av.FFmpegError), open_container(past_tags(file)) as container:
            if _is_protected(container):
                raise ProtectedError(name)
            if _lasts_beyond(container, sound_track(container, name), MAX_RECORDING_S):
                raise too_long(name, MAX_RECORDING_S)


def sound_digest(source: Source) -> str:
    """A digest of the encoded sound, which stays the same whatever a tagger does to the file."""
    digest, name = hashlib.sha256(), name_of(source)
    with open_recording(source) as file:
        links = chain_links(file, name)
        for link in links:
            with (
                suppress(*([av.FFmpegError, InputError] if len(links) > 1 else [])),
                open_container(link) as container,
            ):
                track = sound_track(container, name)
                digest.update(f"{track.sample_rate} {track.channels}".encode())
                for packet in _packets(container, track):
                    digest.update(memoryview(packet))
    return digest.hexdigest()[:24]


def misleads_players(source: Source) -> bool:
    """Whether a player would raise no error, and yet play it as noise or seek in it wrongly.

    Those are a surround stream that poses as stereo samples, and an MP3 file of variable bit rate
    that does not state its length.
    """
    with suppress(InputError), open_recording(source) as file:
        start = past_tags(file).read(FIRST_FRAME_BYTES)
        with open_container(past_tags(file)) as container:
            track = sound_track(container, name_of(source))
            if container.format.name == "mp3":
                stated = any(mark in start for mark in MP3_HEADERS)
                return not stated and _varies_in_size(_packets(container, track))
            if container.format.name == "wav" and not track.codec_context.name.startswith("pcm"):
                return True
            return dts.sniff(decoded_frames(container, track))[0]
    return False


def _is_protected(container: InputContainer) -> bool:
    with suppress(UnicodeError):
        tags = (track.codec_tag for track in container.streams.audio if track.codec_context)
        return any(tag in PROTECTED_CODEC_TAGS for tag in tags)
    return False


def _lasts_beyond(container: InputContainer, track: av.AudioStream, seconds: float) -> bool:
    """A header may be wrong, or its length a guess, so sound has to be found there too."""
    if (container.duration or 0) / av.time_base <= seconds or not track.time_base:
        return False
    limit = (track.start_time or 0) + int(seconds / track.time_base)
    container.seek(limit, stream=track)
    return any((p.pts or 0) + (p.duration or 0) > limit for p in _packets(container, track))


def _packets(container: InputContainer, track: av.AudioStream) -> Iterator[av.Packet]:
    with suppress(av.FFmpegError):  # The file was cut short.
        yield from (packet for packet in container.demux(track) if packet.size)


def _varies_in_size(packets: Iterator[av.Packet]) -> bool:
    """At a constant bit rate frames differ by a byte of padding, but for the first and the last."""
    sizes = [packet.size for packet in packets][1:-1]
    return bool(sizes) and max(sizes) - min(sizes) > 1
