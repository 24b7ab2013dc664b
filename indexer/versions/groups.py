"""Make groups from links and from an admin's rulings. Nothing is kept from the groups before."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from indexer.versions.compare import Link

ELSEWHERE = 0.25
"""Two covers lie in different parts of a song if they share no more than this of the smaller."""


class Ruling(NamedTuple):
    song: str
    other: str
    same: bool


def group_songs(
    songs: Sequence[str], links: Iterable[Link], rulings: Sequence[Ruling] = ()
) -> dict[str, str]:
    """For each song that has versions, the one of them that comes first in `songs`.

    Rulings are followed from the last to the first, then links from the strongest down. Whatever
    contradicts what was followed before it is passed over, as is what names a song that has gone.
    """
    places = {song: place for place, song in enumerate(songs)}
    present = [link for link in links if link.song in places and link.other in places]
    strongest = sorted(_without_medleys(present), key=lambda link: (-link.strength, link))
    sets = _DisjointSets()
    for song, other, same in reversed(rulings):
        if song in places and other in places:
            (sets.join if same else sets.keep_apart)(song, other)
    for link in strongest:
        sets.join(link.song, link.other)
    groups: dict[str, str] = {}
    for members in sets.groups():
        groups |= dict.fromkeys(members, min(members, key=places.__getitem__))
    return groups


def _without_medleys(links: list[Link]) -> list[Link]:
    """A song that is one tune here and another there is a version of neither."""
    covers = defaultdict(set)
    for link in links:
        covers[link.song].add(link.cover)
        covers[link.other].add(link.other_cover)

    def is_one_of_several(song: str, cover: int) -> bool:
        return any(_lie_apart(cover, another) for another in covers[song])

    return [
        link
        for link in links
        if not is_one_of_several(link.song, link.cover)
        and not is_one_of_several(link.other, link.other_cover)
    ]


def _lie_apart(cover: int, other: int) -> bool:
    return (cover & other).bit_count() <= ELSEWHERE * min(cover.bit_count(), other.bit_count())


class _Group:
    def __init__(self, song: str) -> None:
        self.members = {song}
        self.barred: set[str] = set()


class _DisjointSets:
    """Disjoint sets, some of which must never be joined."""

    def __init__(self) -> None:
        self._groups: dict[str, _Group] = {}

    def join(self, song: str, other: str) -> None:
        small, large = sorted(map(self._group_of, (song, other)), key=lambda g: len(g.members))
        if small is not large and small.barred.isdisjoint(large.members):
            large.members |= small.members
            large.barred |= small.barred
            self._groups |= dict.fromkeys(small.members, large)

    def keep_apart(self, song: str, other: str) -> None:
        if self._group_of(song) is not self._group_of(other):
            self._group_of(song).barred.add(other)
            self._group_of(other).barred.add(song)

    def groups(self) -> list[set[str]]:
        return [group.members for group in set(self._groups.values()) if len(group.members) > 1]

    def _group_of(self, song: str) -> _Group:
        return self._groups.setdefault(song, _Group(song))
