import numpy as np
from hypothesis import given, strategies as st

from indexer.vocal.blocks import overlapping


@given(
    lengths=st.lists(st.integers(0, 60), max_size=6),
    size=st.integers(1, 9),
    margin=st.integers(0, 12),
    step=st.integers(1, 4),
)
def test_cores_cover_the_stream_once_with_all_the_context_there_is(lengths, size, margin, step):
    rows = np.arange(sum(lengths))
    pieces = np.split(rows, np.cumsum(lengths, dtype=int))
    covered = []
    for block, core in overlapping(pieces, size=size, margin=margin, step=step):
        frames = block[::step][core]
        first, stop = frames[0] - margin * step, frames[-1] + (margin + 1) * step
        assert block.tolist() == rows[max(first, 0) : stop].tolist()
        assert len(frames) <= size + margin
        covered += frames.tolist()
    assert covered == rows[::step].tolist()


def test_the_stream_is_read_no_further_than_a_block_needs():
    pieces = iter(np.arange(1000).reshape(100, 10))
    next(overlapping(pieces, size=25, margin=3))
    assert next(pieces)[0] == 30
