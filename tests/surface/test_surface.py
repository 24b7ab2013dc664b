"""A program that was written against a release keeps working: an addition passes, a removal not."""

from pathlib import Path

import pytest

from tests.surface.describe import REQUIRES, describe


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    return set(describe(tmp_path_factory.mktemp("surface")))


@pytest.fixture(params=sorted(Path(__file__).parent.glob("*.txt")), ids=lambda path: path.stem)
def released(request):
    return set(request.param.read_text().splitlines())


def test_all_that_was_released_is_still_there(released, today):
    assert sorted(fact for fact in released - today if REQUIRES not in fact) == []


def test_nothing_that_was_released_requires_more(released, today):
    demands = (fact for fact in today - released if REQUIRES in fact)
    assert sorted(fact for fact in demands if fact.split(REQUIRES)[0] in released) == []
