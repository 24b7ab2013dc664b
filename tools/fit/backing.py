"""Fit the ear for backing: `python -m tools.fit.backing DATA` prints its weights.

Plain hums are real, some with synthetic noise added. Queries with backing are those hums mixed with
a synthetic guitar or with a real song, and stretches of real karaoke recordings.
"""

import zlib
from collections.abc import Iterator
from pathlib import Path

import click
import numpy as np
from scipy.signal import lfilter
from sklearn.linear_model import LogisticRegression

from indexer.sound import RATE, read_voice, track_pitch
from schemas.limits import MAX_QUERY_S
from schemas.melody import Floats, semitones_to_hz
from searcher.query import backing_signs
from tools.bench.search import read_queries, sample_queries

HUMS = {"mir-qbsh": 250, "ioacas": 100, "mir-1k": 50}
PLAIN_WEIGHT = 3.0
"""A plain hum that is taken for more costs time, and most queries are plain."""
GUITAR = np.array([[0, 7, 12, 16, 19, 24], [0, 7, 12, 15, 19, 24]]) + 40
"""A major and a minor chord on six strings."""


@click.command()
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--seed", default=0, show_default=True)
def main(data: Path, seed: int) -> None:
    rows = []
    for singer, kind, sound in _sounds(data, np.random.default_rng(seed)):
        track = track_pitch(sound)
        assert track.loudness_db is not None and track.clarity is not None
        signs = backing_signs(track, track.loudness_db, track.clarity)
        rows.append((zlib.crc32(singer.encode()) % 2 == 0, kind, signs))
    seen, kinds, signs = map(np.array, zip(*rows, strict=True))
    model = LogisticRegression(C=10, fit_intercept=False, class_weight={0: PLAIN_WEIGHT, 1: 1})
    model.fit(signs[seen], ~np.isin(kinds[seen], ["plain", "noise"]))
    click.echo(f"WEIGHTS = {model.coef_[0].round(2).tolist()}")
    for kind in np.unique(kinds):
        backed = model.predict(signs[~seen & (kinds == kind)])
        click.echo(f"{kind}: {backed.mean():.3f} of {len(backed)} by other singers have backing")


def _sounds(data: Path, random: np.random.Generator) -> Iterator[tuple[str, str, Floats]]:
    """The singer, the kind and the samples of each example."""
    karaoke = sorted((data / "mir-1k" / "songs").iterdir())[::4]
    songs = [read_voice(path, rate=RATE, max_s=MAX_QUERY_S) for path in karaoke]
    for corpus, count in HUMS.items():
        for query in sample_queries(read_queries(data / corpus), count, 0):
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


if __name__ == "__main__":
    main()
