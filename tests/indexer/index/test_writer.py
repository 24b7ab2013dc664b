import faiss
import numpy as np
import pytest
from hypothesis import given, strategies as st

from indexer.compute import load_weights
from indexer.index import embedding, nearest
from indexer.index.contour import contour_of
from indexer.index.reader import CATALOGUE, REMOVED, WINDOWS, Index
from indexer.index.windows import DIMENSIONS, unpack_keys, window_keys
from indexer.index.writer import write_index
from schemas.errors import LibraryError
from schemas.melody import Melody, make_notes
from schemas.song import Song
from searcher import Searcher
from tests.indexer.music import best


@pytest.fixture(autouse=True)
def small_indexes_have_cells(monkeypatch):
    monkeypatch.setattr(nearest, "FLAT_BELOW", 1000)


def melody(seed):
    steps = np.random.default_rng(seed).integers(-3, 4, 100)
    return Melody.from_notes(make_notes(np.arange(100) * 0.4, 0.4, 60 + np.cumsum(steps) % 12))


def write(folder, ids, base=None):
    """An index of one song a melody, and the ids that had to be loaded for it."""
    loaded = set()

    def load(wanted):
        loaded.update(wanted)
        return [(i, melody(i)) for i in wanted]

    folder.mkdir()
    songs = [Song(f"s{i}", f"Song {i}", None, f"{i}.mid", 40.0) for i in ids]
    write_index(folder, songs, {i: f"s{i}" for i in ids}, load, base=base)
    return Index(folder), loaded


@given(st.integers(0, 2**31), st.integers(0, 1023), st.integers(0, 2**20 - 1))
def test_keys_unpack_to_what_was_packed(label, span, frame):
    keys = window_keys(label, np.array([span]), np.array([frame]))
    assert np.concatenate(unpack_keys(keys)).tolist() == [label, span, frame]


def test_an_extended_index_holds_what_a_fresh_one_does(tmp_path):
    base, _ = write(tmp_path / "base", range(60))
    extended, loaded = write(tmp_path / "extended", range(62), base)
    fresh, _ = write(tmp_path / "fresh", range(62))
    assert loaded == {60, 61}
    assert extended.windows.ntotal == fresh.windows.ntotal
    for path in fresh.folder.iterdir():
        if path.name not in (CATALOGUE, WINDOWS):
            assert (extended.folder / path.name).read_bytes() == path.read_bytes(), path.name


def test_a_removed_melody_is_marked_until_many_are(tmp_path):
    base, _ = write(tmp_path / "base", range(60))
    marked, _ = write(tmp_path / "marked", range(1, 60), base)
    assert marked.owners[0] == REMOVED
    assert marked.songs.number("s0") is None
    assert np.array_equal(marked.notes(*marked.rows(marked.songs.number("s7"))), melody(7).notes)
    cleared, _ = write(tmp_path / "cleared", range(20, 60), marked)
    assert cleared.melody_ids.tolist() == list(range(20, 60))


@pytest.mark.parametrize(
    ("windows", "kind", "quantizer"),
    [
        (100, "IndexIDMap", None),
        (20_000, "IndexIVF", faiss.IndexFlatL2),
        (10**8, "IndexIVF", faiss.IndexHNSWFlat),
    ],
)
def test_each_kind_of_window_index_finds_its_vectors_from_disk(tmp_path, windows, kind, quantizer):
    vectors = np.random.default_rng(0).normal(size=(16_000, DIMENSIONS)).astype(np.float32)
    index = nearest.new_index(windows, vectors)
    nearest.add_windows(index, vectors, np.arange(len(vectors)) + 7)
    path = tmp_path / "鼻歌.faiss"
    nearest.save_index(index, path)
    index = nearest.load_index(path, mapped=True)
    _, keys = nearest.find_nearest(index, vectors[:20], neighbours=1, probes=8)
    assert type(index).__name__.startswith(kind)
    assert keys[:, 0].tolist() == list(range(7, 27))
    _, keys = nearest.find_nearest(index, vectors[:100], neighbours=1, probes=12)
    assert keys[:, 0].tolist() == list(range(7, 107))
    if quantizer:
        assert isinstance(faiss.downcast_index(index.quantizer), quantizer)


def test_any_file_cut_short_is_noticed(tmp_path):
    write(tmp_path / "index", range(3))
    for path in (tmp_path / "index").iterdir():
        if not (whole := path.read_bytes()):
            continue
        path.write_bytes(whole[: len(whole) // 2])
        with pytest.raises(LibraryError, match="hanauta rebuild"):
            Index(tmp_path / "index")
        path.write_bytes(whole)


@pytest.mark.parametrize("how", ["missing", "refused"])
def test_windows_are_read_where_faiss_cannot_map_them(how, library, monkeypatch):
    read_index = faiss.read_index

    def refuse(source, flags=0):
        if flags:
            raise RuntimeError("mapping is not supported")
        return read_index(source)

    if how == "missing":
        monkeypatch.delattr(faiss, "IO_FLAG_MMAP_IFC")
    else:
        monkeypatch.setattr(faiss, "read_index", refuse)
    assert best(library, "birch").title == "birch"


def test_an_index_of_an_earlier_model_is_searched_by_that_until_a_writer_comes(
    library, tmp_path, monkeypatch
):
    def index():
        [only] = Searcher(library).collection.indexes.values()
        return only

    def embedded():
        return index().layout.embed(contour_of(melody(0)), np.array([96]), np.array([0])).tolist()

    before, weights = embedded(), load_weights(embedding.WEIGHTS)
    np.savez(tmp_path / "new.npz", **{name: -values for name, values in weights.items()})
    monkeypatch.setattr(embedding, "WEIGHTS", tmp_path / "new.npz")
    assert (index().is_current, embedded()) == (False, before)
    assert len(library.songs()) == 3 and best(library, "birch").title == "birch"
    library.add([])
    assert index().is_current and embedded() != before


def test_a_chorus_is_indexed_once(tmp_path):
    def indexed(times):
        pitch = np.tile(melody(0).notes["pitch"], times)
        song = Melody.from_notes(make_notes(np.arange(len(pitch)) * 0.384, 0.384, pitch))
        (folder := tmp_path / str(times)).mkdir()
        write_index(folder, [Song("s", "", None, "", 1)], {0: "s"}, lambda _: [(0, song)])
        return Index(folder).windows.ntotal, len(Index(folder).shingles)

    assert indexed(3) == indexed(8)
