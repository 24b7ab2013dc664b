"""Read the fields of a request, from its address or its form, or refuse it with the reason."""

import math
from typing import TypeVar

from flask import g, request
from werkzeug.exceptions import BadRequest

from indexer.files import Upload
from schemas.transcription import Tap
from searcher.query import read_taps

Number = TypeVar("Number", int, float)


def number(name: str, *, default: Number, low: Number, high: float = math.inf) -> Number:
    """A number of the same type as `default`."""
    try:
        value = type(default)(request.values.get(name, default))
        if low <= value <= high:
            return value
    except ValueError:
        pass
    kind = "a whole number" if isinstance(default, int) else "a number"
    span = f"of {low:g} or more" if high == math.inf else f"from {low:g} to {high:g}"
    raise BadRequest(f"{name} must be {kind} {span}")


def choice(name: str, choices: tuple[str, ...], *, default: str) -> str:
    value = request.values.get(name, default)
    if value not in choices:
        raise BadRequest(f"{name} must be one of {', '.join(choices)}")
    return value


def flag(name: str) -> bool:
    return choice(name, ("true", "false"), default="false") == "true"


def upload(name: str) -> Upload:
    if name not in request.files:
        raise BadRequest(f"{name} must be a file in a multipart form")
    file = request.files[name]
    return Upload(file.filename or name, file.read())


def hum() -> tuple[Upload, list[Tap] | None]:
    """The sound, and any taps. They are taken into memory, so wait for a turn at the gate first."""
    audio = upload("audio")
    g.query = audio.name
    tapped = "taps" in request.files or "taps" in request.values
    return audio, read_taps(upload("taps")) if tapped else None
