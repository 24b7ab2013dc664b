"""The routes that take a hum: search it, write it down, export the notes."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast, get_args

from flask import Blueprint, Response, g, request
from werkzeug.exceptions import BadRequest

from indexer.files import Upload
from schemas.search import Effort
from schemas.transcription import Tap, Transcription
from searcher.query import read_query, read_taps
from searcher.transcription import to_midi, to_musicxml, transcribe_track
from webui import fields
from webui.engine import current_engine
from webui.limits import MAX_JSON_BYTES, MAX_LISTED, MAX_UPLOAD_S
from webui.replies import Json, curve_json, overlay_json, search_json

EXPORTS = {
    "midi": (to_midi, "audio/midi"),
    "musicxml": (to_musicxml, "application/vnd.recordare.musicxml+xml"),
}

routes = Blueprint("hums", __name__)


@routes.post("/search")
def search() -> Json:
    top = fields.number("top", default=10, low=1, high=MAX_LISTED)
    effort = cast(Effort, fields.choice("effort", get_args(Effort), default="balanced"))
    with_overlay = fields.flag("overlay")
    engine = current_engine()
    with _hum() as (audio, taps):
        result = engine.search(audio, top=top, effort=effort, taps=taps, max_s=MAX_UPLOAD_S)
    reply = search_json(result)
    if with_overlay:
        for entry, match in zip(reply["matches"], result.matches, strict=True):
            entry["overlay"] = overlay_json(match.overlay, engine.searcher.index.song(match.id))
    return reply


@routes.post("/transcribe")
def transcribe() -> Json:
    with_curve = fields.flag("curve")
    with _hum() as (audio, taps):
        track = read_query(audio, max_s=MAX_UPLOAD_S)
        reply = transcribe_track(track, taps=taps).to_json()
    return reply | {"curve": curve_json(track)} if with_curve else reply


@routes.post(f"/export/<any({','.join(EXPORTS)}):format>")
def export(format: str) -> Response:
    write, mimetype = EXPORTS[format]
    request.max_content_length = MAX_JSON_BYTES
    try:
        edited = json.loads(request.get_data())
    except (ValueError, RecursionError):
        raise BadRequest("the body must be a transcription as JSON") from None
    with current_engine().gate.turn():
        return Response(write(Transcription.from_json(edited)), mimetype=mimetype)


@contextmanager
def _hum() -> Iterator[tuple[Upload, list[Tap] | None]]:
    """Wait for a turn, and only then take the upload into memory."""
    with current_engine().gate.turn():
        audio = fields.upload("audio")
        g.query = audio.name
        tapped = "taps" in request.files or "taps" in request.values
        yield audio, read_taps(fields.upload("taps")) if tapped else None
