"""The frames of a recording or a hum as few bytes.

Pitches are rounded to whole cents, as the index rounds them. Each pitch and strength is stored as
its difference from the one before it in the same rank. Then the low bytes and the high bytes are
set apart, and each of these planes is deflated with a code of its own.
"""

import struct
import zlib

import numpy as np

from schemas.melody import Bools, Floats, Ints

HEADER = struct.Struct("<IB?")
"""The numbers of frames and of ranks, and whether there are strengths."""
STRENGTH_STEPS = 64
MAX_PITCH = 150.0
"""Semitones either way: far past hearing, and small enough that any difference fits 16 bits."""


def pack_frames(candidates: Floats, voiced: Bools, strengths: Floats | None) -> bytes:
    """An absent candidate costs one bit, and comes back with a strength of 0."""
    present = ~np.isnan(candidates.T)
    cents = np.rint(100 * candidates.T[present].clip(-MAX_PITCH, MAX_PITCH))
    planes = [np.packbits(np.append(voiced.astype(bool), present)), *_delta_planes(cents)]
    if strengths is not None:
        steps = np.rint(STRENGTH_STEPS * np.nan_to_num(strengths.T[present]).clip(0, 1))
        planes += _delta_planes(steps)
    deflater = zlib.compressobj(strategy=zlib.Z_RLE)
    blocks = [deflater.compress(plane.tobytes()) + deflater.flush(zlib.Z_BLOCK) for plane in planes]
    header = HEADER.pack(*candidates.shape, strengths is not None)
    return b"".join([header, *blocks, deflater.flush()])


def unpack_frames(packed: bytes) -> tuple[Floats, Bools, Floats | None]:
    """Candidates, voicing and strengths. A `ValueError` where the bytes are damaged."""
    try:
        frames, ranks, has_strengths = HEADER.unpack_from(packed)
        data = np.frombuffer(zlib.decompress(packed[HEADER.size :]), np.uint8)
    except (struct.error, zlib.error) as error:
        raise ValueError("the frames are damaged") from error
    bits = frames * (1 + ranks)
    packed_flags, planes = np.split(data, [(bits + 7) // 8])
    flags = np.unpackbits(packed_flags)[:bits].astype(bool).reshape(1 + ranks, frames)
    voiced, present = flags[0], flags[1:]
    values = map(_summed, planes.reshape(1 + has_strengths, 2, present.sum()))
    candidates = _scattered(next(values) / 100, present, np.nan)
    strengths = _scattered(next(values) / STRENGTH_STEPS, present, 0) if has_strengths else None
    return candidates, voiced, strengths


def _delta_planes(values: Floats) -> list[Ints]:
    """Zigzag coding puts the sign in the lowest bit, so a small step has a high byte of 0."""
    deltas = np.diff(values, prepend=0).astype(np.int32)
    zigzag = (deltas << 1) ^ (deltas >> 31)
    return [zigzag.astype(np.uint8), (zigzag >> 8).astype(np.uint8)]


def _summed(planes: Ints) -> Ints:
    low, high = planes.astype(np.int32)
    zigzag = low | high << 8
    return np.cumsum((zigzag >> 1) ^ -(zigzag & 1))


def _scattered(values: Floats, present: Bools, absent: float) -> Floats:
    ranked = np.full(present.shape[::-1], absent, np.float32)
    ranked.T[present] = values
    return ranked
