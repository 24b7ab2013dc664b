"""Count which interval follows which, on each degree: `python -m tools.fit.intervals`."""

import numpy as np

from schemas.melody import Floats
from searcher.transcription import MODELS
from tools.bench.transcribe import folk_songs
from tools.fit.folk import FIT, LA, do_of, weights

INTERVALS = np.arange(-12, 13)
BELIEF = 30.0
"""Notes' worth of weight that a count with less context has against one with more."""
ANY_SHARE = 0.05
"""Of the odds go by the degree and the size of a leap alone: not every tune is a folk song."""
CHINESE_WEIGHT = 2.0
"""The only part of the collection from outside Europe."""


def main() -> None:
    songs = folk_songs(held_out=False)
    moves, openings = np.zeros((2, 25, 12, 25)), np.ones((2, 12))
    for song, weight in zip(songs, weights(songs), strict=True):
        degrees = (song.pitches - do_of(song)) % 12
        minor, weight = int(degrees[-1] == LA), weight * CHINESE_WEIGHT ** (song.book == "han")
        openings[minor, degrees[0]] += weight
        last = 0
        for degree, interval in zip(degrees, np.diff(song.pitches).clip(-12, 12), strict=False):
            moves[minor, last + 12, degree, interval + 12] += weight
            last = interval or last
    free = _shares(np.exp(FIT[(np.arange(12)[:, None] + INTERVALS) % 12] - 0.3 * np.abs(INTERVALS)))
    by_degree = _shares(moves.sum(axis=1, keepdims=True) + BELIEF * free)
    odds = (1 - ANY_SHARE) * _shares(moves + BELIEF * by_degree) + ANY_SHARE * free
    np.savez_compressed(
        MODELS / "intervals.npz",
        moves=-np.log(odds).round(1).astype(np.float16),
        openings=-np.log(openings / openings.sum()).astype(np.float16),
    )


def _shares(counts: Floats) -> Floats:
    return counts / counts.sum(axis=-1, keepdims=True)


if __name__ == "__main__":
    main()
