"""Tell a picture by its first bytes. Only those that every browser shows, and no script, count."""

import re

from schemas.limits import MAX_COVER_BYTES

SIGNATURES = {
    ".jpg": re.compile(rb"\xff\xd8\xff"),
    ".png": re.compile(rb"\x89PNG\r\n\x1a\n"),
    ".gif": re.compile(rb"GIF8[79]a"),
    ".webp": re.compile(rb"RIFF....WEBP", re.DOTALL),
}


def picture_suffix(data: bytes) -> str | None:
    """The suffix that fits a picture; None if it is too large for a cover, or no picture."""
    suffixes = (suffix for suffix, start in SIGNATURES.items() if start.match(data))
    return next(suffixes, None) if len(data) <= MAX_COVER_BYTES else None
