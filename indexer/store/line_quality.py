"""Tell from its notes whether a recording's line is a tune that a hum could find."""

from schemas.melody import Notes

HELD_S = 0.2
"""A singer holds a note for this long. A speaker's pitch, and a tracker's in noise, moves on."""
MIN_HELD_SHARE = 0.1
"""Of a recording's length."""


def is_poor(notes: Notes, duration_s: float) -> bool:
    lengths_s = notes["duration_s"]
    return bool(lengths_s[lengths_s >= HELD_S].sum() <= MIN_HELD_SHARE * duration_s)
