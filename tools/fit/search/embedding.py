"""Fit the windows' embedding, by contrastive learning.

A hum's window learns to lie nearer to its own passage than to the windows of other songs in the
same partition.
"""

import math
import zlib
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import click
import numpy as np
import torch
from tqdm import tqdm

from indexer.index import CHANNELS, DIMENSIONS, FEATURES, FLAGS, WEIGHTS, project
from tools.fit.fitter import Model, Run
from tools.fit.search.hums import described, held_out, real_voices
from tools.fit.search.library import training_library
from tools.fit.search.windows import Pairs, aligned, imitated, pairs_of

PATH = WEIGHTS
RIVALS, NEAREST = 30_000, 10
"""For the report: a window is found if it is among so many nearest of so many others."""
PARTITIONS = "scores, short", "scores, long", "recordings, short", "recordings, long"


@dataclass(frozen=True)
class Settings:
    variations: dict[str, int] = field(
        default_factory=lambda: {"mir-qbsh": 3, "ioacas": 10, "mir-1k": 10}
    )
    """Of each real phrase."""
    imitations: int = 2
    imitated_variations: int = 3
    """Synthetic hums of each score, and the variations of each."""
    widths: tuple[int, int] = 256, 96
    steps: int = 7000
    batch: int = 1024
    learning_rate: float = 0.004
    weight_decay: float = 0.1
    noise: float = 0.15
    """Added to a hum's features while fitting, which helps with unseen singers."""


def fit(run: Run, settings: Settings) -> Model:
    random, (library, index) = np.random.default_rng(run.seed), training_library(run)
    voices = [voice for corpus in settings.variations for voice in real_voices(run, corpus)]
    phrases = [
        sung
        for voice in tqdm(voices, "aligning")
        for sung in list(aligned(voice, library, index)) * settings.variations[voice.corpus]
    ]
    for song in tqdm(list(library.scores) * settings.imitations, "imitating"):
        phrases += [imitated(song, library, random)] * settings.imitated_variations
    pairs = [found for sung in phrases for found in pairs_of(sung, library, random)]
    seen = [one for one in pairs if not (run.hold_out and any(held_out(one.singer, one.song)))]
    weights = train(seen, settings, run.seed)
    if run.hold_out:
        unseen = [one for one in pairs if one.singer and all(held_out(one.singer, one.song))]
        report(weights, unseen, [one for one in pairs if not one.singer])
    return Model(weights, [*library.described(), *described(voices)])


def train(pairs: list[Pairs], settings: Settings, seed: int) -> dict[str, np.ndarray]:
    torch.manual_seed(seed)
    torch.set_num_threads(1)
    hums, songs, owners = map(torch.from_numpy, _joined(pairs))
    partitions = [torch.nonzero(_partition(songs) == n)[:, 0] for n in _partition(songs).unique()]

    (first, second), size = settings.widths, settings.batch
    shapes = {"first": (FEATURES, first), "first_bias": (first,), "second": (first, second)}
    shapes |= {"second_bias": (second,), "last": (second, DIMENSIONS)}
    shapes |= {"shortcut": (first, DIMENSIONS)}
    weights = {name: torch.randn(shape) / math.sqrt(shape[0]) for name, shape in shapes.items()}
    parameters = [value.requires_grad_() for value in weights.values()]
    optimiser = torch.optim.AdamW(parameters, weight_decay=settings.weight_decay)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, settings.learning_rate, settings.steps, pct_start=0.05
    )
    for step in (bar := tqdm(range(settings.steps), "fitting")):
        partition = partitions[step % len(partitions)]
        batch = partition[torch.randint(len(partition), (size,))]
        noise = settings.noise * torch.randn(size, FEATURES - FLAGS)
        sung = project(weights, hums[batch] + torch.nn.functional.pad(noise, (0, FLAGS)))
        played = project(weights, songs[batch].float())
        # Minus half the squared distance, but for a term that is the same for every song.
        logits = torch.addmm((played**2).sum(1) / -2, sung, played.T)
        twins = (owners[batch, None] == owners[batch]).fill_diagonal_(False)
        loss = torch.nn.functional.cross_entropy(
            logits.masked_fill_(twins, -1e4), torch.arange(size)
        )
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
        bar.set_postfix_str(f"loss {loss.item():.2f}", refresh=False)
    return {name: value.detach().numpy() for name, value in weights.items()}


def report(weights: dict[str, np.ndarray], unseen: list[Pairs], others: list[Pairs]) -> None:
    """How often a real hum's window finds its own, by mean pitches and lengths, and as learned."""
    hums, songs, owners = _joined(unseen)
    _, rivals, rival_owners = _joined(others)
    for number, name in enumerate(PARTITIONS):
        own, other = (
            _partition(songs) == number,
            np.flatnonzero(_partition(rivals) == number)[:RIVALS],
        )
        strangers, shares = owners[own, None] != rival_owners[other], []
        for embed in (_plain, partial(project, weights)):
            sung, played, rest = (
                embed(x.astype("f4")) for x in (hums[own], songs[own], rivals[other])
            )
            right = (sung * played - played**2 / 2).sum(1, keepdims=True)
            nearer = (sung @ rest.T - (rest**2).sum(1) / 2 > right) & strangers
            shares.append(np.mean(nearer.sum(1) < NEAREST))
        click.echo(f"{name}: {own.sum()} windows, plain {shares[0]:.3f}, learned {shares[1]:.3f}")


def _plain(rows: np.ndarray) -> np.ndarray:
    """Each part's pitch and note length, weighed about as a format 1 library does."""
    parts = rows[:, :-FLAGS].reshape(len(rows), -1, CHANNELS)
    return np.hstack([3 * parts[:, :, 0], parts[:, :, -1]])


def _joined(pairs: list[Pairs]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The hums' windows, the songs', and a number for the song of each."""
    owners = [zlib.crc32(found.song.encode()) for found in pairs]
    return (
        np.concatenate([found.hums for found in pairs]),
        np.concatenate([found.songs for found in pairs]),
        np.repeat(owners, [len(found.hums) for found in pairs]),
    )


def _partition(songs: Any) -> Any:
    return songs[:, -3] + 2 * songs[:, -2]
