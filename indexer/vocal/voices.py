"""The method `voices`: a small network, fitted on synthetic mixes, that hears several singers.

`tools.fit.salience` makes the network, and `indexer.vocal.lines` follows the voices through what
it gives.
"""

from functools import cache
from pathlib import Path

import onnxruntime

from indexer.vocal.features import HOP, PITCHES, RATE, spectral_features
from indexer.vocal.lines import follow_lines
from indexer.vocal.salience import Extractor
from indexer.vocal.spectrum import in_phase
from schemas.melody import Floats

MODEL = Path(__file__).with_name("salience.onnx")


def measure(samples: Floats) -> Floats:
    """(frames, 3, `PITCHES`) from (samples, channels) at `RATE`.

    These are the probabilities that a pitch is sung by anyone, that the lead voice has it, and that
    the leading instrument has it.
    """
    return _session(MODEL).run(None, {"features": spectral_features(in_phase(samples))})[0]


@cache
def _session(model: Path) -> onnxruntime.InferenceSession:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    options.enable_mem_pattern = False  # It would be planned anew for each length of block.
    options.log_severity_level = 3  # No warning of the weights that are there for training alone.
    return onnxruntime.InferenceSession(
        model.read_bytes(), options, providers=["CPUExecutionProvider"]
    )


EXTRACTOR = Extractor(RATE, HOP, PITCHES, measure, follow_lines)
