"""Work through a stream of any length in constant memory."""

from collections.abc import Iterable, Iterator

import numpy as np

from schemas.melody import Floats


def overlapping(
    pieces: Iterable[Floats], *, size: int, margin: int, step: int = 1
) -> Iterator[tuple[Floats, slice]]:
    """Recut arrays, joined along their first axis, into blocks with context on both sides.

    `size` and `margin` count frames of `step` rows. Each block comes with the slice of its frames
    that are not context; those slices, in turn, cover the stream exactly once.
    """
    held: list[Floats] = []
    before = 0
    for piece in pieces:
        held.append(piece)
        while sum(map(len, held)) >= (needed := (before + size + margin) * step):
            rows = np.concatenate(held)
            yield rows[:needed], slice(before, before + size)
            done, before = before + size, min(margin, before + size)
            held = [rows[(done - before) * step :]]
    if sum(map(len, held)) > before * step:
        yield np.concatenate(held), slice(before, None)
