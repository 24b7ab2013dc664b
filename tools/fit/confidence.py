"""Calibrate `probability`: `python -m tools.fit.confidence DATA` prints the weights.

Whole hums are searched for in libraries of many sizes, with their song as a score or as a
recording. Each search counts twice: as it is, and with the right song struck from the answer.
"""

import tempfile
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np
from scipy.optimize import minimize
from tqdm import tqdm

from indexer.compute import Stopwatch
from schemas.melody import Floats
from searcher.query import cut_phrases
from searcher.ranking import CALIBRATION, MOST_SONGS, Tally, probabilities
from searcher.shards import fill
from searcher.shortlist import EFFORTS, Settings
from tools.fit.hums import Voice, crop, made_voice, real_voices, twice
from tools.fit.library import TrainingLibrary

EVERY = {"mir-qbsh": 6, "ioacas": 1, "mir-1k": 1}
"""One in so many hums of a corpus is searched for."""
MADE, MADE_S = 150, 30.0
"""Synthetic queries, and their greatest length. Few of the real hums are long."""
SONGS = (5, 30, 200, 1500, MOST_SONGS)
REPEATED = 3
"""One in so many real hums is also searched for twice over, as people repeat a chorus."""
ABSENT_ODDS = 0.25
"""A fifth of all hums are taken to be of songs that the library lacks."""


class Search(NamedTuple):
    evidence: Floats
    right: int | None
    """The right song's place in the answer."""
    songs: int
    phrases: int

    def surprise(self, calibration: Floats) -> float:
        chances = probabilities(self.evidence, self.songs, self.phrases, calibration)
        return -float(
            np.log(1e-9 + (1 - chances.sum() if self.right is None else chances[self.right]))
        )

    def struck(self) -> "Search":
        evidence = np.delete(self.evidence, [] if self.right is None else self.right)
        return self._replace(evidence=evidence, right=None)


@click.command()
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--seed", default=0, show_default=True)
def main(data: Path, seed: int) -> None:
    random = np.random.default_rng(seed)
    with tempfile.TemporaryDirectory() as folder:
        library = TrainingLibrary(data, Path(folder), random)
        voices = [one for name, step in EVERY.items() for one in real_voices(data, name)[::step]]
        voices += [made_voice(library, random, backed=True) for _ in range(MADE)]
        voices += [twice(voice, random) for voice in voices[:-MADE:REPEATED]]
        searches = [search(voice, library, random) for voice in tqdm(voices, "searching")]
    click.echo(f"CALIBRATION = {fit(searches).round(2).tolist()}")


def search(voice: Voice, library: TrainingLibrary, random: np.random.Generator) -> Search:
    eligible = library.rivals(voice.song)
    eligible &= random.random(len(eligible)) < random.choice(SONGS) / eligible.sum()
    own = random.choice(np.flatnonzero((library.names == voice.song) & (library.takes < 2)))
    eligible[own] = True
    phrases = cut_phrases(crop(voice.hum(random), MADE_S, random))
    tally = Tally(library.index, phrases, library.index.scope(eligible))
    # The shortlist is the whole index's, so a small library is searched throughout instead.
    usual = EFFORTS["balanced"]
    settings = Settings(usual.rounds[-1:], usual.finalists, exhaustive=bool(eligible.sum() < 12))
    next(fill(tally, settings, 10, Stopwatch()))
    ranking = tally.rank()
    right = np.flatnonzero(ranking.fits.rows[ranking.lasts] == own).tolist()
    return Search(ranking.evidence, next(iter(right), None), tally.scope.songs, len(tally.phrases))


def fit(searches: list[Search]) -> Floats:
    absent = [one.struck() for one in searches]

    def loss(calibration: Floats) -> float:
        present, missing = (
            np.mean([one.surprise(calibration) for one in some]) for some in (searches, absent)
        )
        return float(present + ABSENT_ODDS * missing)

    return minimize(loss, np.full(len(CALIBRATION), 0.5), method="L-BFGS-B").x


if __name__ == "__main__":
    main()
