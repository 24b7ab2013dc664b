"""The routes that teach the library a hum, and take it back. No other route writes anything."""

from http import HTTPStatus

from flask import Blueprint, Response, current_app
from werkzeug.exceptions import Forbidden, NotFound

import indexer  # Its `Library` is named late, so that DuckDB is not loaded until someone teaches.
from schemas.errors import DiskFullError, LibraryError, LockedError
from webui import fields
from webui.engine import current_engine
from webui.gate import Gate
from webui.guards import refuse_other_sites
from webui.replies import Json
from webui.routes.songs import song_of

WRITING = Gate(running=1, waiting=3)
"""A library takes one writer at a time. Those who wait for it hold up no search."""

REFUSALS: dict[type, tuple[str, str, HTTPStatus]] = {
    LockedError: ("busy", "the library is busy", HTTPStatus.SERVICE_UNAVAILABLE),
    DiskFullError: ("disk_full", "the server's disk is full", HTTPStatus.INSUFFICIENT_STORAGE),
    LibraryError: (
        "library",
        "the library is read-only or damaged",
        HTTPStatus.SERVICE_UNAVAILABLE,
    ),
}

routes = Blueprint("teaching", __name__)


@routes.before_request
def check_leave() -> None:
    if not current_engine().may_teach:
        raise Forbidden("this server keeps no hums; start it with --phone or --teach")
    refuse_other_sites()


@routes.post("/songs/<id>/hums")
def teach(id: str) -> tuple[Json, HTTPStatus]:
    song = song_of(id)
    with WRITING.turn():
        hum, _ = fields.hum()
        collection = current_engine().collection
        library = indexer.Library(collection.home(id) or next(iter(collection.indexes)))
        return {"id": library.teach(song.id, hum)}, HTTPStatus.CREATED


@routes.delete("/hums/<id>")
def undo(id: str) -> Response:
    with WRITING.turn():
        libraries = map(indexer.Library, current_engine().served.libraries)
        if not any(library.unteach(id) for library in libraries):
            raise NotFound("no taught hum has that id")
    return Response(status=HTTPStatus.NO_CONTENT)


@routes.errorhandler(LibraryError)
def refuse(error: LibraryError) -> tuple[Json, HTTPStatus]:
    current_app.logger.error("%s", error)  # It names a path, which is for the admin alone.
    kind, problem, status = REFUSALS.get(type(error), REFUSALS[LibraryError])
    return {"error": f"{problem}, so nothing was changed", "kind": kind}, status
