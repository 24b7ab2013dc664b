"""Judge groups by the names of their files, which the grouping itself never sees."""

import re
import unicodedata
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from rapidfuzz import fuzz
from scipy.cluster.hierarchy import DisjointSet

ALIKE = 80
"""Percent of the shorter title that another must hold to name the same song."""


class Name(NamedTuple):
    artist: str
    title: str

    @classmethod
    def of(cls, source: str) -> "Name":
        """From `Artist/Title.mid`, or `Artist/Title.2.mid` for a further version."""
        path = Path(source)
        return cls(_letters(path.parent.name), _letters(re.sub(r"\.\d+$", "", path.stem)))

    @property
    def half(self) -> int:
        """1 or 2, the same for all of an artist's songs."""
        return 1 + zlib.crc32(self.artist.encode()) % 2


@dataclass(frozen=True)
class Tally:
    versions: int
    """Songs that share their artist and title with another."""
    versions_grouped: int
    """Those in one group with such another."""
    pairs: int
    pairs_grouped: int
    groups: int
    mixed: list[list[str]]
    """The songs of each group that holds unlike titles, other than on copies."""


def tally(
    names: Mapping[str, Name],
    groups: Mapping[str, str],
    tunes: Mapping[str, bytes],
    half: int | None = None,
) -> Tally:
    """All are by song id. Songs whose `tunes` are equal are copies, whatever they are called.

    A group belongs to the half of the song that it is named after.
    """
    counted = {song: name for song, name in names.items() if half in (None, name.half)}
    namesakes = Counter(counted.values())
    together = Counter((name, groups[song]) for song, name in counted.items() if song in groups)
    members = defaultdict(list)
    for song, group in groups.items():
        if group in counted:
            members[group].append(song)
    return Tally(
        versions=_in_company(namesakes.values()),
        versions_grouped=_in_company(together.values()),
        pairs=_pairs(namesakes.values()),
        pairs_grouped=_pairs(together.values()),
        groups=len(members),
        mixed=[songs for songs in members.values() if _is_mixed(songs, names, tunes)],
    )


def _in_company(sizes: Iterable[int]) -> int:
    return sum(size for size in sizes if size > 1)


def _pairs(sizes: Iterable[int]) -> int:
    return sum(size * (size - 1) // 2 for size in sizes)


def _is_mixed(songs: list[str], names: Mapping[str, Name], tunes: Mapping[str, bytes]) -> bool:
    same = DisjointSet(songs)
    for place, song in enumerate(songs):
        for other in songs[:place]:
            alike = fuzz.partial_ratio(names[song].title, names[other].title) >= ALIKE
            if alike or tunes[song] == tunes[other]:
                same.merge(song, other)
    return same.n_subsets > 1


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))
