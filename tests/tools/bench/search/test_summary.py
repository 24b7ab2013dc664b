import pytest

from tools.bench.search.intervals import mean, share, sign_test
from tools.bench.search.outcome import Outcome
from tools.bench.search.summary import summarise


def test_intervals_agree_with_the_textbook():
    wilson = share([True] * 8 + [False] * 2)
    assert (wilson.value, wilson.low, wilson.high) == pytest.approx((0.8, 0.490, 0.943), abs=1e-3)
    student = mean([0.4, 0.5, 0.6], bounds=(0, 1))
    assert (student.low, student.high) == pytest.approx((0.252, 0.748), abs=1e-3)
    assert sign_test(8, 0) == pytest.approx(2 / 2**8)
    assert sign_test(0, 0) == 1


def test_a_perfect_small_run_is_not_certain():
    estimate = mean([1.0] * 10, bounds=(0, 1))
    assert (estimate.low, estimate.high) == pytest.approx((0.692, 1), abs=1e-3)


def test_a_failed_query_is_a_miss_and_has_no_time():
    summary = summarise(
        [
            Outcome(
                "s", "a", "x", 1, confident=True, pyin_ms=400, stage_ms={"pitch": 4, "rank": 6}
            ),
            Outcome(
                "s", "b", "x", 2, "alignment", confident=True, stage_ms={"pitch": 8, "rank": 12}
            ),
            Outcome("s", "c", "x", 10, "alignment", stage_ms={"pitch": 12, "rank": 18}),
            Outcome("s", "d", "x", None, "query", error="silence"),
        ]
    )
    assert [summary.top[top].value for top in (1, 5, 10)] == [0.25, 0.5, 0.75]
    assert summary.mrr.value == pytest.approx((1 + 0.5 + 0.1) / 4)
    assert summary.lost_at == {"library": 0, "query": 1, "shortlist": 0, "alignment": 2}
    assert (summary.confident_when_right.value, summary.confident_when_right.count) == (1, 1)
    assert summary.confident_when_absent is None
    assert (summary.stages["total"].median_ms, summary.stages["total"].p95_ms) == (20, 29)
    assert summary.stages["matching"].median_ms == 12
    assert summary.pyin_ratio == 40
    assert (summary.stages["total"].mean_ms, summary.pyin_mean_ratio) == (20, 20)
