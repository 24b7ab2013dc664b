"""The routes that show the library: its songs, their melodies and their recordings."""

import math
from pathlib import Path

from flask import Blueprint, Response, request, send_file
from werkzeug.exceptions import NotFound

from indexer.sound import read_tags
from schemas.errors import InputError
from schemas.song import Song
from webui import fields
from webui.engine import current_engine
from webui.limits import MAX_LISTED
from webui.replies import Json, notes_json, song_json

# Not `mimetypes`, which differs between systems, and would call a misnamed file a web page.
MEDIA_TYPES = {
    "audio/aac": (".aac",),
    "audio/aiff": (".aif", ".aiff"),
    "audio/flac": (".flac",),
    "audio/mp4": (".m4a", ".m4b"),
    "audio/mpeg": (".mp3",),
    "audio/ogg": (".oga", ".ogg", ".opus"),
    "audio/wav": (".wav",),
    "video/mp4": (".m4v", ".mov", ".mp4"),
    "video/webm": (".mkv", ".webm"),
}

routes = Blueprint("songs", __name__)


@routes.get("/songs")
def songs() -> Json:
    total, page = current_engine().catalogue.page(
        request.args.get("q", ""),
        offset=fields.number("offset", default=0, low=0),
        limit=fields.number("limit", default=MAX_LISTED, low=1, high=MAX_LISTED),
    )
    return {"total": total, "songs": [song_json(song) for song in page]}


@routes.get("/songs/<id>")
def song(id: str) -> Json:
    return song_json(_found(current_engine().index.song(id)))


@routes.get("/songs/<id>/melody")
def melody(id: str) -> Json:
    start_s = fields.number("start_s", default=0.0, low=0.0)
    end_s = fields.number("end_s", default=math.inf, low=start_s)
    index = current_engine().index
    try:
        notes = index.notes(_found(index.song(id)).id, fields.number("melody", default=0, low=0))
    except IndexError:
        raise NotFound("the song has no melody of that number") from None
    onset_s = notes["onset_s"].astype(float)
    heard = (onset_s + notes["duration_s"] > start_s) & (onset_s < end_s)
    return {"notes": notes_json(notes[heard])}


@routes.get("/songs/<id>/audio")
def audio(id: str) -> Response:
    recording = _found(current_engine().index.song(id)).audio
    if recording is None:
        raise NotFound("the song has no recording")
    path = Path(recording).absolute()
    suffix = path.suffix.lower()
    mimetype = next((name for name, known in MEDIA_TYPES.items() if suffix in known), None)
    try:
        read_tags(path)  # A karaoke file may name any file as its recording: serve only sound.
        return send_file(
            path,
            mimetype or "application/octet-stream",
            download_name=id + suffix if mimetype else id,
            etag=False,  # Werkzeug's is made from the path.
        )
    except (InputError, OSError):
        raise NotFound("the song's recording has been moved or cannot be read") from None


def _found(song: Song | None) -> Song:
    if song is None:
        raise NotFound("no song has that id")
    return song
