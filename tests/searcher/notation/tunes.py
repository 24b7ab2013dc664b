"""Transcriptions made by hand, and at random."""

from hypothesis import strategies as st

from schemas.melody import semitones_to_hz
from schemas.metre import QUARTER, Metre
from schemas.transcription import Note, Transcription, solfege_of


def written(tune, tonic=62, metre="4/4", **fields):
    """`tune` has a pitch, a value and perhaps a rest for each note."""
    notes = (
        Note(0, 0, pitch, solfege_of(pitch, tonic), beats, rest_beats=sum(rest))
        for pitch, beats, *rest in tune
    )
    tonic_hz = float(semitones_to_hz(tonic))
    return Transcription(tonic_hz, 120.0, tuple(notes), metre=Metre(metre), **fields)


@st.composite
def any_tune(draw):
    """Values of any number of ticks, as editing by hand may leave them."""
    metre = draw(st.sampled_from(Metre))
    ticks = st.sampled_from([6, 8, 12, 16, 18, 24, 36, 48]) | st.integers(3, 220)
    notes = st.tuples(st.integers(24, 108), ticks, st.just(0) | ticks)
    tune = draw(st.lists(notes, min_size=1, max_size=8))
    return written(
        [(pitch, (held + rest) / QUARTER, rest / QUARTER) for pitch, held, rest in tune],
        draw(st.integers(48, 59)),
        metre,
        upbeat=draw(st.just(0) | st.integers(0, metre.bar - 3)) / QUARTER,
        mode=draw(st.sampled_from(["major", "minor"])),
    )
