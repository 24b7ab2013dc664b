import pytest
from hypothesis import given

from schemas.metre import ticks
from searcher.notation.abc import to_abc
from searcher.notation.bars import NOTATED_LENGTHS, bars_of, clef_of
from tests.searcher.notation.tunes import any_tune, written


@given(any_tune())
def test_every_bar_is_full_but_the_upbeat_and_its_partner(tune):
    bars, full, upbeat = bars_of(tune), tune.metre.bar, ticks(tune.upbeat)
    lengths = [sum(symbol.ticks for symbol in bar) for bar in bars]
    if upbeat:
        assert lengths.pop(0) == upbeat
    if lengths and lengths[-1] != full:
        assert lengths.pop() == full - upbeat
    assert lengths == [full] * len(lengths)
    assert all(
        symbol.notated in NOTATED_LENGTHS or symbol.ticks == full for bar in bars for symbol in bar
    )


@pytest.mark.parametrize(
    ("metre", "values", "abc"),
    [
        ("4/4", [0.5] * 8, "DD DD DD DD"),
        ("6/8", [0.5] * 6, "DDD DDD"),
        ("4/4", [1, 2, 1], "D2 D4 D2"),
        ("4/4", [0.5, 1, 0.5, 1.5, 0.5], "D D2 D D3 D"),
        ("4/4", [1.5, 1, 1.5], "D3 D- D D3"),
        ("4/4", [1, 1.5, 1.5], "D2 D2- D D3"),
        ("4/4", [2.5, 1.5], "D4- D D3"),
        ("4/4", [0.75, 0.75, 0.5, 2], "D3/2D/2- DD D4"),
        ("3/4", [1.5, 1.5], "D3 D- D2"),
        ("6/8", [1, 1, 1], "D2 D- D D2"),
        ("6/8", [2.5, 0.5], "D3- D2 D"),
        ("2/4", [3, 1], "D4- | D2 D2"),
        ("2/4", [1 / 3] * 3 + [2 / 3, 1 / 3], "(3DDD (3:2:2D2 D"),
        ("2/4", [2 / 3] * 3, "(3D2 D2 D2"),
        ("4/4", [1], "D2 z2 z4"),
        ("3/4", [1], "D2 z2 z2"),
        ("6/8", [0.5], "D z z z3"),
    ],
)
def test_values_are_written_so_that_the_beats_show(metre, values, abc):
    tune = written([(62, value) for value in values], metre=metre)
    assert to_abc(tune).decode().splitlines()[-1] == f"{abc} |]"


@pytest.mark.parametrize(
    ("low", "clef"),
    [(43, "bass"), (50, "bass"), (57, "treble"), (67, "treble"), (79, "high treble")],
)
def test_the_clef_suits_the_range(low, clef):
    assert clef_of(written([(low, 1), (low + 12, 1)])) == clef
