"""Many arrays of different lengths, end to end in one file."""

from array import array
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple, Self

import numpy as np
from numpy.typing import DTypeLike, NDArray

from schemas.melody import Ints


class Ragged(NamedTuple):
    """Row `i` is `values[bounds[i] : bounds[i + 1]]`. Compiled code can take it as it is."""

    values: NDArray[Any]
    bounds: Ints

    @classmethod
    def open(cls, stem: Path, dtype: DTypeLike) -> Self:
        """Map the files; a `ValueError` where they do not fit each other."""
        values, bounds = _map(stem.with_suffix(".values"), dtype), _map(_bounds(stem), "<i8")
        if len(bounds) == 0 or bounds[-1] != len(values) or (np.diff(bounds, prepend=0) < 0).any():
            raise ValueError(f"{stem.name}.values does not fit {stem.name}.bounds")
        return cls(values, bounds)

    def save(self, stem: Path) -> None:
        stem.with_suffix(".values").write_bytes(self.values.view(np.uint8).data)
        _bounds(stem).write_bytes(self.bounds.astype("<i8").data)

    def row(self, row: int) -> NDArray[Any]:
        return self.values[self.bounds[row] : self.bounds[row + 1]]

    def lengths(self, rows: Ints) -> Ints:
        return self.bounds[rows + 1] - self.bounds[rows]


class RaggedWriter:
    """Streams rows to disk, after those of `base`."""

    def __init__(self, stem: Path, dtype: DTypeLike, base: Ragged | None) -> None:
        self._stem, self._dtype = stem, dtype
        self._bounds = array("q", [0] if base is None else base.bounds.tolist())
        self._base = base

    def __enter__(self) -> Self:
        self._file: BinaryIO = self._stem.with_suffix(".values").open("wb")
        if self._base is not None:
            self._file.write(self._base.values.view(np.uint8).data)
        return self

    def append(self, values: NDArray[Any]) -> None:
        self._file.write(values.astype(self._dtype).tobytes())
        self._bounds.append(self._bounds[-1] + values.size)

    def __exit__(self, *_: object) -> None:
        self._file.close()
        _bounds(self._stem).write_bytes(np.array(self._bounds, "<i8").data)


def _bounds(stem: Path) -> Path:
    return stem.with_suffix(".bounds")


def _map(path: Path, dtype: DTypeLike) -> NDArray[Any]:
    if path.stat().st_size == 0:  # An empty file cannot be mapped.
        return np.frombuffer(b"", dtype)
    return np.asarray(np.memmap(path, dtype, mode="r"))
