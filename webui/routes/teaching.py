"""The routes that teach the library a hum, and take it back. No other route writes anything."""

from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus

from flask import Blueprint, Response, current_app
from werkzeug.exceptions import Forbidden, NotFound, ServiceUnavailable

import indexer  # Its `Library` is named late, so that DuckDB is not loaded until someone teaches.
from schemas.errors import LibraryError
from webui import fields
from webui.engine import current_engine
from webui.gate import Gate
from webui.guards import refuse_other_sites
from webui.replies import Json
from webui.routes.songs import song_of

WRITING = Gate(running=1, waiting=3)
"""A library takes one writer at a time. Those who wait for it hold up no search."""

routes = Blueprint("teaching", __name__)


@routes.before_request
def check_leave() -> None:
    if not current_engine().may_teach:
        raise Forbidden("this server keeps no hums; start it with --phone or --teach")
    refuse_other_sites()


@routes.post("/songs/<id>/hums")
def teach(id: str) -> tuple[Json, HTTPStatus]:
    song = song_of(id)
    with _writing():
        hum, _ = fields.hum()
        collection = current_engine().collection
        library = indexer.Library(collection.home(id) or next(iter(collection.indexes)))
        return {"id": library.teach(song.id, hum)}, HTTPStatus.CREATED


@routes.delete("/hums/<id>")
def undo(id: str) -> Response:
    with _writing():
        libraries = map(indexer.Library, current_engine().served.libraries)
        if not any(library.unteach(id) for library in libraries):
            raise NotFound("no taught hum has that id")
    return Response(status=HTTPStatus.NO_CONTENT)


@contextmanager
def _writing() -> Iterator[None]:
    try:
        with WRITING.turn():
            yield
    except LibraryError as error:
        current_app.logger.error("%s", error)
        raise ServiceUnavailable("the library is busy or read-only; try again later") from None
