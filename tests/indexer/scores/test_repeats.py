import math

from hypothesis import given, settings, strategies as st

from indexer.scores.limits import MAX_PASSES
from indexer.scores.repeats import Mark, Sign, parse_passes, play_order


def test_passes_are_lists_and_ranges_within_the_limit():
    assert parse_passes("1, 3-5.") == (1, 3, 4, 5)
    assert parse_passes("8-500") == (8, MAX_PASSES)


def test_the_bracket_of_a_first_ending_may_stop_before_its_repeat_sign():
    marks = [Mark(1, Sign.ENDING, (1,)), Mark(2, Sign.ENDING_STOP), Mark(3, Sign.END)]
    assert play_order(marks) == [(0, 1), (1, 3), (0, 1), (3, math.inf)]


PASSES = st.sampled_from([(1,), (2,), (3,), (1, 2), (1, 3), ()])


@settings(max_examples=100)
@given(st.lists(st.builds(Mark, st.integers(0, 8), st.sampled_from(Sign), PASSES), max_size=10))
def test_whatever_the_signs_every_bar_is_played_and_none_too_often(marks):
    spans = play_order(marks)
    for bar in range(10):
        assert 1 <= sum(start <= bar < stop for start, stop in spans) <= 4
    assert all(stop < math.inf for _, stop in spans[:-1])
