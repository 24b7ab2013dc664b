"""Floors on real hums, a few points under the figures in docs/benchmarks.md."""

import csv
from pathlib import Path

import numpy as np
import pytest

from indexer import Library
from searcher import Searcher


def truth(corpus):
    with (corpus / "queries.tsv").open(newline="") as table:
        rows = csv.DictReader(table, delimiter="\t")
        return [(corpus / row["query"], row["song"]) for row in rows]


def recall(library, queries):
    """Top-1 and Top-10."""
    searcher, hits = Searcher(library), []
    for query, song in queries:
        found = [Path(match.source).name for match in searcher.search(query).matches]
        hits.append((song == found[0], song in found))
    return np.mean(hits, axis=0)


@pytest.mark.parametrize(
    ("corpus", "every", "floors"), [("mir-qbsh", 7, (0.93, 0.96)), ("ioacas", 3, (0.85, 0.90))]
)
def test_hums_find_their_scores(data, tmp_path, corpus, every, floors):
    library = Library(tmp_path)
    assert not library.add([data / corpus / "songs", data / "essen"]).failed
    assert (recall(library, truth(data / corpus)[::every]) >= floors).all()


def test_singing_finds_another_singers_recording(data, tmp_path):
    queries = truth(data / "mir-1k")
    library = Library(tmp_path)
    recordings = {data / "mir-1k" / "songs" / song for _, song in queries}
    assert not library.add([*sorted(recordings), data / "essen"]).failed
    assert (recall(library, queries) >= (0.72, 0.84)).all()
