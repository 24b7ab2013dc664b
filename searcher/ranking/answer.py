"""Put an alignment into a user's terms: the song, seconds, semitones and a score."""

import numpy as np

from indexer.index import Index, melody_frames
from schemas.melody import FRAME_S
from schemas.search import Match, Overlay, Version
from searcher.alignment import FINE, Alignments
from searcher.query import Hum
from searcher.ranking.confidence import score_of


def describe(index: Index, hum: Hum, fine: Alignments, at: int, probability: float) -> Match:
    row = fine.rows[at]
    song = index.songs[index.owners[row]]
    path = np.clip(fine.paths[at], 0, len(index.columns["marks"].row(row)) - 1)
    times_s = melody_frames(index.columns["cuts"].row(row), path) * FRAME_S
    key = float(fine.keys[at].mean())
    sung = (hum.clock(FINE.hop) + len(hum) / 2).astype(int)
    overlay = Overlay(
        melody=int(np.count_nonzero(index.owners[:row] == index.owners[row])),
        times_s=times_s,
        hum_pitch=np.where(
            hum.contour.resting[sung], np.nan, hum.contour.candidates[sung, 0] - key
        ),
        song_pitch=index.columns["cents"].row(row)[path.astype(int)] / 100,
    )
    return Match(
        id=song.id,
        title=song.title,
        artist=song.artist,
        source=song.source,
        score=score_of(fine.misfits[at]),
        start_s=float(times_s[0]),
        end_s=float(times_s[-1]),
        transpose=key + hum.register,
        tempo=float(fine.tempos[at]),
        overlay=overlay,
        probability=probability,
        versions=_versions(index, index.owners[row]),
    )


def _versions(index: Index, owner: int) -> tuple[Version, ...]:
    numbers = np.flatnonzero(index.groups == index.groups[owner]).tolist()
    songs = sorted((index.songs[n] for n in numbers if n != owner), key=lambda song: not song.audio)
    return tuple(Version(song.id, song.title, song.artist, song.source) for song in songs)
