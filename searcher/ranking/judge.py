"""A small network that turns an alignment's cues into evidence, in nats.

The evidence is the log of how much likelier the phrase is if it was hummed from that passage than
if it was not. It means the same for scores and recordings, and does not depend on the library.
`python -m tools.fit.judge` makes the weights.
"""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from schemas.melody import Floats
from searcher.ranking.cues import USUAL_FRAMES, Cues

WEIGHTS = Path(__file__).with_name("judge.npz")
DILATIONS = (1, 3)
"""Of the two convolutions, in steps of two frames. Together they see just over a second."""
MISFIT_SHARE = 0.35
MISFIT_NATS, MISFIT_BASE = 16.0, -3.0
"""The evidence of a misfit alone: so many nats for each log below 1, from this base."""

Array = Any
"""NumPy's in a search, and PyTorch's in the fit: `forward` uses only what both can do."""


def judge(cues: Cues) -> Floats:
    """The network's evidence, steadied by the misfit's: together they rank better than either."""
    by_misfit = MISFIT_NATS * extent(len(cues.hum)) * cues.whole[:, 0] + MISFIT_BASE
    return MISFIT_SHARE * by_misfit + (1 - MISFIT_SHARE) * forward(weights(), *cues)


def extent(frames: int) -> float:
    """How much a phrase of so many fine frames can tell, against the usual one."""
    return (1 + frames / USUAL_FRAMES) / 2


@cache
def weights() -> dict[str, Floats]:
    with np.load(WEIGHTS) as stored:
        return dict(stored)


def forward(w: Mapping[str, Array], hum: Array, song: Array, whole: Array) -> Array:
    count, steps = len(song), len(hum) // 2
    hum, song = hum[: 2 * steps].reshape(steps, -1), song[:, : 2 * steps].reshape(count, steps, -1)
    layer = (_times(song, w["song"]) + (hum @ w["hum"] + w["bias"])).clip(min=0)
    summary = whole @ w["whole"] + layer.mean(1) @ w["pool"] + w["whole_bias"]
    for number, gap in enumerate(DILATIONS):
        before, here, after = (_times(layer, tap) for tap in w[f"taps{number}"])
        mixed = before[:, : -2 * gap] + here[:, gap:-gap] + after[:, 2 * gap :] + w[f"bias{number}"]
        layer = layer[:, gap:-gap] + mixed.clip(min=0)
        summary = summary + layer.mean(1) @ w[f"pool{number}"]
    verdict = summary.clip(min=0) @ w["verdict"] + whole @ w["direct"] + w["verdict_bias"]
    return verdict[:, 0] + verdict[:, 1] * (len(hum) * 2 / USUAL_FRAMES)


def _times(layer: Array, matrix: Array) -> Array:
    """One product for all alignments and steps, which is far quicker than one for each."""
    return (layer.reshape(-1, len(matrix)) @ matrix).reshape(len(layer), -1, matrix.shape[1])
