"""The network of `searcher/transcription/network.py`, in the form that PyTorch can fit."""

from collections.abc import Callable, Sequence

import numpy as np
import torch
from tqdm import trange

from schemas.melody import Floats

LEARNING_RATE = 6e-3
WEIGHT_DECAY = 0.05


class Network(torch.nn.Module):
    def __init__(self, features: int, outputs: int, *, width: int, depth: int) -> None:
        super().__init__()
        self.entry = torch.nn.Linear(features, width)
        self.layers = torch.nn.ModuleList(
            torch.nn.Conv1d(width, width, 3, padding="same", dilation=2**layer)
            for layer in range(depth)
        )
        self.exit = torch.nn.Linear(width, outputs)

    def forward(self, features: torch.Tensor, present: torch.Tensor) -> torch.Tensor:
        """`present` is (batch, steps), and false for the padding after a short sequence."""
        hidden = self.entry(features).relu().transpose(1, 2) * present[:, None]
        for layer in self.layers:
            hidden = hidden + layer(hidden).relu() * present[:, None]
        return self.exit(hidden.transpose(1, 2))

    def sums(self, sequences: Sequence[Floats]) -> torch.Tensor:
        """(sequences, outputs), summed over the steps of each. No step may be all zeros."""
        rows = [torch.from_numpy(sequence) for sequence in sequences]
        padded = torch.nn.utils.rnn.pad_sequence(rows, batch_first=True).float()
        present = padded.any(dim=2)
        return (self(padded, present) * present[..., None]).sum(dim=1)

    def fit(self, loss_of_a_batch: Callable[[], torch.Tensor], steps: int) -> None:
        optimiser = torch.optim.AdamW(self.parameters(), weight_decay=WEIGHT_DECAY)
        schedule = torch.optim.lr_scheduler.OneCycleLR(
            optimiser, LEARNING_RATE, steps, pct_start=0.1
        )
        for _ in trange(steps, unit="batch", disable=None, leave=False):
            optimiser.zero_grad()
            loss_of_a_batch().backward()
            torch.nn.utils.clip_grad_norm_(self.parameters(), 1.0)
            optimiser.step()
            schedule.step()

    def weights(self) -> dict[str, Floats]:
        """As `searcher.transcription.network.run` takes them."""
        weights = {
            "entry": self.entry.weight.T,
            "entry_bias": self.entry.bias,
            "layers": torch.stack([layer.weight.permute(2, 1, 0) for layer in self.layers]),
            "biases": torch.stack([layer.bias for layer in self.layers]),
            "exit": self.exit.weight.T,
            "exit_bias": self.exit.bias,
        }
        return {name: value.detach().half().numpy() for name, value in weights.items()}


def seeded(seed: int) -> np.random.Generator:
    """Make PyTorch repeat itself, and get NumPy's generator for the same seed."""
    torch.manual_seed(seed)
    torch.set_num_threads(1)
    return np.random.default_rng(seed)
