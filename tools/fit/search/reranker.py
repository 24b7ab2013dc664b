"""Fit the reranker.

It learns to pick the right song among a phrase's finalists, and to pick none where the right one
is left out. That makes its answers log-likelihood ratios, which add up over phrases.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import click
import numpy as np
import torch

from indexer.index import Index
from schemas.melody import Floats
from searcher.alignment import align_finely, opens_song
from searcher.params import DEFAULT
from searcher.ranking import DILATIONS, WEIGHTS, Features, features_of, forward, length_prior
from tools.fit.fitter import Model, Run
from tools.fit.search.examples import Example, Sampling, examples, split
from tools.fit.search.hums import described
from tools.fit.search.library import training_library

PATH = WEIGHTS

Weights = dict[str, torch.Tensor]


@dataclass(frozen=True)
class Settings(Sampling):
    width: int = 32
    epochs: int = 7
    batch: int = 16
    learning_rate: float = 0.008
    weight_decay: float = 0.05


class Aligned(NamedTuple):
    example: Example
    features: Features
    prior: Floats
    opens_song: Floats


def fit(run: Run, settings: Settings) -> Model:
    library, index = training_library(run)
    seen, unseen = split(run, examples(run, library, index, settings))
    weights = train([_aligned(index, one) for one in seen], settings, run.seed)
    report(weights, [_aligned(index, one) for one in unseen])
    return Model(weights, [*library.described(), *described(seen)])


def train(aligned: list[Aligned], settings: Settings, seed: int) -> dict[str, np.ndarray]:
    torch.manual_seed(seed)
    torch.set_num_threads(1)
    weights, size = _new_weights(aligned[0].features, settings.width), settings.batch
    # Each corpus has its own habit of starting at the start, which the reranker must not learn.
    habits = {one.example.corpus: torch.ones(1, requires_grad=True) for one in aligned}
    matrices = [value for name, value in weights.items() if value.ndim > 1 and name != "direct"]
    others = [value for value in weights.values() if not any(value is one for one in matrices)]
    groups = [
        {"params": matrices, "weight_decay": settings.weight_decay},
        {"params": [*others, *habits.values()], "weight_decay": 0},
    ]
    optimiser = torch.optim.AdamW(groups)
    steps = settings.epochs * (len(aligned) // size)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, settings.learning_rate, steps, pct_start=0.1
    )
    for epoch in range(settings.epochs):
        total = 0.0
        for batch in torch.randperm(len(aligned))[len(aligned) % size :].reshape(-1, size):
            optimiser.zero_grad()
            for one in (aligned[number] for number in batch):
                loss = _loss(weights, habits[one.example.corpus], one)
                loss.backward()
                total += loss.item() / len(aligned)
            torch.nn.utils.clip_grad_norm_(matrices, size)
            optimiser.step()
            schedule.step()
        click.echo(f"epoch {epoch + 1}: loss {total:.3f}")
    return {name: value.detach().numpy() for name, value in weights.items()}


def report(weights: dict[str, np.ndarray], aligned: list[Aligned]) -> None:
    """How often a phrase's own song is first, by the alignment's cost and by the reranker."""
    firsts: dict[tuple[str, str], list[list[bool]]] = {}
    for example, features, prior, opens in aligned:
        llrs = forward(weights, *(values.astype(np.float32) for values in features))
        merits = features.whole[:, 0], llrs + prior + opens
        for take in np.unique(example.takes[example.takes >= 0]):
            own, others = example.takes == take, example.takes < 0
            first = [merit[own].max() > merit[others].max() for merit in merits]
            kind = "recordings" if take else "scores"
            firsts.setdefault((example.corpus, kind), []).append(first)
    for (corpus, kind), found in firsts.items():
        cost, reranker = np.mean(found, axis=0)
        click.echo(
            f"{corpus}, {kind}: {len(found)} pairs, cost {cost:.3f}, reranker {reranker:.3f}"
        )


def _aligned(index: Index, example: Example) -> Aligned:
    fine = align_finely(index, example.phrase, example.finalists, DEFAULT.alignment)
    features = features_of(index, fine)
    return Aligned(
        example,
        features._replace(song=features.song.astype(np.float16)),
        length_prior(index, fine.found.rows, DEFAULT.ranking.priors),
        opens_song(example.phrase, fine.found).astype(np.float32),
    )


def _new_weights(features: Features, width: int) -> Weights:
    hum, song, whole = (values.shape[-1] for values in features)
    shapes = {"hum": (2 * hum, width), "song": (2 * song, width), "bias": (width,)}
    shapes |= {"whole": (whole, width), "pool": (width, width), "whole_bias": (width,)}
    shapes |= {"verdict": (width, 2), "direct": (whole, 2), "verdict_bias": (2,)}
    weights = {name: torch.randn(shape) / math.sqrt(shape[0]) for name, shape in shapes.items()}
    for number in range(len(DILATIONS)):
        weights[f"taps{number}"] = torch.randn(3, width, width) / math.sqrt(3 * width)
        weights[f"bias{number}"] = torch.zeros(width)
        weights[f"pool{number}"] = torch.randn(width, width) / math.sqrt(width)
    # It starts out trusting the cost, and learns what that gets wrong.
    weights["direct"].zero_()[0] = torch.tensor([5.0, 8.0])
    return {name: value.requires_grad_() for name, value in weights.items()}


def _loss(weights: Weights, habit: torch.Tensor, aligned: Aligned) -> torch.Tensor:
    """The cross-entropy of the right song, as a score and as a recording, and of its absence."""
    example, features, prior, opens = aligned
    logits = forward(weights, *(torch.from_numpy(values).float() for values in features))
    logits = logits + torch.from_numpy(prior) + habit * torch.from_numpy(opens)
    takes, none = example.takes, torch.tensor(math.log(example.songs))
    logits = logits + torch.from_numpy(np.log(example.stands_for))
    wrong = torch.logaddexp(logits[takes < 0].logsumexp(0), none)
    right = torch.stack([logits[takes == take].max() for take in np.unique(takes[takes >= 0])])
    missed = torch.nn.functional.softplus(wrong - right)
    return (missed[0] + missed[min(1, len(missed) - 1) :].mean()) / 2 + wrong - none
