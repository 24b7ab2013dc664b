"""The route that says how the server is."""

from flask import Blueprint

from webui.engine import current_engine
from webui.replies import Json

routes = Blueprint("status", __name__)


@routes.get("/healthz")
def health() -> Json:
    engine = current_engine()
    reply: Json = {"status": "ok", "demo": engine.is_demo, "songs": len(engine.collection)}
    if outdated := engine.outdated_recordings():
        reply["recordings_to_reextract"] = outdated
    if engine.watcher:
        watch = engine.watcher.state.to_json()
        reply["watch"] = watch | {"problem": bool(watch["problem"])}  # Its words name a path.
    return reply
