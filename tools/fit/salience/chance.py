"""Random choices among things that NumPy would turn into arrays."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

from numpy.random import Generator

Item = TypeVar("Item")


def pick(rng: Generator, items: Sequence[Item]) -> Item:
    return items[int(rng.integers(len(items)))]


def draw(rng: Generator, weights: Mapping[Item, float]) -> Item:
    total = sum(weights.values())
    return list(weights)[rng.choice(len(weights), p=[each / total for each in weights.values()])]
