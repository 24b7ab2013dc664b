"""The library that the search's models are fitted in.

It holds every score twice, as written and as a synthetic recording, so that a song's kind says
nothing about whether it is the right one; and the real recordings, apart from those.
"""

from pathlib import Path
from tempfile import mkdtemp
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from indexer.index import Index, contour_of, write_index
from indexer.scores import read_score
from indexer.vocal import read_recording
from schemas.melody import Bools, Melody, Notes
from schemas.song import Song
from tools.fit.fitter import Run
from tools.fit.search.augmentation import Augmenter

HUMMED = ("mir-qbsh", "ioacas")
"""The corpora of scores that have hums."""
DISTRACTORS = ("essen", "pop909")
RECORDED = "mir-1k"
TAKES = 3
"""Synthetic recordings of a score that has hums. Only the first is a rival to other songs."""


class Row(NamedTuple):
    corpus: str
    name: str
    take: int
    """0 for a score, and from 1 on for its recordings."""
    melody: Melody


class TrainingLibrary:
    """Each row is a song of its own."""

    def __init__(self, run: Run) -> None:
        random = np.random.default_rng([run.seed, 1])
        paths = sorted((run.corpus(RECORDED) / "songs").iterdir())
        real = run.shared("recordings", lambda: list(map(_main_line, tqdm(paths, "recordings"))))
        self.augmenter = Augmenter(real, random)
        rows = [Row(RECORDED, path.name, 1, line) for path, line in zip(paths, real, strict=True)]
        self.scores: dict[str, Notes] = {}
        for corpus in (*HUMMED, *DISTRACTORS):
            for path in tqdm(sorted(run.corpus(corpus).rglob("*.mid")), corpus):
                notes = self.scores[path.name] = read_score(path)[0].melodies[0].notes
                rows.append(Row(corpus, path.name, 0, _played(notes, random)))
                for take in range(TAKES if corpus in HUMMED else 1):
                    rows.append(Row(corpus, path.name, take + 1, self.augmenter.record(notes)))
        *columns, self.melodies = zip(*rows, strict=True)
        self.contours = list(map(contour_of, self.melodies))
        self.corpora, self.names, self.takes = map(np.array, columns)

    def indexed(self, scratch: Path) -> Index:
        """By the embedding that the package holds now."""
        folder, rows = Path(mkdtemp(dir=scratch)), range(len(self.melodies))
        write_index(
            folder,
            [Song(str(row), "", None, "", 0) for row in rows],
            {row: str(row) for row in rows},
            lambda ids: ((row, self.melodies[row]) for row in ids),
        )
        return Index(folder)

    def rivals(self, name: str) -> Bools:
        """Real recordings have only each other. The corpora of hums share tunes, so stay apart."""
        corpus = self.corpora[self.names == name][0]
        corpora = [corpus] if corpus == RECORDED else [corpus, *DISTRACTORS]
        return np.isin(self.corpora, corpora) & (self.names != name) & (self.takes < 2)

    def described(self) -> list[str]:
        counts = {c: len(set(self.names[self.corpora == c])) for c in dict.fromkeys(self.corpora)}
        return [f"{corpus}: {count} songs" for corpus, count in counts.items()]


def training_library(run: Run) -> tuple[TrainingLibrary, Index]:
    library = run.shared("library", lambda: TrainingLibrary(run))
    return library, library.indexed(run.scratch)


def _main_line(path: Path) -> Melody:
    return read_recording(path).melodies[0]


def _played(notes: Notes, random: np.random.Generator) -> Melody:
    """With an articulation that does not give the score's corpus away."""
    notes, room_s = notes.copy(), np.diff(notes["onset_s"], append=np.inf)
    held_s = np.where(notes["duration_s"] > 0.6 * room_s, room_s, notes["duration_s"])
    notes["duration_s"] = held_s * min(random.uniform(0.7, 1.3), 1)
    return Melody.from_notes(notes)
