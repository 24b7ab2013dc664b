"""Lay a transcription out in bars, as an engraver would: what MusicXML and ABC both write.

A length that no single symbol shows, or that would hide a beat, becomes tied symbols. A beat with
a note off the even divisions becomes a triplet, in which a symbol lasts two thirds of its worth.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby, pairwise
from statistics import mean

from schemas.metre import QUARTER, Metre, ticks
from schemas.transcription import SHORTEST_BEATS, Transcription
from searcher.notation.events import Event, events_of
from searcher.notation.spelling import Spelling, spell_tune

EIGHTH, HALF, FINEST = QUARTER // 2, 2 * QUARTER, ticks(SHORTEST_BEATS)
PLAIN = tuple(Fraction(4 * QUARTER, 2**halvings) for halvings in range(7))
"""The worth in ticks of a whole note, a half note and so on to a sixty-fourth."""
SYMBOLS = sorted([*PLAIN, *(worth * 3 / 2 for worth in PLAIN[:5])], reverse=True)
CLEFS = {"treble": 68, "bass": 49, "high treble": 90}
"""The pitch about which each is chosen. The last is read an octave up, and suits a whistle."""


@dataclass(frozen=True)
class Figure:
    """One symbol: a note's head, or a rest."""

    place: int
    """In ticks from the bar line."""
    ticks: int
    note: int | None
    """Its index in the transcription; None for a rest."""
    spelling: Spelling | None
    tied_from: bool
    tied_to: bool
    triplet: int | None
    """The place at which its triplet begins, if it is in one."""

    @property
    def worth(self) -> Fraction:
        """The ticks that its symbol would last outside a triplet."""
        return Fraction(self.ticks * (2 if self.triplet is None else 3), 2)

    @property
    def dotted(self) -> bool:
        return self.worth not in PLAIN

    @property
    def halvings(self) -> int:
        """0 for a whole note, 2 for a quarter, 3 for an eighth; dotted or not."""
        return next(count for count, plain in enumerate(PLAIN) if plain <= self.worth)

    @property
    def flags(self) -> int:
        return 0 if self.note is None else max(self.halvings - 2, 0)


Bar = list[Figure]


def bars_of(tune: Transcription) -> list[Bar]:
    """Every bar is full, but for an upbeat and a last bar that completes it."""
    events, metre, spelled = _padded(events_of(tune), tune.metre), tune.metre, spell_tune(tune)
    pieces: dict[int, list[tuple[int, int, Event]]] = defaultdict(list)
    for event in events:
        for line in range(event.start - event.start % metre.bar, event.stop, metre.bar):
            pieces[line].append(
                (max(event.start - line, 0), min(event.stop - line, metre.bar), event)
            )
    bars = []
    for line, inside in pieces.items():
        triplets = _triplets({place for *ends, _ in inside for place in ends}, metre)
        bars.append(
            [
                Figure(
                    place,
                    length,
                    event.note,
                    None if event.note is None else spelled[event.note],
                    event.note is not None and line + place > event.start,
                    event.note is not None and line + place + length < event.stop,
                    triplet,
                )
                for start, stop, event in inside
                for place, length, triplet in _split(
                    start, stop, triplets, metre, event.note is None
                )
            ]
        )
    return bars


def beamed(bar: Bar, metre: Metre) -> list[list[Figure]]:
    """The bar in groups: the notes of one beat that share a beam, and each other figure alone."""

    def group(figure: Figure) -> tuple[int, int]:
        return (0, figure.place // metre.beat) if figure.flags else (1, figure.place)

    return [list(figures) for _, figures in groupby(bar, group)]


def clef_of(tune: Transcription) -> str:
    pitches = [note.pitch for note in tune.notes]
    middle = mean([mean(pitches), (min(pitches) + max(pitches)) / 2])
    return min(CLEFS, key=lambda clef: abs(CLEFS[clef] - middle))


def _padded(events: list[Event], metre: Metre) -> list[Event]:
    """With a rest to where the upbeat began, if that is still ahead in the bar, or to its end."""
    first, stop = events[0].start, events[-1].stop
    place = stop % metre.bar
    partnered = stop > metre.bar and 0 < place <= first and first % FINEST == 0
    end = stop + (first - place if partnered else -stop % metre.bar)
    if events[-1].note is None:
        return [*events[:-1], events[-1]._replace(stop=end)]
    return [*events, Event(stop, end, None)] if end > stop else events


def _triplets(places: set[int], metre: Metre) -> list[range]:
    """The stretches of a bar that are triplets, given the places where notes start and stop."""
    span, found = EIGHTH if metre.compound else QUARTER, set()
    for place in (place for place in places if place % FINEST):
        pair = range(place - place % HALF, place - place % HALF + HALF)
        slow = all(other % (HALF // 3) == 0 for other in places if other in pair)
        if slow and not metre.compound and pair.start >= min(places) and pair.stop <= max(places):
            found.add(pair)
        else:
            found.add(range(place - place % span, place - place % span + span))
    return list(found)


def _split(
    start: int, stop: int, triplets: list[range], metre: Metre, rest: bool
) -> Iterator[tuple[int, int, int | None]]:
    """The place and length of each symbol for a stretch of one bar, and its triplet's place."""
    if rest and stop - start == metre.bar:
        yield start, metre.bar, None
        return
    edges = {edge for each in triplets for edge in (each.start, each.stop) if start < edge < stop}
    for place, end in pairwise([start, *sorted(edges), stop]):
        triplet = next((each.start for each in triplets if place in each), None)
        lengths = [worth if triplet is None else worth * 2 / 3 for worth in SYMBOLS]
        fits = _suits_a_rest if rest else _suits_a_note
        while place < end:
            length = next(
                int(length)
                for length in lengths
                if length <= end - place
                and length.denominator == 1
                and (triplet is not None or fits(place, int(length), metre))
            )
            yield place, length, triplet
            place += length


def _suits_a_note(place: int, length: int, metre: Metre) -> bool:
    late = place % metre.beat
    if late + length <= metre.beat:
        return True
    if metre.compound:
        return late == 0 and length % metre.beat == 0
    if late:  # The two syncopations that are read at a glance.
        return place % HALF == EIGHTH and length in (QUARTER, QUARTER + EIGHTH)
    hides_the_middle = metre.bar == 2 * HALF and place == QUARTER
    return length % QUARTER == 0 or not hides_the_middle


def _suits_a_rest(place: int, length: int, metre: Metre) -> bool:
    if metre.compound:
        return place % metre.beat % length == 0 and place % metre.beat + length <= metre.beat
    return (
        length in PLAIN and place % length == 0 and (length <= QUARTER or metre.bar % length == 0)
    )
