"""Spell pitches with letters, as the key asks: F# in G major, Gb in Db major."""

from typing import NamedTuple

LETTERS = "FCGDAEB"
"""The natural notes along the line of fifths, on which C is 0."""


class Spelling(NamedTuple):
    letter: str
    alter: int
    """Sharps; flats count as negative."""
    octave: int

    @property
    def name(self) -> str:
        return self.letter + "#" * self.alter + "b" * -self.alter

    def __str__(self) -> str:
        return f"{self.name}{self.octave}"


def key_signature(tonic_pitch: int) -> int:
    """The sharps of a major key, from -6 for Gb to 5 for B."""
    return _fifths(tonic_pitch, lowest=-6)


def spell(pitch: int, tonic_pitch: int) -> Spelling:
    """Notes outside the scale follow their solfege names: me and te flat; di, fi and si sharp."""
    alter, letter = divmod(_fifths(pitch, lowest=key_signature(tonic_pitch) - 3) + 1, 7)
    return Spelling(LETTERS[letter], alter, (pitch - alter) // 12 - 1)


def _fifths(pitch: int, *, lowest: int) -> int:
    """A pitch's place on the line of fifths, among the twelve from `lowest` up."""
    return (7 * pitch - lowest) % 12 + lowest
