"""The most that the server accepts: less than the command line does, since many share it."""

import os

from schemas.limits import MB

MAX_UPLOAD_BYTES = 50 * MB
"""A whole request: two minutes of 24-bit stereo WAV, or half a minute of a phone's video."""

MAX_UPLOAD_S = 120.0
"""Ten times the length that a search needs."""

MAX_JSON_BYTES = 2 * MB
"""A transcription with as many notes as one may have."""

MAX_RUNNING = os.cpu_count() or 1
"""Hums worked on at once. More than one a core would only make each of them slower."""

MAX_WAITING = 16
"""Hums in line behind those: a second or two of work."""

MAX_LISTED = 100
"""Matches of one search, or songs on one page."""
