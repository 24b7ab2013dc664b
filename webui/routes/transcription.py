"""The routes that write a hum down, and export the notes. The work is done in the workers."""

import json
from typing import Any

import numpy as np
from flask import Blueprint, Response, request
from werkzeug.exceptions import BadRequest

from indexer.files import Upload
from indexer.sound import RATE, track_pitch
from schemas.melody import PitchTrack
from schemas.transcription import MAX_BEATS, SOLFEGE, Tap, Transcription
from searcher.query import read_query
from searcher.transcription import to_midi, to_musicxml, transcribe_track
from webui import fields
from webui.engine import current_engine
from webui.limits import MAX_JSON_BYTES, MAX_UPLOAD_S
from webui.replies import PITCH_DIGITS, Json, rounded

EXPORTS = {
    "midi": (to_midi, "audio/midi"),
    "musicxml": (to_musicxml, "application/vnd.recordare.musicxml+xml"),
}

PAGE_CONSTANTS = {"data-max-beats": MAX_BEATS, "data-solfege": " ".join(SOLFEGE)}
"""What the Write view's scripts have to agree on with the server."""

routes = Blueprint("transcription", __name__)


@routes.post("/transcribe")
def transcribe() -> Json:
    with_curve = fields.flag("curve")
    engine = current_engine()
    with engine.gate.turn():
        audio, taps = fields.hum()
        return engine.run(_write_down, audio, with_curve=with_curve, taps=taps)


@routes.post(f"/export/<any({','.join(EXPORTS)}):format>")
def export(format: str) -> Response:
    write, mimetype = EXPORTS[format]
    request.max_content_length = MAX_JSON_BYTES
    try:
        edited = json.loads(request.get_data())
    except (ValueError, RecursionError):
        raise BadRequest("the body must be a transcription as JSON") from None
    engine = current_engine()
    with engine.gate.turn():
        return Response(engine.run(write, Transcription.from_json(edited)), mimetype=mimetype)


def warm() -> None:
    """Write down a few tones, with and without taps, so that all it runs is compiled."""
    freq_hz = np.repeat([220.0, 247.0, 277.0, 220.0], RATE // 2)
    track = track_pitch(np.sin(2 * np.pi * np.cumsum(freq_hz) / RATE).astype(np.float32))
    for taps in (None, [Tap(0.0), Tap(0.5, "up"), Tap(1.0, "up"), Tap(1.5, "down")]):
        transcribe_track(track, taps=taps)


def _write_down(audio: Upload, *, with_curve: bool, **options: Any) -> Json:
    track = read_query(audio, max_s=MAX_UPLOAD_S)
    reply = transcribe_track(track, **options).to_json()
    return reply | {"curve": _curve_json(track)} if with_curve else reply


def _curve_json(track: PitchTrack) -> Json:
    return {"hop_s": track.hop_s, "pitch": rounded(track.pitch, PITCH_DIGITS)}
