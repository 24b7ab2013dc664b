"""Fit the salience network of the method `voices`, which takes about two hours on one core."""

from dataclasses import dataclass, replace

import click
import numpy as np
import torch

from indexer.vocal import MODEL
from tools.fit.fitter import Model, Run
from tools.fit.salience.corpus import Corpus, karaoke_clips, read_corpus
from tools.fit.salience.export import from_onnx, to_onnx
from tools.fit.salience.mixes import Mixer
from tools.fit.salience.network import SalienceNetwork
from tools.fit.salience.takes import read_karaoke
from tools.fit.salience.train import RUN_OUT, RUN_UP, accuracy, make_batch, train

PATH = MODEL
SCALING_MIXES, HELD_OUT_MIXES = 24, 200


@dataclass(frozen=True)
class Settings:
    excerpts: int = 1500
    """Rendered from MIDI files."""
    steps: int = 10_000
    mixes: int = 6
    """In a step."""
    frames: int = 64
    """Of a mix that are learnt from: a multiple of 4."""
    learning_rate: float = 0.003
    resume: bool = False
    """Start from the shipped weights."""


def fit(run: Run, settings: Settings) -> Model:
    torch.manual_seed(run.seed)
    corpus = read_corpus(run, excerpts=settings.excerpts)
    frames = RUN_UP + settings.frames + RUN_OUT
    mixer = Mixer(corpus, frames, np.random.default_rng(run.seed))
    examples = make_batch(mixer.mix() for _ in range(SCALING_MIXES)).features
    network = train(
        from_onnx(PATH) if settings.resume else SalienceNetwork(),
        mixer,
        steps=settings.steps,
        mixes=settings.mixes,
        rate=settings.learning_rate,
    )
    if run.hold_out:
        mixer = Mixer(_held_out(run, corpus), frames, np.random.default_rng(0))
        scores = accuracy(network, make_batch(mixer.mix() for _ in range(HELD_OUT_MIXES)))
        click.echo(", ".join(f"{name} {score:.3f}" for name, score in scores.items()))
    return Model({}, corpus.described(), graph=to_onnx(network, examples))


def _held_out(run: Run, corpus: Corpus) -> Corpus:
    """The corpus with other voices: those of the recordings that no fit sees."""
    takes = [take for path in karaoke_clips(run, asked=True) for take in read_karaoke(path)]
    return replace(corpus, karaoke=takes, solos=takes)
