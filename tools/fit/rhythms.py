"""Count which values start where in a bar: `python -m tools.fit.rhythms`."""

import numpy as np

from schemas.metre import QUARTER
from searcher.transcription import COMMON, LONGEST, MODELS, SIXTEENTH
from tools.bench.transcribe import folk_songs
from tools.fit.folk import weights

PLACES, VALUES = 4 * QUARTER // SIXTEENTH, LONGEST // SIXTEENTH
ANY_SHARE = 0.02
"""Of the odds go to all values, the shorter the more: songs of today are freer than these."""
ANY_OPENING_SHARE = 0.02


def main() -> None:
    songs = folk_songs(held_out=False)
    values, openings = np.zeros((len(COMMON), PLACES, VALUES)), np.zeros((len(COMMON), PLACES))
    for song, weight in zip(songs, weights(songs), strict=True):
        row, places = COMMON.index(song.metre), song.starts % song.metre.bar // SIXTEENTH
        lengths = np.minimum(np.diff(song.starts) // SIXTEENTH, VALUES)
        np.add.at(values[row], (places[:-1], lengths - 1), weight)
        openings[row, places[0]] += weight
    free = 1 / np.arange(1, VALUES + 1) ** 1.5
    free = free * np.where((np.arange(PLACES)[:, None] + np.arange(1, VALUES + 1)) % 2, 0.2, 1)
    free /= free.sum(axis=1, keepdims=True)
    values = (values + free) / (values.sum(axis=2, keepdims=True) + 1)
    openings /= openings.sum(axis=1, keepdims=True)
    np.savez(
        MODELS / "rhythms.npz",
        values=-np.log((1 - ANY_SHARE) * values + ANY_SHARE * free).astype(np.float16),
        openings=-np.log(openings + ANY_OPENING_SHARE / PLACES).astype(np.float16),
    )


if __name__ == "__main__":
    main()
