"""How long a recording is before it is read, so that progress can go by length."""

from contextlib import suppress

from tinytag import TinyTag

from indexer.files import open_source
from schemas.limits import MAX_RECORDING_BYTES, MAX_RECORDING_S

USUAL_BYTES_PER_S = 32_000
"""An MP3 at 256 kbit/s."""
USUAL_S = 240.0


def playing_s(path: str, size: int) -> float:
    """From its header, where that is quickly read. Else its size, up to a usual song's length.

    No decoder is involved, so this is safe outside a worker.
    """
    with suppress(Exception), open_source(path, max_bytes=MAX_RECORDING_BYTES) as file:
        if 0 < (stated_s := TinyTag.get(path, file, tags=False).duration or 0) <= MAX_RECORDING_S:
            return stated_s
    return min(size / USUAL_BYTES_PER_S, USUAL_S)
