"""Every failure as a JSON `error`, with the status that fits it."""

from http import HTTPStatus

from flask import Flask, current_app, g, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from schemas.errors import HanautaError, InputError, LimitError, NoTuneError
from schemas.limits import MB

INPUT_STATUS = {
    LimitError: HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
    NoTuneError: HTTPStatus.UNPROCESSABLE_ENTITY,
}


def too_large(max_bytes: int) -> str:
    return f"the request is larger than the limit of {max_bytes // MB} MB"


def answer_errors_in_json(app: Flask) -> None:
    app.register_error_handler(InputError, _bad_input)
    app.register_error_handler(HanautaError, _bad_library)  # Or its cluster.
    app.register_error_handler(RequestEntityTooLarge, _too_large)
    app.register_error_handler(HTTPException, _refusal)  # Flask turns a bug into one of these.


def _bad_input(error: InputError) -> ResponseReturnValue:
    query = {"query": g.query} if "query" in g else {}
    return query | {"error": str(error)}, INPUT_STATUS.get(type(error), HTTPStatus.BAD_REQUEST)


def _bad_library(error: HanautaError) -> ResponseReturnValue:
    current_app.logger.error("%s", error)  # It names a path, which is for the admin alone.
    problem = "the library cannot be searched; the server's log says why"
    return {"error": problem}, HTTPStatus.SERVICE_UNAVAILABLE


def _too_large(_: RequestEntityTooLarge) -> ResponseReturnValue:
    limit = request.max_content_length or 0
    whole = request.content_length is None or request.content_length > limit
    problem = too_large(limit) if whole else "the form has too many fields, or too long a text"
    return {"error": problem}, HTTPStatus.REQUEST_ENTITY_TOO_LARGE


def _refusal(error: HTTPException) -> ResponseReturnValue:
    """Werkzeug's stock descriptions are paragraphs meant for a web page; its names are enough."""
    stock = error.description == type(error).description
    headers = [(name, value) for name, value in error.get_headers() if name != "Content-Type"]
    problem = error.name.lower() if stock else error.description
    return {"error": problem}, error.code or HTTPStatus.INTERNAL_SERVER_ERROR, headers
