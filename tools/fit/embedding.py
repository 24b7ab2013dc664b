"""Fit the windows' embedding: `python -m tools.fit.embedding DATA`, with the `fit` extra.

A hum's window learns to lie nearer to its own passage than to the windows of other songs on the
same shelf. Raise `EMBEDDING` with new weights.
"""

import math
import tempfile
import zlib
from functools import partial
from pathlib import Path
from typing import Any

import click
import numpy as np
import torch
from tqdm import tqdm

from indexer.index import CHANNELS, DIMENSIONS, FEATURES, FLAGS, WEIGHTS, project
from tools.fit.hums import held_out, real_voices
from tools.fit.library import TrainingLibrary
from tools.fit.windows import Pairs, aligned, imitated, pairs_of

VARIATIONS = {"mir-qbsh": 3, "ioacas": 10, "mir-1k": 10}
"""Of each real phrase."""
IMITATIONS, IMITATED_VARIATIONS = 2, 4
"""Synthetic hums of each score, and the variations of each."""
WIDTHS = 160, 64
STEPS, BATCH = 7000, 1024
LEARNING_RATE, WEIGHT_DECAY = 0.004, 0.1
NOISE = 0.15
"""Added to a hum's features while fitting, which helps with unseen singers."""
RIVALS, NEAREST = 30_000, 10
"""For the report: a window is found if it is among so many nearest of so many others."""
SHELVES = "scores, short", "scores, long", "recordings, short", "recordings, long"


@click.command()
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--seed", default=0, show_default=True)
@click.option("--hold-out", is_flag=True, help="Measure on unseen singers and songs; save nothing.")
def main(data: Path, seed: int, hold_out: bool) -> None:
    random = np.random.default_rng(seed)
    with tempfile.TemporaryDirectory() as folder:
        library = TrainingLibrary(data, Path(folder), random)
        phrases = [
            sung
            for corpus, count in VARIATIONS.items()
            for voice in tqdm(real_voices(data, corpus), corpus)
            for sung in list(aligned(voice, library)) * count
        ]
    for song in tqdm(list(library.scores) * IMITATIONS, "imitating"):
        phrases += [imitated(song, library, random)] * IMITATED_VARIATIONS
    pairs = [found for sung in phrases for found in pairs_of(sung, library, random)]
    if hold_out:
        seen = [one for one in pairs if not any(held_out(one.singer, one.song))]
        unseen = [one for one in pairs if one.singer and all(held_out(one.singer, one.song))]
        report(fit(seen, seed), unseen, [one for one in pairs if not one.singer])
    else:
        np.savez(WEIGHTS, allow_pickle=False, **fit(pairs, seed))


def fit(pairs: list[Pairs], seed: int) -> dict[str, np.ndarray]:
    torch.manual_seed(seed)
    torch.set_num_threads(1)
    hums, songs, owners = map(torch.from_numpy, _joined(pairs))
    shelves = [torch.nonzero(_shelf(songs) == number)[:, 0] for number in range(len(SHELVES))]

    first, second = WIDTHS
    shapes = {"first": (FEATURES, first), "first_bias": (first,), "second": (first, second)}
    shapes |= {"second_bias": (second,), "last": (second, DIMENSIONS)}
    shapes |= {"shortcut": (first, DIMENSIONS)}
    weights = {name: torch.randn(shape) / math.sqrt(shape[0]) for name, shape in shapes.items()}
    parameters = [value.requires_grad_() for value in weights.values()]
    optimiser = torch.optim.AdamW(parameters, weight_decay=WEIGHT_DECAY)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, LEARNING_RATE, STEPS, pct_start=0.05)
    for step in (bar := tqdm(range(STEPS), "fitting")):
        shelf = shelves[step % len(shelves)]
        batch = shelf[torch.randint(len(shelf), (BATCH,))]
        noise = torch.nn.functional.pad(NOISE * torch.randn(BATCH, FEATURES - FLAGS), (0, FLAGS))
        sung, played = project(weights, hums[batch] + noise), project(weights, songs[batch].float())
        # Minus half the squared distance, but for a term that is the same for every song.
        logits = torch.addmm((played**2).sum(1) / -2, sung, played.T)
        twins = (owners[batch, None] == owners[batch]).fill_diagonal_(False)
        loss = torch.nn.functional.cross_entropy(
            logits.masked_fill_(twins, -1e4), torch.arange(BATCH)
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
    for number, name in enumerate(SHELVES):
        own, other = _shelf(songs) == number, np.flatnonzero(_shelf(rivals) == number)[:RIVALS]
        strangers, shares = owners[own, None] != rival_owners[other], []
        for place in (_plain, partial(project, weights)):
            sung, played, rest = (
                place(x.astype("f4")) for x in (hums[own], songs[own], rivals[other])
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


def _shelf(songs: Any) -> Any:
    return songs[:, -3] + 2 * songs[:, -2]


if __name__ == "__main__":
    main()
