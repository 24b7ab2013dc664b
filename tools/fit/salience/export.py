"""The salience network as an ONNX graph, and back again."""

import io
import warnings
from pathlib import Path

import onnx
import torch
from torch import Tensor, nn

from indexer.vocal import BANDS, CHANNELS
from tools.fit.salience.network import SalienceNetwork, log_shares


class Probabilities(nn.Module):
    """From (frames, `BANDS`, `CHANNELS`) to probabilities, as (frames, 3, `PITCHES`)."""

    def __init__(self, network: SalienceNetwork) -> None:
        super().__init__()
        self.network = network

    def forward(self, features: Tensor) -> Tensor:
        logits = self.network(features[None])[0]
        shares = log_shares(logits[1:])[..., :-1].exp()
        return torch.cat([logits[:1].sigmoid(), shares]).transpose(0, 1)


def to_onnx(network: SalienceNetwork) -> onnx.ModelProto:
    """The graph, for any number of frames. Its weights keep their names."""
    file = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):  # The newer exporter needs more packages.
        torch.onnx.export(
            Probabilities(network).eval(),
            (torch.zeros(8, len(BANDS), CHANNELS),),
            file,
            input_names=["features"],
            output_names=["salience"],
            dynamic_axes={"features": [0], "salience": [0]},
            opset_version=17,
            do_constant_folding=False,
            dynamo=False,
        )
    return onnx.load_from_string(file.getvalue())


def from_onnx(path: Path) -> SalienceNetwork:
    """The network of a saved graph, to train further."""
    wrapped = Probabilities(SalienceNetwork())
    stored = onnx.load(path).graph.initializer
    wrapped.load_state_dict({w.name: torch.tensor(onnx.numpy_helper.to_array(w)) for w in stored})
    return wrapped.network
