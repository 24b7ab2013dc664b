"""The salience network as an ONNX graph, and back again."""

import warnings
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace

import onnx
import torch
from onnxruntime import quantization
from torch import Tensor, nn

from tools.fit.salience.network import SalienceNetwork, log_shares

QUANTISED = ["Conv", "Add", "Relu", "MaxPool", "Transpose", "Reshape", "Concat", "Pad", "Slice"]
KEPT = "trained."
"""The prefix of the weights as they were trained."""


class Probabilities(nn.Module):
    """From (frames, `BANDS`, `CHANNELS`) to probabilities, as (frames, 3, `PITCHES`)."""

    def __init__(self, network: SalienceNetwork) -> None:
        super().__init__()
        self.network = network

    def forward(self, features: Tensor) -> Tensor:
        logits = self.network(features[None])[0]
        shares = log_shares(logits[1:])[..., :-1].exp()
        return torch.cat([logits[:1].sigmoid(), shares]).transpose(0, 1)


def to_onnx(network: SalienceNetwork, examples: Tensor) -> onnx.ModelProto:
    """The graph in 8 bits, which runs in 0.6 of the time, scaled to suit some mixes' features.

    The weights go along in half precision, unused, so that the training can go on from them.
    """
    with TemporaryDirectory() as folder:
        path = Path(folder, "graph.onnx")
        with warnings.catch_warnings(action="ignore"):  # The newer exporter needs more packages.
            torch.onnx.export(
                Probabilities(network).eval(),
                (examples[0],),
                path,
                input_names=["features"],
                output_names=["salience"],
                dynamic_axes={"features": [0], "salience": [0]},
                opset_version=17,
                dynamo=False,
            )
        quantization.quant_pre_process(path, path, skip_symbolic_shape=True)
        inputs = ({"features": features} for features in examples.numpy())
        quantization.quantize_static(
            path,
            path,
            SimpleNamespace(get_next=lambda: next(inputs, None)),
            quant_format=quantization.QuantFormat.QOperator,
            op_types_to_quantize=QUANTISED,
            nodes_to_exclude=[n.name for n in onnx.load(path).graph.node if "logits" in n.name],
            activation_type=quantization.QuantType.QUInt8,
            per_channel=True,
            reduce_range=True,  # Without this, sums overflow on processors that lack VNNI.
        )
        model = onnx.load(path)
    model.graph.initializer.extend(
        onnx.numpy_helper.from_array(weights.half().numpy(), KEPT + name)
        for name, weights in network.state_dict().items()
    )
    return model


def from_onnx(path: Path) -> SalienceNetwork:
    """The network of a saved graph, to train further."""
    network = SalienceNetwork()
    stored = {w.name: onnx.numpy_helper.to_array(w) for w in onnx.load(path).graph.initializer}
    network.load_state_dict({n: torch.tensor(stored[KEPT + n]) for n in network.state_dict()})
    return network
