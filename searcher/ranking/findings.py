"""Merge what the shards of a collection have found. Only here do probabilities arise.

Evidence does not depend on the library, so songs of different shards compare as they are. Each
shard has grouped its own versions; those that lie in different shards are told by their melodies.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from indexer import versions as grouping
from indexer.index import unpack_notes
from schemas.search import Match, Version
from searcher.ranking.confidence import RIVALS, probabilities


@dataclass(frozen=True, eq=False)
class Find:
    """One song of one shard."""

    evidence: float
    match: Match
    """As yet without a probability."""
    playable: bool
    recorded: bool
    notes: bytes
    """Packed, of the song's first melody."""

    @cached_property
    def outline(self) -> "grouping.Outline":
        return grouping.outline_of(unpack_notes(self.notes))

    @cached_property
    def ids(self) -> set[str]:
        return {self.match.id, *(version.id for version in self.match.versions)}


class Findings(NamedTuple):
    """One shard's best songs, the best first."""

    finds: list[Find]
    songs: int
    """That it could have answered with."""
    shortlisted: bool
    """Whether any of the songs that a benchmark watches has reached the alignment."""


def merge(shards: Sequence[Findings], phrases: int, top: int) -> tuple[Match, ...]:
    """The `top` songs of all the shards, each once, for a hum of so many `phrases`."""
    ranked = [(find, shard) for shard, found in enumerate(shards) for find in found.finds]
    ranked.sort(key=lambda entry: -entry[0].evidence)
    groups: list[dict[int, Find]] = []
    for find, shard in ranked:
        twins = (group for group in groups if shard not in group and _is_of(find, group))
        if (group := next(twins, None)) is not None:
            group[shard] = find
        elif len(groups) < max(top, 1 + RIVALS):
            groups.append({shard: find})
        elif find.evidence < 0:  # No version of a song that fits would fit so badly.
            break
    songs = [list(group.values()) for group in groups]
    evidence = np.array([finds[0].evidence for finds in songs])
    chances = probabilities(evidence, sum(found.songs for found in shards), phrases).tolist()
    return tuple(map(_match, songs[:top], chances))


def _is_of(find: Find, group: dict[int, Find]) -> bool:
    best = next(iter(group.values()))
    if find.ids & best.ids:
        return True
    if not (len(find.outline.pitch) and len(best.outline.pitch)):
        return False
    recorded = find.recorded or best.recorded
    return grouping.agreement(find.outline, best.outline, recorded=recorded) is not None


def _match(finds: list[Find], probability: float) -> Match:
    """The best of a song's finds, with the others as its versions."""
    best, *others = finds
    if not others:
        return replace(best.match, probability=probability)
    versions = {version.id: version for version in best.match.versions}
    for find in others:
        match = find.match
        placed = find.playable and find.evidence > 0 and match.overlay.melody == 0
        times_s = (match.start_s, match.end_s) if placed else ()
        own = Version(match.id, match.title, match.artist, match.source, *times_s)
        versions = {version.id: version for version in (own, *match.versions)} | versions
    versions.pop(best.match.id, None)
    listed = sorted(versions.values(), key=lambda version: version.start_s is None)
    return replace(best.match, probability=probability, versions=tuple(listed))
