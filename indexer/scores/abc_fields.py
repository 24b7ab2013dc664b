"""The fields of ABC that change how notes sound: key, clef, unit length, metre and tempo."""

import re
from dataclasses import dataclass, field, replace
from typing import Self

from indexer.scores.sheet import Metre, bar_length, make_metre

ACCIDENTALS = {"__": -2, "_": -1, "=": 0, "^": 1, "^^": 2}
FIFTHS = "FCGDAEB"
"""The order of the sharps."""
MODES = {"lyd": 1, "maj": 0, "ion": 0, "mix": -1, "dor": -2, "min": -3, "aeo": -3, "m": -3}
MODES |= {"phr": -4, "loc": -5}
"""The sharps of each, less those of the major key on the same note."""
KEY = re.compile(
    r"(?P<tonic>[A-Ga-g])(?P<sign>[#♯b♭]?)"
    r"(?i:(?!\s+m=)\s*(?P<mode>lyd|maj|ion|mix|dor|min|aeo|phr|loc|exp|m(?![a-z]))[a-z]*)?"
    r"(?![a-zA-Z])"
)
PIPES = ("HP", "Hp")
"""The Highland pipes sound two sharps, whether they are printed or not."""
ADDED = re.compile(r"(__|_|=|\^\^|\^)([A-Ga-g])")
OPTION = re.compile(r'\b(clef|middle|m|transpose|t|octave|name|nm|subname|snm)\s*=\s*("[^"]*"|\S+)')
CLEF = re.compile(r"\b(?:treble|alto|tenor|bass|baritone|perc|[GFC](?=[\d+-]))\d?([+-]8)?")
FRACTION = re.compile(r"([1-9]\d{0,3})\s*/\s*([1-9]\d{0,3})")
UNITS = re.compile(r"[CL]([1-9]\d?)?(?:/([1-9]\d?))?\s*=", re.IGNORECASE)
TEMPO = re.compile(r"(?:^|=)\s*(\d{1,4}(?:\.\d+)?)(?![\d/])")


@dataclass(frozen=True)
class Setting:
    """What is in force for one voice."""

    key: dict[str, int] = field(default_factory=dict)
    """Semitones, by capital letter."""
    transpose: int = 0
    octave: int = 0
    clef_octave: int = 0
    percussion: bool = False
    name: str = ""
    unit: float | None = None
    """The length of a plain note in quarter notes."""
    metre: Metre | None = None
    accidentals: str = "pitch"
    """Where one holds until the bar line: in all octaves (`pitch`), in its `octave`, or `not`."""

    @property
    def shift(self) -> int:
        """Semitones from what is written to what sounds."""
        return self.transpose + 12 * (self.octave + self.clef_octave)

    @property
    def unit_length(self) -> float:
        """Unless stated, a sixteenth in metres under 3/4, and else an eighth."""
        return self.unit or (0.25 if bar_length(self.metre) < 3 else 0.5)

    def after(self, letter: str, value: str) -> Self:
        """The setting once a field has been read. Most fields change nothing."""
        match letter:
            case "K":
                return replace(self._with_options(value), key=_key(value, self.key))
            case "V":
                return self._with_options("".join(value.split(maxsplit=1)[1:]))
            case "L" if length := _length(value) or (value == "1" and 4.0):
                return replace(self, unit=length)
            case "M":
                beats, _, unit = {"C": "4/4", "C|": "2/2"}.get(value, value).partition("/")
                return replace(self, metre=make_metre(beats, "".join(unit.split()[:1])))
            case "I" if value.startswith("propagate-accidentals"):
                return replace(self, accidentals=value.split()[-1])
        return self

    def _with_options(self, value: str) -> Self:
        """Each of them stays in force until it is given again."""
        value = value[key.end() :] if (key := KEY.match(value)) else value
        options = {name: text.strip('"') for name, text in OPTION.findall(value)}
        clef = CLEF.search(options.get("clef") or OPTION.sub("", value))
        return replace(
            self,
            transpose=_whole(options.get("transpose", options.get("t")), self.transpose),
            octave=_whole(options.get("octave"), self.octave),
            clef_octave=int(clef[1] or 0) // 8 if clef else self.clef_octave,
            percussion=clef[0] == "perc" if clef else self.percussion,
            name=options.get("name", options.get("nm", self.name)),
        )


def quarters_a_minute(value: str, unit_length: float) -> float | None:
    """From a `Q:` field. `120` and `C=120` count unit lengths, and `C3=40` counts three at once."""
    numbers = re.sub(r'"[^"]*"', "", value).strip()
    tempo = TEMPO.search(numbers)
    if units := UNITS.match(numbers):
        beat = unit_length * int(units[1] or 1) / int(units[2] or 1)
    else:
        beat = _length(numbers.partition("=")[0]) or unit_length
    return float(tempo[1]) * beat if tempo else None


def _key(value: str, before: dict[str, int]) -> dict[str, int]:
    """A field that names no key, but only a clef or the like, keeps the one before."""
    key = KEY.match(value)
    rest = OPTION.sub("", value[key.end() if key else 0 :])
    if not value or value.lower().startswith("none") or re.search(r"\bexp\b", value, re.I):
        signature = {}
    elif key:
        sharps = FIFTHS.index(key["tonic"].upper()) - 1 + MODES[(key["mode"] or "maj").lower()]
        signature = _signature(sharps + {"#": 7, "♯": 7, "b": -7, "♭": -7, "": 0}[key["sign"]])
    else:
        signature = _signature(2) if value.startswith(PIPES) else before
    return signature | {note.upper(): ACCIDENTALS[sign] for sign, note in ADDED.findall(rest)}


def _signature(sharps: int) -> dict[str, int]:
    """Flats are negative sharps."""
    return {letter: (sharps - place + 6) // 7 for place, letter in enumerate(FIFTHS)}


def _length(text: str) -> float:
    """The sum of the fractions in a text, in quarter notes."""
    return sum(4 * int(upper) / int(lower) for upper, lower in FRACTION.findall(text))


def _whole(text: str | None, otherwise: int) -> int:
    return int(text) if text and re.fullmatch(r"[+-]?\d{1,3}", text) else otherwise
