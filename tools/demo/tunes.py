"""Read `tunes.txt`, whose first lines explain its notation."""

import re
from fractions import Fraction
from importlib.resources import files

from schemas.melody import Melody, Notes, make_notes
from schemas.song import Piece

MAJOR_SCALE = (0, 2, 4, 5, 7, 9, 11)
KEYS = {"C": 60, "D": 62, "Eb": 63, "E": 64, "F": 65, "G": 67, "A": 57, "Bb": 58}
"""The pitch of degree 1."""
SYMBOL = re.compile(r"(?P<sign>[#b]?)(?P<degree>[-0-7])(?P<octave>[,']*)(?::(?P<beats>[\d./]+))?")
REST, TIE = "0", "-"


def demo_pieces() -> list[Piece]:
    """The built-in tunes, in the order of the file."""
    _, *tunes = tunes_text().strip().split("\n\n")
    return [_piece(tune) for tune in tunes]


def tunes_text() -> str:
    return files(__package__).joinpath("tunes.txt").read_text(encoding="utf-8")


def parse_notes(text: str, *, key: str = "C", bpm: float = 120.0) -> Notes:
    """The notes of a tune. Every bar but the first and the last must have the same length."""
    onsets, pitches, bar_lines = [], [], []
    lengths: list[Fraction] = []
    now = Fraction(0)
    for word in text.split():
        if word == "|":
            bar_lines.append(now)
            continue
        if not (symbol := SYMBOL.fullmatch(word)):
            raise ValueError(f"{word!r} is not a note")
        beats = Fraction(symbol["beats"] or 1)
        if symbol["degree"] == TIE:
            lengths[-1] += beats
        elif symbol["degree"] != REST:
            onsets.append(now)
            lengths.append(beats)
            pitches.append(KEYS[key] + _semitones(symbol))
        now += beats
    for bar, line in enumerate(bar_lines):
        if bar > 1 and line - bar_lines[bar - 1] != bar_lines[1] - bar_lines[0]:
            raise ValueError(f"bar {bar + 1} differs in length from bar 2: {text.strip()[:30]}")
    beat_s = 60 / bpm
    return make_notes([t * beat_s for t in onsets], [t * beat_s for t in lengths], pitches)


def _piece(tune: str) -> Piece:
    heading, _, body = tune.partition("\n")
    title, artist, key, bpm = heading.split("; ")
    return Piece(title, artist, (Melody.from_notes(parse_notes(body, key=key, bpm=float(bpm))),))


def _semitones(symbol: re.Match[str]) -> int:
    octaves = symbol["octave"].count("'") - symbol["octave"].count(",")
    accidental = {"#": 1, "b": -1, "": 0}[symbol["sign"]]
    return MAJOR_SCALE[int(symbol["degree"]) - 1] + 12 * octaves + accidental
