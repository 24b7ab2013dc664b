"""Teach a copy of a library some hums, and search the rest before and after."""

import random
import shutil
import tempfile
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from tqdm import tqdm

from indexer import Library
from indexer.files import Upload
from schemas.errors import InputError, NoTuneError
from searcher import Searcher
from tools.bench.search import Truth, is_among, read_queries, sample_queries


class Hum(NamedTuple):
    path: Path
    singer: str
    song: frozenset[str]
    """The ids of its right answers."""


class Answer(NamedTuple):
    right: bool
    confident: bool


def read_hums(listing: Path, library: Path, count: int | None, seed: int) -> list[Hum]:
    """The queries whose songs the library holds."""
    queries = sample_queries(read_queries(listing), count, seed)
    truth = Truth(Library(library).songs())
    by_folder = len({query.path.parent for query in queries}) > 1
    return [
        Hum(query.path, _singer(query.path, by_folder), ids)
        for query in queries
        if (ids := truth.ids(query.songs))
    ]


def run_trial(hums: list[Hum], library: Path, seed: int) -> tuple[int, dict[str, dict[str, int]]]:
    """How many hums were taught, and the counts for the `taught` songs and for the `other` ones."""
    teachers = {}
    pairs: dict[str, list[list[Answer]]] = {"taught": [], "other": []}
    with tempfile.TemporaryDirectory() as scratch:
        copy = Library(shutil.copytree(library, Path(scratch, "library")))
        for lesson in tqdm(_lessons(hums, seed), unit="hum", disable=None, leave=False):
            with suppress(InputError):  # The page would refuse it too.
                copy.teach(min(lesson.song), Upload(lesson.path.name, lesson.path.read_bytes()))
                teachers[lesson.song] = lesson.singer
        searchers = Searcher(library), Searcher(copy)
        for hum in tqdm(hums, unit="query", disable=None, leave=False):
            if teachers.get(hum.song) != hum.singer:
                answers = [_answer(searcher, hum) for searcher in searchers]
                pairs["taught" if hum.song in teachers else "other"].append(answers)
    return len(teachers), {name: _counts(group) for name, group in pairs.items()}


def _singer(path: Path, by_folder: bool) -> str:
    return str(path.parent) if by_folder else path.name.partition("_")[0]


def _lessons(hums: list[Hum], seed: int) -> list[Hum]:
    """One hum, good or bad, for every second song that more than one person sang."""
    by_song = defaultdict(list)
    for hum in hums:
        by_song[hum.song].append(hum)
    shared = [sung for sung in by_song.values() if len({hum.singer for hum in sung}) > 1]
    chance = random.Random(seed)
    chance.shuffle(shared)
    return [chance.choice(sung) for sung in shared[::2]]


def _answer(searcher: Searcher, hum: Hum) -> Answer:
    with suppress(NoTuneError):
        result = searcher.search(hum.path, top=1)
        return Answer(any(is_among(match, hum.song) for match in result.matches), result.confident)
    return Answer(False, False)


def _counts(pairs: list[list[Answer]]) -> dict[str, int]:
    counts = {"queries": len(pairs)}
    kinds = {
        "top1": [Answer(True, True), Answer(True, False)],
        "confident_right": [Answer(True, True)],
        "confident_wrong": [Answer(False, True)],
    }
    for name, kind in kinds.items():
        counts[f"{name}_before"] = sum(before in kind for before, _ in pairs)
        counts[f"{name}_after"] = sum(after in kind for _, after in pairs)
    counts["gained"] = sum(after.right > before.right for before, after in pairs)
    counts["lost"] = sum(after.right < before.right for before, after in pairs)
    return counts
