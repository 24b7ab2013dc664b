"""The reranker: a small network that turns an alignment's features into a log-likelihood ratio.

That is the log of how much likelier the phrase is if it was hummed from that passage than if it was
not. It means the same for scores and recordings, and does not depend on the library.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from indexer.compute import load_weights
from indexer.index import Index
from schemas.melody import Floats
from searcher.alignment import FineAlignments
from searcher.params import RerankParams
from searcher.ranking.features import PHRASE_FRAMES, features_of

WEIGHTS = Path(__file__).with_name("reranker.npz")
DILATIONS = (1, 3)
"""Of the two convolutions, in steps of two frames. Together they see just over a second."""

Array = Any
"""NumPy's in a search, and PyTorch's in the fit: `forward` uses only what both can do."""


def rerank(index: Index, fine: FineAlignments, params: RerankParams) -> Floats:
    """The network's LLR for each alignment, steadied by that of its cost."""
    features = features_of(index, fine)
    slope = params.cost_slope * length_factor(len(features.hum))
    by_cost = slope * features.whole[:, 0] + params.cost_base
    by_network = forward(load_weights(WEIGHTS), *features)
    return params.cost_share * by_cost + (1 - params.cost_share) * by_network


def length_factor(frames: int) -> float:
    """How much a phrase of so many fine frames can tell, against the usual one."""
    return (1 + frames / PHRASE_FRAMES) / 2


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
    return verdict[:, 0] + verdict[:, 1] * (len(hum) * 2 / PHRASE_FRAMES)


def _times(layer: Array, matrix: Array) -> Array:
    """One product for all alignments and steps, which is far quicker than one for each."""
    return (layer.reshape(-1, len(matrix)) @ matrix).reshape(len(layer), -1, matrix.shape[1])
