"""The salience network: convolutions over time and pitch, so that a transposition is a shift.

It looks at each partial, stacks the partials of each pitch (Bittner et al., 2017), and then works
a semitone at a time, with about a second of context and a view of all the other pitches.
"""

import torch
from torch import Tensor, nn
from torch.nn import functional

from indexer.vocal import BANDS, BINS_PER_SEMITONE, CHANNELS, PITCHES

HARMONICS = (0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9, 10, 12)
"""Those in between tell a pitch from the octave above it."""
SHIFTS = [round(12 * BINS_PER_SEMITONE * torch.tensor(h).log2().item()) for h in HARMONICS]
PADDING = -SHIFTS[0], SHIFTS[-1] + len(PITCHES) - len(BANDS)
SEMITONES = len(PITCHES) // BINS_PER_SEMITONE
PARTIAL, FINE, WIDE, NARROW = 8, 32, 64, 16
"""Channels for each partial, for each pitch, for each semitone, and between those."""


class SalienceNetwork(nn.Module):
    """From (batch, frames, `BANDS`, `CHANNELS`) to logits, as (batch, 3, frames, `PITCHES`).

    The three are: any voice, the lead voice and the leading instrument. A pitch of the first stands
    alone. Those of the others compete with one another, and with a logit of 0 for no pitch.
    """

    def __init__(self) -> None:
        super().__init__()
        self.partials = nn.Conv2d(CHANNELS, 24, 3, padding=1)
        self.band_bias = nn.Parameter(torch.zeros(24, 1, len(BANDS)))
        self.peaks = nn.Conv2d(24, PARTIAL, 3, padding=1)
        self.harmonics = Pointwise(len(SHIFTS) * PARTIAL, FINE)
        self.fold = nn.Conv2d(FINE, WIDE, 3, stride=(1, BINS_PER_SEMITONE), padding=(1, 0))
        self.pitch_bias = nn.Parameter(torch.zeros(WIDE, 1, SEMITONES))
        self.blocks = nn.Sequential(
            Context(1), Intervals(), Context(2), Summary(), Context(4), Intervals(), Context(1)
        )
        self.unfold = Pointwise(WIDE, BINS_PER_SEMITONE * NARROW)
        self.skip = Pointwise(FINE, NARROW)
        self.logits = nn.Conv2d(NARROW, 3, (1, 3), padding=(0, 1))
        for layer in (self.partials, self.peaks, self.harmonics, self.fold):
            nn.init.kaiming_normal_(layer.weight, a=0.5)
        nn.init.constant_(self.logits.bias, -4.5)

    def forward(self, features: Tensor) -> Tensor:
        partials = (self.partials(features.permute(0, 3, 1, 2)) + self.band_bias).relu_()
        stack = HarmonicStack.apply if self.training else stack_harmonics
        fine = self.harmonics(stack(self.peaks(partials))).relu()
        wide = self.blocks(self.fold(fine) + self.pitch_bias)
        unfolded = self.unfold(wide).permute(0, 2, 3, 1)
        unfolded = unfolded.reshape(len(features), -1, len(PITCHES), NARROW).permute(0, 3, 1, 2)
        return self.logits((unfolded + self.skip(fine)).relu_())


class Pointwise(nn.Conv2d):
    """A convolution over one cell. As a matrix product it trains twice as fast."""

    def __init__(self, before: int, after: int) -> None:
        super().__init__(before, after, 1)

    def forward(self, cells: Tensor) -> Tensor:
        if not self.training:
            return super().forward(cells)
        product = functional.linear(cells.permute(0, 2, 3, 1), self.weight.flatten(1), self.bias)
        return product.permute(0, 3, 1, 2)


def stack_harmonics(bands: Tensor) -> Tensor:
    """Give each pitch the channels of the bands in which its harmonics lie."""
    padded = functional.pad(bands, PADDING)
    return torch.cat([padded.narrow(3, PADDING[0] + s, len(PITCHES)) for s in SHIFTS], dim=1)


class HarmonicStack(torch.autograd.Function):
    """`stack_harmonics`, with a way back that is much faster than autograd's own."""

    @staticmethod
    def forward(context: object, bands: Tensor) -> Tensor:
        return stack_harmonics(bands)

    @staticmethod
    def backward(context: object, stacked: Tensor) -> Tensor:
        shape = len(stacked), PARTIAL, stacked.shape[2], len(BANDS) + sum(PADDING)
        padded = torch.empty(shape, memory_format=torch.channels_last).zero_()
        for shift, part in zip(SHIFTS, stacked.split(PARTIAL, dim=1), strict=True):
            padded.narrow(3, PADDING[0] + shift, len(PITCHES)).add_(part)
        return padded.narrow(3, PADDING[0], len(BANDS))


class Context(nn.Module):
    """A residual block that looks `reach` frames back and ahead, and a semitone up and down."""

    def __init__(self, reach: int) -> None:
        super().__init__()
        self.look = nn.Conv2d(WIDE, WIDE // 2, 3, padding=(reach, 1), dilation=(reach, 1))
        self.add = Pointwise(WIDE // 2, WIDE)

    def forward(self, wide: Tensor) -> Tensor:
        return wide + self.add((self._woven(wide) if self.training else self.look(wide)).relu())

    def _woven(self, wide: Tensor) -> Tensor:
        """`look` as a plain convolution of every `reach`th frame, whose way back is much faster."""
        reach = self.look.dilation[0]
        strands = wide.permute(0, 2, 3, 1).unflatten(1, (-1, reach)).transpose(1, 2).flatten(0, 1)
        seen = functional.conv2d(
            strands.permute(0, 3, 1, 2), self.look.weight, self.look.bias, 1, 1
        )
        seen = seen.permute(0, 2, 3, 1).unflatten(0, (-1, reach)).transpose(1, 2).flatten(1, 2)
        return seen.permute(0, 3, 1, 2)


class Intervals(nn.Module):
    """A residual block that looks an octave up and down, where harmonies and rivals are."""

    def __init__(self) -> None:
        super().__init__()
        self.pick = Pointwise(WIDE, 8)
        self.look = nn.Conv2d(8, 24, (1, 25), padding=(0, 12))
        self.add = Pointwise(24, WIDE)

    def forward(self, wide: Tensor) -> Tensor:
        return wide + self.add(self.look(self.pick(wide).relu()).relu_())


class Summary(nn.Module):
    """A residual block that follows the strongest pitches over time, wherever they move."""

    def __init__(self) -> None:
        super().__init__()
        self.pick = Pointwise(WIDE, WIDE)
        self.looks = nn.ModuleList(
            nn.Conv2d(WIDE, WIDE, (3, 1), padding=(reach, 0), dilation=(reach, 1))
            for reach in (1, 3, 9)
        )
        self.add = Pointwise(WIDE, WIDE)

    def forward(self, wide: Tensor) -> Tensor:
        summary = functional.max_pool2d(self.pick(wide), (1, SEMITONES))
        for look in self.looks:
            summary = summary + look(summary).relu_()
        return wide + self.add(summary)


def log_shares(logits: Tensor) -> Tensor:
    """The log-probability of each of the competing pitches, and last that of none."""
    return functional.pad(logits, (0, 1)).log_softmax(dim=-1)
