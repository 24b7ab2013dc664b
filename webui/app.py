"""The WSGI application: the page, the API and the health check."""

import mimetypes
from typing import cast

import numpy as np
from flask import Flask, render_template
from flask.json.provider import DefaultJSONProvider

from indexer.sound import RATE, track_pitch
from schemas.limits import MIN_TUNE_S
from schemas.transcription import MAX_BEATS, SOLFEGE, Tap
from searcher.transcription import transcribe_track
from webui import hums, songs
from webui.engine import Engine, Folder, current_engine
from webui.errors import answer_errors_in_json
from webui.guards import add_headers
from webui.limits import MAX_UPLOAD_BYTES
from webui.replies import Json

API = "/api/v1"

PAGE_CONSTANTS = {
    "data-max-upload-bytes": MAX_UPLOAD_BYTES,
    "data-min-tune-s": MIN_TUNE_S,
    "data-max-beats": MAX_BEATS,
    "data-solfege": " ".join(SOLFEGE),
}
"""What the page's scripts have to agree on with the server."""


def create_app(library: Folder, *, demo: Folder | None = None) -> Flask:
    """An app that serves the library in a folder, warm and ready for its first request.

    `demo` is a library to serve, and to call the demo tunes, until `library` has a song.
    Without it, a library that is missing or damaged raises `LibraryError`.
    """
    # Windows may have .js down as plain text, which browsers refuse to run as a module.
    mimetypes.add_type("text/javascript", ".js")
    app = Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = MAX_UPLOAD_BYTES
    cast(DefaultJSONProvider, app.json).sort_keys = False  # As the command line orders them.
    app.extensions["hanauta"] = engine = Engine(library, demo)
    app.add_url_rule("/", view_func=page)
    app.add_url_rule("/healthz", view_func=health)
    app.register_blueprint(hums.routes, url_prefix=API)
    app.register_blueprint(songs.routes, url_prefix=API)
    app.after_request(add_headers)
    answer_errors_in_json(app)
    engine.searcher.warm()
    _warm_transcription()
    return app


def page() -> str:
    return render_template("index.html", demo=current_engine().is_demo, constants=PAGE_CONSTANTS)


def health() -> Json:
    engine = current_engine()
    return {"status": "ok", "demo": engine.is_demo, "songs": len(engine.searcher.index.songs)}


def _warm_transcription() -> None:
    """Write down a few tones, with and without taps, so that all it runs is compiled."""
    freq_hz = np.repeat([220.0, 247.0, 277.0, 220.0], RATE // 2)
    track = track_pitch(np.sin(2 * np.pi * np.cumsum(freq_hz) / RATE).astype(np.float32))
    for taps in (None, [Tap(0.0), Tap(0.5, "up"), Tap(1.0, "up"), Tap(1.5, "down")]):
        transcribe_track(track, taps=taps)
