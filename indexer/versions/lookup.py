"""Find the few lines that may be versions of a line: those that share its rarest shingles."""

import numpy as np

from indexer.index import Index, Ragged, unpack
from schemas.melody import Bools, Ints

COMMON = 0.1
"""A shingle that this share of all lines hold counts for little."""
LEAST_SHARED = 3
"""Shingles. Any two tunes share one or two."""
USUAL_SHINGLES = 30
"""Added to a line's number of them, so that a very short line is not favoured without end."""
KEYS_AT_ONCE = 1 << 22


class Lookup:
    """Among the rows of `index` that are `usable`, for those that will be `asked` about."""

    def __init__(self, index: Index, usable: Bools, asked: Bools) -> None:
        self._holders = _holders(index.postings, usable)
        self._lines = np.count_nonzero(usable)
        rows = self._holders.values
        self._sizes = np.bincount(rows, minlength=len(usable))
        places = np.flatnonzero(asked[rows])
        places = places[np.argsort(rows[places], kind="stable")]
        codes = np.searchsorted(self._holders.bounds, places, side="right") - 1
        self._codes = Ragged(codes, np.append(0, np.cumsum(self._sizes * asked)))

    def candidates(self, row: int, budget: int) -> Ints:
        """Likeliest first, and `row` among them. No more than `budget` entries are read."""
        codes = self._codes.row(row)
        codes = codes[np.argsort(self._holders.lengths(codes), kind="stable")]
        counts = self._holders.lengths(codes)
        affordable = np.cumsum(counts) <= budget
        codes, counts = codes[affordable], counts[affordable]
        if len(codes) == 0:
            return codes
        # Each hit is a row and the number of a shingle in one integer, which sorts quickest.
        shingles = np.repeat(np.arange(len(codes)), counts)
        starts = self._holders.bounds[codes] - (np.cumsum(counts) - counts)
        rows = self._holders.values[starts[shingles] + np.arange(len(shingles))]
        hits = np.sort(rows.astype(np.int64) << 32 | shingles)
        rows, shingles = hits >> 32, hits & 0xFFFFFFFF

        firsts = np.flatnonzero(np.diff(rows, prepend=-1))
        rarity = np.log1p(COMMON * self._lines / counts)
        votes = np.add.reduceat(rarity[shingles], firsts)
        enough = np.diff(firsts, append=len(rows)) >= min(LEAST_SHARED, len(codes))
        rows, votes = rows[firsts[enough]], votes[enough]
        return rows[np.argsort(-votes / np.sqrt(self._sizes[rows] + USUAL_SHINGLES), kind="stable")]


def _holders(postings: Ragged, usable: Bools) -> Ragged:
    """Per shingle code, the usable rows that hold it, each once."""
    parts = np.array_split(postings.values, len(postings.values) // KEYS_AT_ONCE + 1)
    rows = np.concatenate([unpack(keys)[0].astype(np.int32) for keys in parts])
    kept = np.ones(len(rows) + 1, bool)
    kept[1:-1] = rows[1:] != rows[:-1]
    kept[postings.bounds] = True
    places = np.flatnonzero(kept[:-1] & usable[rows])
    return Ragged(rows[places], np.searchsorted(places, postings.bounds))
