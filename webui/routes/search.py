"""The route that finds a hum."""

from typing import cast, get_args

from flask import Blueprint

from schemas.search import Effort
from webui import fields
from webui.engine import current_engine
from webui.limits import MAX_LISTED, MAX_UPLOAD_S
from webui.replies import Json, overlay_json, search_json

routes = Blueprint("search", __name__)


@routes.post("/search")
def search() -> Json:
    top = fields.number("top", default=10, low=1, high=MAX_LISTED)
    effort = cast(Effort, fields.choice("effort", get_args(Effort), default="balanced"))
    with_overlay = fields.flag("overlay")
    engine = current_engine()
    with engine.gate.turn():
        audio, taps = fields.hum()
        result = engine.search(audio, top=top, effort=effort, taps=taps, max_s=MAX_UPLOAD_S)
    reply = search_json(result)
    if with_overlay:
        collection = engine.collection
        for entry, match in zip(reply["matches"], result.matches, strict=True):
            entry["overlay"] = overlay_json(match, collection)
    return reply
