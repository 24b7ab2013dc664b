"""Read scores from memory, and write tunes by the names of their notes."""

import io
import re
import zipfile
from contextlib import suppress

import numpy as np

from indexer.files.source import Upload
from indexer.scores.read import read_bars, read_score
from schemas.errors import InputError


def upload(name, content):
    return Upload(name, content.encode() if isinstance(content, str) else content)


def read(name, content, **options):
    return read_score(upload(name, content), **options)


def notes(name, content):
    """Onset, duration and pitch of the likeliest line of the only piece."""
    (piece,) = read(name, content)
    return [tuple(round(x, 3) for x in note) for note in piece.melodies[0].notes.tolist()]


def pitches(name, content):
    return [pitch for *_, pitch in notes(name, content)]


def keys(names):
    """`keys("C4 F#4 Bb3")` is `[60, 66, 58]`."""
    return [
        "C D EF G A B".index(letter) + sign.count("#") - sign.count("b") + 12 * (int(octave) + 1)
        for letter, sign, octave in re.findall(r"([A-G])([#b]*)(\d)", names)
    ]


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def assert_tune_or_refusal(name, content):
    """Whatever the content, it is refused or gives lines of one note at a time, and proper bars."""
    with suppress(InputError):
        for piece in read(name, content, on_flaw=lambda _: None):
            assert all(
                bar.start_s < bar.end_s for bar in read_bars(upload(name, content), piece.title)
            )
            for melody in piece.melodies:
                onset_s, duration_s = melody.notes["onset_s"], melody.notes["duration_s"]
                assert melody.voiced.any()
                assert onset_s[0] >= 0
                assert np.all(duration_s >= 0)
                assert np.all(np.diff(onset_s) >= duration_s[:-1] - 1e-2)
