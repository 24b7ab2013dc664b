"""What a recording says about itself in its tags.

FFmpeg reads the tags of every container. From ID3v2 it leaves out timed lyrics, and all that stands
before FLAC; tinytag adds those.
"""

import io
import os
import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import BinaryIO

from av import FFmpegError
from av.container import InputContainer
from tinytag import TinyTag, TinyTagException

from indexer.files import (
    Source,
    clean,
    guess_encoding,
    name_of,
    parse_lyrics,
    picture_suffix,
    title_of_file,
    year_in,
)
from indexer.sound.containers import (
    ByteRange,
    Disposition,
    open_container,
    open_recording,
    past_tags,
    sound_track,
)
from indexer.sound.id3 import read_id3, skip_id3
from schemas.errors import InputError
from schemas.melody import Melody
from schemas.song import Lyric, Piece

KEYS = {
    "title": ("title",),
    "artist": ("artist", "author", "album[_ ]?artist"),
    "album": ("album",),
    "track": ("track", "tracknumber", "part_number"),
    "year": ("date", "(wm/)?year", "date_(released|recorded)"),
    "lyrics": ("synced", "(unsynced ?|wm/)?lyrics(-.*)?", "uslt"),
    "cuesheet": ("cuesheet",),
}
"""What containers call each field, the best first."""
UNNAMED = re.compile(r"(audio ?)?track ?\d+|unknown( artist| album| title)?|untitled", re.I)
"""What a ripper writes when it does not know the disc."""
LEGACY_SAMPLE = re.compile(rb"[ -~]{0,20}[\x80-\xfe][ -\xfe]*")
"""Enough of a field to find it in its tag. It stops before 0xFF, which a tag may escape."""


@dataclass(frozen=True)
class Tags:
    title: str | None = None
    artist: str | None = None
    album: str | None = None
    track: int | None = None
    year: int | None = None
    cover: bytes | None = None
    lyrics: tuple[Lyric, ...] = ()
    cuesheet: str | None = None
    """The text of the cue sheet that a whole album in one file may carry."""


def tagged_piece(path: str | os.PathLike[str], *melodies: Melody) -> Piece:
    """The recording at `path` as a song, named by its tags or else by its file."""
    tags = read_tags(path)
    return Piece(
        tags.title or title_of_file(path),
        tags.artist,
        melodies,
        audio=os.fspath(path),
        titled=tags.title is not None,
        album=tags.album,
        track=tags.track,
        year=tags.year,
        cover=tags.cover,
        lyrics=tags.lyrics,
    )


def is_sound(source: Source) -> bool:
    """Whether a file has a sound track in a format that is read."""
    with (
        suppress(InputError),
        open_recording(source) as file,
        open_container(past_tags(file)) as container,
    ):
        return bool(container.streams.audio)
    return False


def read_tags(source: Source) -> Tags:
    with open_recording(source) as file:
        id3 = read_id3(file)
        stated, pictures = _by_ffmpeg(file, name_of(source))
    more, more_pictures = _by_tinytag(id3)
    fields = _legible(_fields(more | stated), id3)
    title, artist, album = (
        None if UNNAMED.fullmatch(text := fields[key].strip()) else clean(text)
        for key in ("title", "artist", "album")
    )
    track = re.match(r"\s*0*([1-9]\d{0,3})(?!\d)", fields["track"])
    return Tags(
        title,
        artist,
        album,
        int(track[1]) if track else None,
        year_in(fields["year"]),
        next(filter(picture_suffix, pictures + more_pictures), None),
        parse_lyrics(fields["lyrics"]),
        fields["cuesheet"] or None,
    )


def _by_ffmpeg(file: BinaryIO, name: str) -> tuple[dict[str, str], list[bytes]]:
    with open_container(past_tags(file)) as container:
        form = container.format.name.split(",")[0]
        stated, pictures = _stated(container, name), _pictures(container)
    if skip_id3(file):  # Now that the format is known, the tag may be of any size.
        whole = ByteRange(file, 0, file.seek(0, os.SEEK_END))
        with suppress(FFmpegError, InputError), open_container(whole, form) as container:
            return stated | _stated(container, name), _pictures(container) + pictures
    return stated, pictures


def _stated(container: InputContainer, name: str) -> dict[str, str]:
    """Ogg keeps its tags on the streams. Elsewhere a stream's title is a name such as "Stereo"."""
    on_track = _lower(sound_track(container, name).metadata)
    on_track.pop("title", None)
    if container.format.name == "ogg":
        on_track |= _lower(container.streams[0].metadata)
    return on_track | _lower(container.metadata)


def _lower(tags: dict[str, str]) -> dict[str, str]:
    return {key.lower(): value for key, value in tags.items() if value.strip()}


def _pictures(container: InputContainer) -> list[bytes]:
    """The front cover first. FFmpeg hands the pictures over before any other packet."""
    count = sum(bool(stream.disposition & Disposition.attached_pic) for stream in container.streams)
    packets = []
    with suppress(FFmpegError):
        packets = list(islice(container.demux(), count))
    packets.sort(key=lambda packet: packet.stream.metadata.get("comment") != "Cover (front)")
    return list(map(bytes, packets))


def _by_tinytag(id3: bytes) -> tuple[dict[str, str], list[bytes]]:
    try:
        tag = TinyTag.get(file_obj=io.BytesIO(id3), duration=False, image=True)
    except TinyTagException:
        return {}, []
    fields = {key: str(getattr(tag, key, None) or "") for key in KEYS}
    for lyrics in tag.other.get("lyrics", []):
        fields["synced" if re.match(r"\[\d+:", lyrics) else "uslt"] = lyrics
    return _lower(fields), [picture.data] if (picture := tag.images.any) else []


def _fields(stated: dict[str, str]) -> dict[str, str]:
    return {
        field: next(
            (stated[key] for name in names for key in stated if re.fullmatch(name, key)), ""
        )
        for field, names in KEYS.items()
    }


def _legible(fields: dict[str, str], id3: bytes) -> dict[str, str]:
    """Decode the fields that are not Unicode, all in the code page that suits them together.

    PyAV hands such bytes over as surrogates. But ID3v2 calls them Latin-1, whatever they are, and
    such a field is known by standing in the tag byte for byte.
    """
    legacy = {}
    for key, text in fields.items():
        if re.search("[\udc80-\udcff]", text):
            legacy[key] = text.encode(errors="surrogateescape")
        elif max(text, default="") <= "\xff":
            data = text.encode("latin-1")
            if (sample := LEGACY_SAMPLE.search(data)) and sample[0] in id3:
                legacy[key] = data
    page = guess_encoding(b"\n".join(legacy.values()))
    return fields | {key: data.decode(page, "ignore") for key, data in legacy.items()}
