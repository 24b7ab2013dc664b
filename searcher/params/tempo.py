"""The one preference for a song's own tempo. A tempo is frames of the song per frame of the hum."""

from typing import NamedTuple

import numpy as np

from schemas.melody import Bools, Floats


class TempoPrior(NamedTuple):
    slowest: float = 0.45
    fastest: float = 2.2
    """Half to double speed, with a margin."""
    score: float = 0.5
    recording: float = 1.5
    """Minus the log odds of a tempo, per squared octave away from the song's own. People remember
    a recording's tempo, whereas a score's is often arbitrary."""
    lookup: float = 2.0
    """The same in the order of a hum's windows, where starting at an unlikely note costs 1."""
    after_reranking: float = 3.0
    """The same for a recording's LLR, since the reranker's synthetic recordings had the tempos of
    their scores."""

    def grid(self, count: int) -> Floats:
        return np.geomspace(self.slowest, self.fastest, count)

    def log_odds(self, tempos: Floats, recorded: Bools) -> Floats:
        return -np.where(recorded, self.recording, self.score) * tempo_deviation(tempos)


def tempo_deviation(tempos: Floats) -> Floats:
    """In squared octaves. The floor is for a degenerate path, which may have any slope."""
    return np.log2(np.maximum(tempos, 0.1)) ** 2
