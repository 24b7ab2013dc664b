"""Read the corpora that mixes are made of, less what the benchmarks search for."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path, PurePath

import numpy as np
from numpy.random import Generator

from indexer.sound import RECORDING_SUFFIXES
from indexer.vocal import RATE
from schemas.errors import InputError
from schemas.melody import Floats
from tools.fit.fitter import Run
from tools.fit.salience.band import Band, Excerpt
from tools.fit.salience.takes import Take, read_karaoke, read_solo, read_sound

SOLO_CORPORA = "ssvd", "makam"
MUSIC_S = 20.0, 140.0
"""The stretch that is taken of each piece of music."""
MIN_MUSIC_S = 10.0
EXCERPTS_OF_A_FILE = 2


@dataclass(frozen=True, eq=False)
class Corpus:
    """What mixes are made of."""

    karaoke: Sequence[Take]
    """Takes with their own backing."""
    solos: Sequence[Take]
    excerpts: Sequence[Excerpt]
    music: Sequence[Floats]
    """Recordings without voices, as (2, samples) with an RMS of 1."""

    def described(self) -> list[str]:
        karaoke, solos, music = (
            round(sum(samples.shape[-1] for samples in sounds) / RATE / 60)
            for sounds in (
                [take.samples for take in self.karaoke],
                [take.samples for take in self.solos],
                self.music,
            )
        )
        return [
            f"MIR-1K, less the songs of the benchmark's queries: {karaoke} minutes",
            f"SSVD v2.0 and the Turkish makam a cappella sections: {solos} minutes",
            f"Lakh MIDI, less the songs of the benchmarks' queries: {len(self.excerpts)} excerpts",
            f"Game music: {music} minutes",
        ]


def read_corpus(run: Run, *, excerpts: int, files: int | None = None) -> Corpus:
    """The corpora, with so many rendered excerpts, and at most `files` of each kind of sound."""
    rng = np.random.default_rng(run.seed)
    clips = karaoke_clips(run, asked=False)
    solos = [path for name in SOLO_CORPORA for path in _files(run, name, RECORDING_SUFFIXES)]
    music = _files(run, "game-music", RECORDING_SUFFIXES)
    band = Band(_files(run, "soundfonts", {".sf2"}), rng)
    scores = _some(_files(run, "lakh", {".mid"}), None, rng)
    rendered = (excerpt for path in scores for excerpt in band.excerpts(path, EXCERPTS_OF_A_FILE))
    return Corpus(
        [take for path in _some(clips, files, rng) for take in read_karaoke(path)],
        [take for path in _some(solos, files, rng) for take in read_solo(path)],
        list(islice(rendered, excerpts)),
        [stereo for path in _some(music, files, rng) for stereo in _read_music(path)],
    )


def karaoke_clips(run: Run, *, asked: bool) -> list[Path]:
    """The clips of MIR-1K whose recordings the benchmark's queries come from or ask for, or not."""
    _, *rows = (run.corpus("mir-1k") / "queries.tsv").read_text().splitlines()
    taken = {_recording(name) for row in rows for name in row.split("\t")}
    clips = _files(run, "mir-1k-stems", {".wav"})
    return [path for path in clips if (_recording(path.name) in taken) == asked]


def _recording(name: str) -> tuple[str, ...]:
    """MIR-1K's files are named singer_song_clip."""
    return tuple(PurePath(name).stem.split("_")[:2])


def _files(run: Run, corpus: str, suffixes: frozenset[str] | set[str]) -> list[Path]:
    folder = run.corpus(corpus)
    if paths := sorted(path for path in folder.rglob("*") if path.suffix.lower() in suffixes):
        return paths
    raise InputError(folder, "no file here is of use to this fit")


def _some(paths: list[Path], count: int | None, rng: Generator) -> list[Path]:
    return [paths[index] for index in rng.permutation(len(paths))[:count]]


def _read_music(path: Path) -> Iterator[Floats]:
    """A stretch of a piece, unless it is a mere jingle."""
    with suppress(InputError):
        samples = read_sound(path, *MUSIC_S)
        if samples.shape[1] > MIN_MUSIC_S * RATE and samples.any():
            yield (samples[[0, -1]] / samples.std()).astype(np.float16)
