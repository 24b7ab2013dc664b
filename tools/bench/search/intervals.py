"""Estimates with 95% intervals, which take the queries to be independent."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

LEVEL = 0.95


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float
    count: int

    def __str__(self) -> str:
        return f"{self.value:.3f} ({self.low:.3f} to {self.high:.3f})"


def share(flags: Sequence[bool]) -> Estimate:
    """The share that is true, with Wilson's interval."""
    test = stats.binomtest(sum(flags), len(flags))
    low, high = test.proportion_ci(LEVEL, method="wilson")
    return Estimate(float(test.statistic), float(low), float(high), len(flags))


def mean(values: Sequence[float], *, bounds: tuple[float, float]) -> Estimate:
    """The mean of values that lie within `bounds`, with Student's interval.

    Equal values show no spread. The interval then reaches as far as the share of other values
    that so many draws could have missed.
    """
    count, value = len(values), float(np.mean(values))
    if np.ptp(values) == 0:
        unseen = 1 - ((1 - LEVEL) / 2) ** (1 / count)
        low, high = (value + unseen * (bound - value) for bound in bounds)
    else:
        low, high = np.clip(stats.t.interval(LEVEL, count - 1, value, stats.sem(values)), *bounds)
    return Estimate(value, float(low), float(high), count)


def sign_test(gained: int, lost: int) -> float:
    """The chance of a split as uneven if neither side were better: McNemar's exact test."""
    return float(stats.binomtest(gained, gained + lost).pvalue) if gained + lost else 1.0
