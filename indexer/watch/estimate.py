"""How far the reading of a backlog is, by the length of its music, and how long the rest takes."""

from collections.abc import Mapping, Sequence
from itertools import islice

from indexer.ingest import playing_s
from indexer.watch.backlog import FILE_BYTES, is_score_name

SCORE_S_PER_BYTE = 5e-5
"""A megabyte of scores is read in about the time that 50 s of a recording are."""
HEADERS_PER_PORTION = 300
"""Read beyond the portion's own. The other recordings are taken to have the same bit rate."""


class Estimate:
    def __init__(self, now: float) -> None:
        self._began = now
        self._lengths_s: dict[str, float] = {}
        self._done_s = self._portion_s = self._waiting_s = 0.0

    def start_portion(self, portion: Sequence[str], sizes: Mapping[str, int]) -> None:
        """`sizes` are those of all the files that are still to be read, the portion's too."""
        recordings = {path: size for path, size in sizes.items() if not is_score_name(path)}
        unknown = (path for path in recordings if path not in self._lengths_s)
        for path in [*recordings.keys() & portion, *islice(unknown, HEADERS_PER_PORTION)]:
            self._lengths_s[path] = playing_s(path, sizes[path])
        known = recordings.keys() & self._lengths_s.keys()
        s_per_byte = sum(map(self._lengths_s.__getitem__, known)) / (
            sum(sizes[p] for p in known) or 1
        )

        def length_s(path: str) -> float:
            if path in recordings:
                return self._lengths_s.get(path, s_per_byte * sizes[path])
            return SCORE_S_PER_BYTE * (sizes[path] + FILE_BYTES)

        self._done_s += self._portion_s
        self._portion_s = sum(map(length_s, portion))
        self._waiting_s = sum(map(length_s, sizes.keys() - portion))

    def at(self, portion_share: float, now: float) -> tuple[float, int | None]:
        """The share that is done, and the seconds left, which are unknown until something is."""
        done_s = self._done_s + portion_share * self._portion_s
        total_s = self._done_s + self._portion_s + self._waiting_s
        if not done_s:
            return 0.0, None
        return round(done_s / total_s, 3), round((now - self._began) * (total_s / done_s - 1))
