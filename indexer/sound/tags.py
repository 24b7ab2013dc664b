"""What a recording says about itself in its tags.

FFmpeg reads the tags of every container, but not all that is in them. tinytag adds the further
values of a field in ID3v2 and MP4, and an ID3v2 tag that stands before FLAC. `ape` and `id3_frames`
add what both leave out.
"""

import io
import os
import re
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from itertools import islice
from typing import BinaryIO, NamedTuple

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
from indexer.sound.ape import read_ape
from indexer.sound.containers import (
    ByteRange,
    Disposition,
    open_container,
    open_recording,
    past_tags,
    sound_track,
)
from indexer.sound.id3 import read_id3, skip_id3
from indexer.sound.id3_frames import recording_id, timed_lyrics
from schemas.errors import InputError
from schemas.melody import Melody
from schemas.song import Lyric, Piece

KEYS = {
    "title": ("title",),
    "artist": ("artist", "author", "album[_ ]?artist"),
    "album": ("album",),
    "track": ("track", "tracknumber", "part_number"),
    "year": ("date", "(wm/)?year", "date_(released|recorded)"),
    "lyrics": ("synced[_ ]?lyrics", "(unsynced[_ ]?|wm/)?lyrics(-.*)?", "uslt"),
    "genre": ("(wm/)?genre",),
    "album_artist": ("album[_ ]?artist",),
    "created": ("com.apple.quicktime.creationdate", "origination_date", "creation_time"),
    "cuesheet": ("cuesheet",),
}
"""What containers call each field, the best first."""
MUSICBRAINZ = {
    "recording": "trackid",
    "track": "releasetrackid",
    "release": "albumid",
    "release_group": "releasegroupid",
    "artist": "artistid",
    "album_artist": "albumartistid",
    "work": "workid",
}
"""What each id identifies, and the letters of its tag after `musicbrainz`."""
UUID = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}")
MOMENT = re.compile(r"(\d{4})[-:/.](\d\d)[-:/.](\d\d)(?:[T ](\d\d:\d\d[\d:.]*(?:Z|[-+][\d:]+)?))?")
UNSET_YEARS = 1904, 1970
"""Where the clocks of MP4 and of Unix start."""
SEPARATOR = ";"
"""Between the values of one field, as FFmpeg joins those of FLAC and Ogg."""
SEVERAL = {"artist": "artist", "albumartist": "album_artist", "genre": "genre"}
"""The fields that may have several values, as tinytag and FFmpeg call them."""
UNNAMED = re.compile(r"(audio ?)?track ?\d+|unknown( artist| album| title| genre)?|untitled", re.I)
"""What a ripper writes when it does not know the disc."""
LEGACY_SAMPLE = re.compile(rb"[ -~]{0,20}[\x80-\xfe][ -\xfe]*")
"""Enough of a field to find it in its tag. It stops before 0xFF, which a tag may escape."""


class Chapter(NamedTuple):
    start_s: float
    title: str | None
    artist: str | None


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
    chapters: tuple[Chapter, ...] = ()
    """In order of time, where there are several."""
    genre: str | None = None
    album_artist: str | None = None
    date: str | None = None
    musicbrainz: dict[str, str] = field(default_factory=dict)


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
        genre=tags.genre,
        album_artist=tags.album_artist,
        date=tags.date,
        musicbrainz=tags.musicbrainz,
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
        id3, (ape, ape_pictures) = read_id3(file), read_ape(file)
        form, stated, pictures, chapters = _by_ffmpeg(file, name_of(source))
        more, several, more_pictures = _by_tinytag(file if form == "mov" else io.BytesIO(id3))
    at_end = _lower({key: SEPARATOR.join(filter(None, values)) for key, values in ape.items()})
    # Without ID3v2, what FFmpeg has read is the same APEv2 tag in part, or the shorter ID3v1.
    stated = at_end | more | stated | several if id3 else more | stated | several | at_end
    fields = _legible(_fields(stated), id3)
    title, artist, album, genre, album_artist = (
        _name(fields[key]) for key in ("title", "artist", "album", "genre", "album_artist")
    )
    track = re.match(r"\s*0*([1-9]\d{0,3})(?!\d)", fields["track"])
    # When a file was made says something only of one that nobody has tagged, such as a voice memo.
    date = _date(fields["year"] or ("" if artist or album else fields["created"]))
    return Tags(
        title,
        artist,
        album,
        int(track[1]) if track else None,
        year_in(fields["year"] or date),
        next(filter(picture_suffix, pictures + more_pictures + ape_pictures), None),
        timed_lyrics(id3) or parse_lyrics(fields["lyrics"]),
        fields["cuesheet"] or None,
        chapters,
        genre,
        album_artist,
        date,
        _musicbrainz(stated | _lower({"musicbrainz_trackid": recording_id(id3) or ""})),
    )


def _by_ffmpeg(
    file: BinaryIO, name: str
) -> tuple[str, dict[str, str], list[bytes], tuple[Chapter, ...]]:
    """The format, the tags, the pictures and the chapters."""
    with open_container(past_tags(file)) as container:
        form = container.format.name.split(",")[0]
        stated, pictures = _stated(container, name), _pictures(container)
        chapters = _chapters(container)
    if skip_id3(file):  # Now that the format is known, the tag may be of any size.
        whole = ByteRange(file, 0, file.seek(0, os.SEEK_END))
        with suppress(FFmpegError, InputError), open_container(whole, form) as container:
            stated, pictures = stated | _stated(container, name), _pictures(container) + pictures
            chapters = _chapters(container) or chapters
    return form, stated, pictures, chapters


def _chapters(container: InputContainer) -> tuple[Chapter, ...]:
    """Those of a WAV file are an editor's markers, and no tracks."""
    chapters = {}
    for chapter in container.chapters() if container.format.name != "wav" else ():
        start_s = float(max(chapter["start"], 0) * (chapter["time_base"] or 0))
        names = _fields(_lower(chapter["metadata"]))
        chapters[start_s] = Chapter(start_s, _name(names["title"]), _name(names["artist"]))
    return tuple(map(chapters.__getitem__, sorted(chapters))) if len(chapters) > 1 else ()


def _name(text: str) -> str | None:
    return None if UNNAMED.fullmatch(text.strip()) else clean(text)


def _date(text: str) -> str | None:
    """In ISO 8601, if the text names a day."""
    if (found := MOMENT.match(text.strip())) and int(found[1]) not in UNSET_YEARS:
        day, time = "-".join(found.groups()[:3]), found[4]
        with suppress(ValueError):
            moment = datetime.fromisoformat(f"{day}T{time or '00:00'}")
            return moment.isoformat(timespec="seconds") if time else day
    return None


def _musicbrainz(stated: dict[str, str]) -> dict[str, str]:
    by_letters = {re.sub("[^a-z]", "", key): value.lower() for key, value in stated.items()}
    ids = {
        k: UUID.findall(by_letters.get(f"musicbrainz{tag}", "")) for k, tag in MUSICBRAINZ.items()
    }
    return {kind: SEPARATOR.join(found) for kind, found in ids.items() if found}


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


def _by_tinytag(file: BinaryIO) -> tuple[dict[str, str], dict[str, str], list[bytes]]:
    """The fields, those of them that have several values, and the cover."""
    try:
        file.seek(0)
        tag = TinyTag.get(file_obj=file, duration=False, image=True)
    except TinyTagException:
        return {}, {}, []
    fields = {key: str(getattr(tag, key, None) or "") for key in (*KEYS, "albumartist")}
    fields |= {key: SEPARATOR.join(tag.other[key]) for key in tag.other if "musicbrainz" in key}
    plain = (text for text in tag.other.get("lyrics", []) if not re.match(r"\[\d+:", text))
    fields["uslt"] = next(plain, "")  # The timed ones may be chords.
    several = {}
    for key, name in SEVERAL.items():
        if further := [value for value in tag.other.get(key, []) if value not in fields[key]]:
            several[name] = SEPARATOR.join([fields[key], *further])
    return _lower(fields), _lower(several), [picture.data] if (picture := tag.images.any) else []


def _fields(stated: dict[str, str]) -> dict[str, str]:
    return {
        kind: next((stated[key] for name in names for key in stated if re.fullmatch(name, key)), "")
        for kind, names in KEYS.items()
    }


def _legible(fields: dict[str, str], id3: bytes) -> dict[str, str]:
    """Decode the fields that are not Unicode, all in the code page that suits them together.

    PyAV hands such bytes over as surrogates. But ID3v2 calls them Latin-1, whatever they are, and
    such a field is known by standing in the tag byte for byte.
    """
    legacy, joined = {}, id3.replace(b"\0", SEPARATOR.encode())
    for key, text in fields.items():
        if re.search("[\udc80-\udcff]", text):
            legacy[key] = text.encode(errors="surrogateescape")
        elif max(text, default="") <= "\xff":
            data = text.encode("latin-1")
            if (sample := LEGACY_SAMPLE.search(data)) and sample[0] in joined:
                legacy[key] = data
    page = guess_encoding(b"\n".join(legacy.values()))
    return fields | {key: data.decode(page, "ignore") for key, data in legacy.items()}
