"""The library that the searcher's learned parts are fitted in.

It holds every score twice, as written and as a synthetic recording, so that a song's kind says
nothing about whether it is the right one; and the real recordings, apart from those.
"""

from pathlib import Path

import numpy as np
from tqdm import tqdm

from indexer.index import Index, contour_of, write_index
from indexer.scores import read_score
from indexer.vocal import read_recording
from schemas.melody import Bools, Melody, Notes
from schemas.song import Song
from tools.fit.recordings import Studio

HUMMED = ("mir-qbsh", "ioacas")
"""The corpora of scores that have hums."""
DISTRACTORS = ("essen", "pop909")
RECORDED = "mir-1k"
TAKES = 3
"""Synthetic recordings of a score that has hums. Only the first is a rival to other songs."""


class TrainingLibrary:
    """Each row is a song of its own. `takes` is 0 for a score, and counts its recordings."""

    def __init__(self, data: Path, folder: Path, random: np.random.Generator) -> None:
        self._random = random
        paths = sorted((data / RECORDED / "songs").iterdir())
        recordings = [read_recording(path).melodies[0] for path in tqdm(paths, "recordings")]
        self.studio = Studio(recordings, random)
        rows = [
            (RECORDED, path.name, 1, line) for path, line in zip(paths, recordings, strict=True)
        ]
        self.scores: dict[str, Notes] = {}
        for corpus in (*HUMMED, *DISTRACTORS):
            for path in tqdm(sorted((data / corpus).rglob("*.mid")), corpus):
                notes = self.scores[path.name] = read_score(path)[0].melodies[0].notes
                rows.append((corpus, path.name, 0, self._played(notes)))
                for take in range(TAKES if corpus in HUMMED else 1):
                    rows.append((corpus, path.name, take + 1, self.studio.record(notes)))
        *columns, melodies = zip(*rows, strict=True)
        self.contours = list(map(contour_of, melodies))
        self.corpora, self.names, self.takes = map(np.array, columns)
        write_index(
            folder,
            [Song(str(row), "", None, "", 0) for row in range(len(rows))],
            {row: str(row) for row in range(len(rows))},
            lambda ids: ((row, melodies[row]) for row in ids),
        )
        self.index = Index(folder)

    def rivals(self, name: str) -> Bools:
        """Real recordings have only each other. The corpora of hums share tunes, so stay apart."""
        corpus = self.corpora[self.names == name][0]
        corpora = [corpus] if corpus == RECORDED else [corpus, *DISTRACTORS]
        return np.isin(self.corpora, corpora) & (self.names != name) & (self.takes < 2)

    def _played(self, notes: Notes) -> Melody:
        """With an articulation that does not give the score's corpus away."""
        notes, room_s = notes.copy(), np.diff(notes["onset_s"], append=np.inf)
        held_s = np.where(notes["duration_s"] > 0.6 * room_s, room_s, notes["duration_s"])
        notes["duration_s"] = held_s * min(self._random.uniform(0.7, 1.3), 1)
        return Melody.from_notes(notes)
