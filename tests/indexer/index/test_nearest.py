import faiss
import numpy as np
import pytest

from indexer.index import nearest
from indexer.windows import DIMENSIONS


@pytest.mark.parametrize(
    ("expected", "quantizer"),
    [(500, None), (20_000, faiss.IndexFlatL2), (90_000, faiss.IndexHNSWFlat)],
)
def test_each_kind_of_index_finds_its_windows_once_saved(
    expected, quantizer, tmp_path, monkeypatch
):
    monkeypatch.setattr(nearest, "GRAPH_FROM", 500)
    vectors = np.random.default_rng(0).normal(size=(3000, DIMENSIONS)).astype(np.float32)
    keys = 7 * np.arange(len(vectors))
    index = nearest.new_index(expected, vectors)
    nearest.add_windows(index, vectors, keys)
    nearest.save_index(index, tmp_path / "windows")

    index = nearest.load_index(tmp_path / "windows", mapped=True)
    _, found = nearest.find_nearest(index, vectors[:100], neighbours=1, probes=12)
    assert found[:, 0].tolist() == keys[:100].tolist()
    if quantizer:
        assert isinstance(faiss.downcast_index(index.quantizer), quantizer)
    else:
        assert isinstance(index, faiss.IndexIDMap)
