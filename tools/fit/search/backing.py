"""Fit the logistic regression that tells a query with backing from a voice alone.

Plain hums are real, some with synthetic noise added. Queries with backing are those hums mixed with
a synthetic guitar or with a real song, and stretches of real karaoke recordings.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import click
import numpy as np
from scipy.signal import lfilter
from sklearn.linear_model import LogisticRegression

from indexer.sound import (
    BACKING_MODEL,
    RATE,
    BackingWeights,
    backing_features,
    read_voice,
    track_pitch,
)
from schemas.limits import MAX_QUERY_S
from schemas.melody import Floats, semitones_to_hz
from tools.bench.search import read_queries, sample_queries
from tools.fit.fitter import Model, Run
from tools.fit.search.hums import held_out

PATH = BACKING_MODEL
GUITAR = np.array([[0, 7, 12, 16, 19, 24], [0, 7, 12, 15, 19, 24]]) + 40
"""A major and a minor chord on six strings."""


@dataclass(frozen=True)
class Settings:
    hums: dict[str, int] = field(
        default_factory=lambda: {"mir-qbsh": 250, "ioacas": 100, "mir-1k": 50}
    )
    plain_weight: float = 3.0
    """A plain hum that is taken for more costs time, and most queries are plain."""


def fit(run: Run, settings: Settings) -> Model:
    rows = []
    for singer, kind, sound in _sounds(run, settings, np.random.default_rng(run.seed)):
        track = track_pitch(sound)
        assert track.loudness_db is not None and track.clarity is not None
        features = backing_features(track, track.loudness_db, track.clarity)
        rows.append((run.hold_out and all(held_out(singer, "")), kind, features))
    unseen, kinds, features = map(np.array, zip(*rows, strict=True))
    model = LogisticRegression(
        C=10, fit_intercept=False, class_weight={0: settings.plain_weight, 1: 1}
    )
    model.fit(features[~unseen], ~np.isin(kinds[~unseen], ["plain", "noise"]))
    for kind in np.unique(kinds[unseen]):
        backed = model.predict(features[unseen & (kinds == kind)])
        click.echo(f"{kind}: {backed.mean():.3f} of {len(backed)} by other singers have backing")
    data = [f"{corpus}: {count} hums" for corpus, count in settings.hums.items()]
    return Model(BackingWeights._make(model.coef_[0])._asdict(), data)


def _sounds(
    run: Run, settings: Settings, random: np.random.Generator
) -> Iterator[tuple[str, str, Floats]]:
    """The singer, the kind and the samples of each example."""
    karaoke = sorted((run.corpus("mir-1k") / "songs").iterdir())[::4]
    songs = [read_voice(path, rate=RATE, max_s=MAX_QUERY_S) for path in karaoke]
    for corpus, count in settings.hums.items():
        for query in sample_queries(read_queries(run.corpus(corpus)), count, 0):
            singer = query.singer
            hum = read_voice(query.path, rate=RATE, max_s=MAX_QUERY_S)[: 12 * RATE]
            hum = (hum - hum.mean()) / hum.std()
            yield singer, "plain", hum
            kind = str(random.choice(["noise", "guitar", "radio", "karaoke"]))
            song = songs[random.integers(len(songs))]
            other = np.resize(np.roll(song, random.integers(len(song))), len(hum))
            if kind == "noise":
                other = lfilter([1], [1, -random.random()], random.normal(size=len(hum)))
            elif kind == "guitar":
                other = _strummed(len(hum), random)
            gain = 10 ** (random.uniform(-25 if kind == "noise" else -9, 0) / 20)
            yield singer, kind, other if kind == "karaoke" else hum + gain * other / other.std()


def _strummed(samples: int, random: np.random.Generator) -> Floats:
    clock_s = np.arange(int(random.uniform(0.3, 0.9) * RATE)) / RATE
    strums: list[Floats] = []
    while len(strums) * len(clock_s) < samples:
        strings_hz = semitones_to_hz(random.choice(GUITAR) + random.integers(8))
        harmonics = np.arange(1, 7)[:, None, None]
        phases = 2 * np.pi * (harmonics * strings_hz[:, None] * clock_s + random.random((6, 6, 1)))
        partials = np.sin(phases) * np.exp(-clock_s * (1 + harmonics)) / harmonics
        strums += [partials.sum(axis=(0, 1))] * 3
    return np.concatenate(strums)[:samples]
