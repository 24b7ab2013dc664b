"""Fit the windows' embedding: `python -m tools.fit.embedding DATA`, with the `fit` extra.

A hum's window learns to lie nearer to its own passage than to the windows of other songs on the
same shelf. Raise `EMBEDDING` with new weights.
"""

import math
import tempfile
from pathlib import Path

import click
import numpy as np
import torch
from tqdm import tqdm

from indexer.index import DIMENSIONS, FEATURES, WEIGHTS, project
from tools.fit.hums import real_voices
from tools.fit.library import TrainingLibrary
from tools.fit.windows import Pairs, aligned, imitated, pairs_of

VARIATIONS = {"mir-qbsh": 3, "ioacas": 10, "mir-1k": 10}
"""Of each real phrase."""
IMITATIONS, IMITATED_VARIATIONS = 2, 4
"""Synthetic hums of each score, and the variations of each."""
WIDTHS = 160, 64
STEPS, BATCH = 5000, 1024
LEARNING_RATE, WEIGHT_DECAY = 0.004, 0.1


@click.command()
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--seed", default=0, show_default=True)
def main(data: Path, seed: int) -> None:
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
    np.savez(WEIGHTS, allow_pickle=False, **fit(pairs, seed))


def fit(pairs: list[Pairs], seed: int) -> dict[str, np.ndarray]:
    torch.manual_seed(seed)
    torch.set_num_threads(1)
    hums = torch.from_numpy(np.concatenate([found.hums for found in pairs]))
    songs = torch.from_numpy(np.concatenate([found.songs for found in pairs]))
    names = np.unique([found.song for found in pairs], return_inverse=True)[1]
    owners = torch.from_numpy(np.repeat(names, [len(found.hums) for found in pairs]))
    shelves = [torch.nonzero(songs[:, -3] + 2 * songs[:, -2] == n)[:, 0] for n in range(4)]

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
        sung, played = (project(weights, side[batch].float()) for side in (hums, songs))
        # Minus half the squared distance, but for a term that is the same for every song.
        logits = sung @ played.T - (played**2).sum(1) / 2
        twins = (owners[batch, None] == owners[batch]).fill_diagonal_(False)
        loss = torch.nn.functional.cross_entropy(
            logits.masked_fill(twins, -1e4), torch.arange(BATCH)
        )
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
        bar.set_postfix_str(f"loss {loss.item():.2f}", refresh=False)
    return {name: value.detach().numpy() for name, value in weights.items()}


if __name__ == "__main__":
    main()
