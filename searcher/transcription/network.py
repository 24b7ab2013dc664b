"""Fitted models: where they are kept, and the one kind of network among them.

A network is a stack of convolutions along a sequence, each three steps wide and each with its
steps twice as far apart as the last, so that a few small layers see far to either side.
"""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np

from indexer.compute import load_weights
from schemas.melody import Floats

MODELS = Path(__file__).with_name("models")
"""Each file is made by the module of its name in `tools/fit/transcription`."""


@cache
def load(name: str) -> Mapping[str, Floats]:
    """The weights are stored in half precision, and used in single."""
    stored = load_weights(MODELS / f"{name}.npz")
    return {key: values.astype(np.float32) for key, values in stored.items()}


def run(weights: Mapping[str, Floats], features: Floats) -> Floats:
    """From (..., steps, features) to (..., steps, outputs)."""
    hidden = np.maximum(features.astype(np.float32) @ weights["entry"] + weights["entry_bias"], 0)
    for layer, (taps, bias) in enumerate(zip(weights["layers"], weights["biases"], strict=True)):
        reach = 2**layer
        total = hidden @ taps[1] + bias
        total[..., reach:, :] += hidden[..., :-reach, :] @ taps[0]
        total[..., :-reach, :] += hidden[..., reach:, :] @ taps[2]
        hidden += np.maximum(total, 0)
    return hidden @ weights["exit"] + weights["exit_bias"]
