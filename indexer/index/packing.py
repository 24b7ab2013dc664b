"""Notes as few bytes, for the database and the index alike. Nothing is rounded.

An onset is stored as the difference between its bits and those of the onset before. Then each byte
of a field stands beside the same byte of the other notes, where deflate finds the repeats.
"""

import zlib

import numpy as np

from schemas.melody import NOTE, Notes


def pack_notes(notes: Notes) -> bytes:
    fields = notes.astype(NOTE).view("<u4").reshape(-1, 3)
    fields[1:, 0] -= fields[:-1, 0].copy()
    return zlib.compress(fields.view(np.uint8).T.tobytes())


def unpack_notes(packed: bytes) -> Notes:
    """A `ValueError` where the bytes are damaged."""
    try:
        planes = np.frombuffer(zlib.decompress(packed), np.uint8).reshape(NOTE.itemsize, -1)
    except zlib.error as error:
        raise ValueError("the notes are damaged") from error
    fields = planes.T.copy().view("<u4")
    np.cumsum(fields[:, 0], out=fields[:, 0])
    return fields.view(NOTE).ravel()
