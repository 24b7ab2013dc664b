"""Fit the judge: `python -m tools.fit.judge DATA`, with the `fit` extra.

It learns to pick the right song among a phrase's finalists, and to pick none where the right one
is left out. That makes its answers log likelihood ratios, which add up over phrases.
"""

import math
import tempfile
from pathlib import Path

import click
import numpy as np
import torch
from tqdm import tqdm

from searcher.ranking import DILATIONS, WEIGHTS, Cues, forward
from tools.fit.hums import MADE, held_out
from tools.fit.library import TrainingLibrary
from tools.fit.pairs import CROPS, Example, example_of, voices

WIDTH = 32
EPOCHS = 7
BATCH = 16
LEARNING_RATE, WEIGHT_DECAY = 0.008, 0.05

Weights = dict[str, torch.Tensor]


@click.command()
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--seed", default=0, show_default=True)
@click.option("--hold-out", is_flag=True, help="Measure on unseen singers and songs; save nothing.")
def main(data: Path, seed: int, hold_out: bool) -> None:
    random = np.random.default_rng(seed)
    with tempfile.TemporaryDirectory() as folder:
        library = TrainingLibrary(data, Path(folder), random)
        examples = [example_of(one, library, random) for one in tqdm(voices(data, library, random))]
    if hold_out:
        seen = [one for one in examples if not any(held_out(one.singer, one.song))]
        report(fit(seen, seed), [one for one in examples if all(held_out(one.singer, one.song))])
    else:
        np.savez(WEIGHTS, allow_pickle=False, **fit(examples, seed))


def fit(examples: list[Example], seed: int) -> dict[str, np.ndarray]:
    torch.manual_seed(seed)
    torch.set_num_threads(1)
    weights = _new_weights(examples[0].cues)
    # Each corpus has its own habit of starting at the start, which the judge must not learn.
    habits = {corpus: torch.ones(1, requires_grad=True) for corpus in (*CROPS, MADE)}
    matrices = [value for name, value in weights.items() if value.ndim > 1 and name != "direct"]
    others = [value for value in weights.values() if not any(value is one for one in matrices)]
    groups = [
        {"params": matrices, "weight_decay": WEIGHT_DECAY},
        {"params": [*others, *habits.values()], "weight_decay": 0},
    ]
    optimiser = torch.optim.AdamW(groups)
    steps = EPOCHS * (len(examples) // BATCH)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, LEARNING_RATE, steps, pct_start=0.1)
    for epoch in range(EPOCHS):
        total = 0.0
        for batch in torch.randperm(len(examples))[len(examples) % BATCH :].reshape(-1, BATCH):
            optimiser.zero_grad()
            for example in (examples[number] for number in batch):
                loss = _loss(weights, habits[example.corpus], example)
                loss.backward()
                total += loss.item() / len(examples)
            torch.nn.utils.clip_grad_norm_(matrices, BATCH)
            optimiser.step()
            schedule.step()
        click.echo(f"epoch {epoch + 1}: loss {total:.3f}")
    return {name: value.detach().numpy() for name, value in weights.items()}


def report(weights: dict[str, np.ndarray], examples: list[Example]) -> None:
    """How often a phrase's own song is first, by the alignment's misfit and by the judge."""
    firsts: dict[tuple[str, str], list[list[bool]]] = {}
    for example in examples:
        judged = forward(weights, *(cue.astype(np.float32) for cue in example.cues))
        merits = example.cues.whole[:, 0], judged + example.prior + example.opens_song
        for take in np.unique(example.takes[example.takes >= 0]):
            own, others = example.takes == take, example.takes < 0
            first = [merit[own].max(initial=-np.inf) > merit[others].max() for merit in merits]
            kind = "recordings" if take else "scores"
            firsts.setdefault((example.corpus, kind), []).append(first)
    for (corpus, kind), found in firsts.items():
        misfit, judge = np.mean(found, axis=0)
        click.echo(f"{corpus}, {kind}: {len(found)} pairs, misfit {misfit:.3f}, judge {judge:.3f}")


def _new_weights(cues: Cues) -> Weights:
    hum, song, whole = (cue.shape[-1] for cue in cues)
    shapes = {"hum": (2 * hum, WIDTH), "song": (2 * song, WIDTH), "bias": (WIDTH,)}
    shapes |= {"whole": (whole, WIDTH), "pool": (WIDTH, WIDTH), "whole_bias": (WIDTH,)}
    shapes |= {"verdict": (WIDTH, 2), "direct": (whole, 2), "verdict_bias": (2,)}
    weights = {name: torch.randn(shape) / math.sqrt(shape[0]) for name, shape in shapes.items()}
    for number in range(len(DILATIONS)):
        weights[f"taps{number}"] = torch.randn(3, WIDTH, WIDTH) / math.sqrt(3 * WIDTH)
        weights[f"bias{number}"] = torch.zeros(WIDTH)
        weights[f"pool{number}"] = torch.randn(WIDTH, WIDTH) / math.sqrt(WIDTH)
    # It starts out trusting the misfit, and learns what that gets wrong.
    weights["direct"].zero_()[0] = torch.tensor([5.0, 8.0])
    return {name: value.requires_grad_() for name, value in weights.items()}


def _loss(weights: Weights, habit: torch.Tensor, example: Example) -> torch.Tensor:
    """The surprise at the right song, as a score and as a recording, and at its absence."""
    logits = forward(weights, *(torch.from_numpy(cue).float() for cue in example.cues))
    logits = logits + torch.from_numpy(example.prior) + habit * torch.from_numpy(example.opens_song)
    takes, none = example.takes, torch.tensor(math.log(example.songs))
    logits = logits + torch.from_numpy(np.log(example.stands_for))
    wrong = torch.logaddexp(logits[takes < 0].logsumexp(0), none)
    right = torch.stack([logits[takes == take].max() for take in np.unique(takes[takes >= 0])])
    missed = torch.nn.functional.softplus(wrong - right)
    return (missed[0] + missed[min(1, len(missed) - 1) :].mean()) / 2 + wrong - none


if __name__ == "__main__":
    main()
