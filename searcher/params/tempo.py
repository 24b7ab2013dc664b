"""The one preference for a song's own tempo. A tempo is frames of the song per frame of the hum."""

from typing import NamedTuple

import numpy as np

from schemas.melody import Bools, Floats


class TempoPrior(NamedTuple):
    slowest: float = 0.45
    fastest: float = 2.2
    """Half to double speed, with a margin."""
    score_spread: float = 1.4
    recording_spread: float = 0.35
    """Octaves by which a hum's tempo strays from the song's. Most people remember a recording's to
    within a tenth, whereas a score's is often arbitrary."""
    tail: float = 2.0
    """The prior is Student's t, and this its power, so that a slow cover is not ruled out."""
    peak: float = 0.7
    """The log of how much higher a recording's prior is at its top, for being narrower."""
    vote: float = 0.5
    """The power of the prior by which a window's vote is multiplied."""
    lookup: float = 2.0
    """A weight for the log prior in the order of a hum's windows, in which starting at an unlikely
    note costs 1."""

    def grid(self, count: int) -> Floats:
        return np.geomspace(self.slowest, self.fastest, count)

    def log_odds(self, tempos: Floats, recorded: Bools | bool) -> Floats:
        """Against the song's own tempo."""
        spread = np.where(recorded, self.recording_spread, self.score_spread)
        return -self.tail * np.log1p(tempo_deviation(tempos) / spread**2)

    def beyond_scores(self, tempos: Floats, recorded: Bools) -> Floats:
        """What the fitted models leave out, since their recordings had their scores' tempos."""
        return recorded * (self.log_odds(tempos, True) - self.log_odds(tempos, False) + self.peak)


def tempo_deviation(tempos: Floats) -> Floats:
    """In squared octaves. The floor is for a degenerate path, which may have any slope."""
    return np.log2(np.maximum(tempos, 0.1)) ** 2
