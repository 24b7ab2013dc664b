"""Write one snapshot of the index, anew or by extending a copy of the one before."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import fields
from itertools import islice
from operator import attrgetter
from pathlib import Path

import faiss
import numpy as np

from indexer.index import nearest
from indexer.index.columns import COLUMNS, encode
from indexer.index.contour import Contour, contour_of
from indexer.index.embedding import EMBEDDING, embed
from indexer.index.keys import Keys, pack, unpack
from indexer.index.ragged import Ragged, RaggedWriter
from indexer.index.reader import (
    CATALOGUE,
    GROUPS,
    INDEX_VERSION,
    LYRICS,
    POSTINGS,
    REMOVED,
    WINDOWS,
    Index,
)
from indexer.index.shingles import CODES
from indexer.index.windows import DIMENSIONS
from schemas.melody import Floats, Ints, Kind, Melody
from schemas.song import Song

Loader = Callable[[Sequence[int]], Iterable[tuple[int, Melody, Keys]]]
"""Streams the melodies with the given ids, in ascending order."""

MAX_GROWTH = 2.0
"""An index is trained anew once it has grown by this factor, so the cost per song is constant."""
MAX_REMOVED = 0.1
"""The share of rows that may be dead before they are cleared out."""
SAMPLE_MELODIES = 5000
"""Enough to train on, whatever the library's size."""
BATCH_MELODIES = 500


def write_index(
    folder: Path,
    songs: Sequence[Song],
    song_of_melody: Mapping[int, str],
    load: Loader,
    *,
    base: Index | None = None,
    lyrics: Mapping[str, str] | None = None,
    extractions: Mapping[str, int] | None = None,
    group: Callable[[Index], Mapping[str, str]] | None = None,
) -> None:
    """Fill the empty `folder`. Where `base` can be extended, only new melodies are loaded.

    `lyrics` and `extractions` go by song id. `group` is shown the finished index, and gives the
    group of each song that has versions.
    """
    if base is not None and not _can_extend(base, song_of_melody):
        base = None
    old_ids = [] if base is None else base.melody_ids.tolist()
    new_ids = sorted(song_of_melody.keys() - set(old_ids))
    if base is None:
        windows, embedded = _train_windows(new_ids, load)
    else:
        windows, embedded = nearest.load_index(base.folder / WINDOWS, mapped=False), {}

    codes, keys = _write_rows(folder, load(new_ids), windows, embedded, base)
    nearest.save_index(windows, folder / WINDOWS)
    _invert(codes, keys, None if base is None else base.postings).save(folder / POSTINGS)

    numbers = {song.id: number for number, song in enumerate(songs)}
    owners = {melody_id: numbers[song_id] for melody_id, song_id in song_of_melody.items()}
    catalogue = {
        "version": INDEX_VERSION,
        "embedding": EMBEDDING,
        "songs": list(map(attrgetter(*(field.name for field in fields(Song))), songs)),
        "melody_ids": old_ids + new_ids,
        "owners": [owners.get(melody_id, REMOVED) for melody_id in old_ids + new_ids],
        "trained_rows": len(new_ids) if base is None else base.trained_rows,
        "extractions": extractions and [extractions[song.id] for song in songs],
        LYRICS: bool(lyrics),
    }
    if lyrics:
        with RaggedWriter(folder / LYRICS, "u1", None) as writer:
            for song in songs:
                writer.append(np.frombuffer(lyrics.get(song.id, "").encode(), "u1"))
    (folder / CATALOGUE).write_text(json.dumps(catalogue), encoding="ascii")
    if group is not None:
        groups = {song: other for song, other in group(Index(folder)).items() if song != other}
        (folder / GROUPS).write_text(json.dumps(groups), encoding="ascii")


def _can_extend(base: Index, song_of_melody: Mapping[int, str]) -> bool:
    removed = len(set(base.melody_ids.tolist()) - song_of_melody.keys())
    return (
        base.embedding == EMBEDDING
        and isinstance(base.windows, faiss.IndexIVF)
        and removed <= MAX_REMOVED * len(base.melody_ids)
        and len(song_of_melody) <= MAX_GROWTH * base.trained_rows
    )


def _vectors(melody: Melody, contour: Contour, keys: Keys) -> Floats:
    _, spans, starts = unpack(keys.windows)
    return embed(contour, spans, starts, recorded=melody.kind == Kind.RECORDING)


def _train_windows(melody_ids: list[int], load: Loader) -> tuple[faiss.Index, dict[int, Floats]]:
    """An empty index, and the vectors of the melodies that it was trained on, to use again."""
    random = np.random.default_rng(0)
    chosen = sorted(random.permutation(melody_ids)[:SAMPLE_MELODIES].tolist())
    embedded = {
        id_: _vectors(melody, contour_of(melody), keys) for id_, melody, keys in load(chosen)
    }
    sample = np.concatenate([np.empty((0, DIMENSIONS), np.float32), *embedded.values()])
    windows = len(sample) * len(melody_ids) // max(len(chosen), 1)
    training = random.permutation(len(sample))[: nearest.training_size(windows)]
    return nearest.new_index(windows, sample[training]), embedded


def _write_rows(
    folder: Path,
    melodies: Iterable[tuple[int, Melody, Keys]],
    windows: faiss.Index,
    embedded: dict[int, Floats],
    base: Index | None,
) -> tuple[Ints, Ints]:
    """Write the columns and add the windows. Returns the new shingles' codes and keys."""
    codes: list[Ints] = [np.empty(0, np.int64)]
    shingle_keys: list[Ints] = [np.empty(0, np.int64)]
    rows = enumerate(melodies, start=0 if base is None else len(base.melody_ids))
    with ExitStack() as stack:
        writers = {
            name: stack.enter_context(
                RaggedWriter(folder / name, dtype, None if base is None else base.columns[name])
            )
            for name, dtype in COLUMNS.items()
        }
        # FAISS files one batch of windows while the next is being made.
        filer = stack.enter_context(ThreadPoolExecutor(1))
        filing = filer.submit(lambda: None)
        while True:
            vectors, window_keys = [], []
            for row, (id_, melody, keys) in islice(rows, BATCH_MELODIES):
                contour = contour_of(melody)
                for name, values in encode(contour, melody).items():
                    writers[name].append(values)
                known = embedded.pop(id_, None)
                vectors.append(_vectors(melody, contour, keys) if known is None else known)
                window_keys.append(pack(row, *unpack(keys.windows)[1:]))
                code, span, frame = unpack(keys.shingles)
                codes.append(code)
                shingle_keys.append(pack(row, span, frame))
            filing.result()
            if not vectors:
                return np.concatenate(codes), np.concatenate(shingle_keys)
            filing = filer.submit(
                nearest.add_windows, windows, np.concatenate(vectors), np.concatenate(window_keys)
            )


def _invert(codes: Ints, keys: Ints, base: Ragged | None) -> Ragged:
    """Group keys by code, each group after that of `base`."""
    order = np.argsort(codes, kind="stable")
    bounds = np.concatenate([[0], np.cumsum(np.bincount(codes, minlength=CODES))])
    if base is None:
        return Ragged(keys[order], bounds)
    values = np.insert(base.values, base.bounds[codes[order] + 1], keys[order])
    return Ragged(values, base.bounds + bounds)
