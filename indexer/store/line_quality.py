"""Tell from its notes whether a recording's line is a tune that a hum could find."""

from schemas.melody import Notes

MIN_VOICED_SHARE = 0.15
"""Of a recording's length. A song with a long introduction and a solo still has 0.4."""
HELD_S, MIN_HELD_SHARE = 0.2, 0.72
"""A singer spends this share of the line on notes this long. A speaker's pitch moves on."""


def is_poor(notes: Notes, duration_s: float) -> bool:
    lengths_s = notes["duration_s"]
    voiced_s, held_s = lengths_s.sum(), lengths_s[lengths_s >= HELD_S].sum()
    return bool(voiced_s <= MIN_VOICED_SHARE * duration_s or held_s < MIN_HELD_SHARE * voiced_s)
