"""Many arrays of different lengths, end to end in one file."""

import shutil
from array import array
from pathlib import Path
from tokenize import TokenError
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
        values, bounds = map_file(_values(stem), dtype), map_file(_bounds(stem), "<i8")
        if len(bounds) == 0 or bounds[-1] != len(values) or not _rises(bounds):
            raise ValueError(f"{stem.name}.values does not fit {stem.name}.bounds")
        return cls(values, bounds)

    @classmethod
    def empty(cls, dtype: DTypeLike, rows: int) -> Self:
        """Read-only like a mapped one, so that no kernel is compiled a second time."""
        return cls(np.frombuffer(b"", dtype), np.frombuffer(bytes(8 * (rows + 1)), "<i8"))

    def row(self, row: int) -> NDArray[Any]:
        return self.values[self.bounds[row] : self.bounds[row + 1]]

    def lengths(self, rows: Ints) -> Ints:
        return self.bounds[rows + 1] - self.bounds[rows]


class RaggedWriter:
    """Streams rows to disk, after a copy of those in the files at the stem `base`."""

    def __init__(self, stem: Path, dtype: DTypeLike, base: Path | None = None) -> None:
        self._stem, self._dtype, self._base = stem, dtype, base
        self._bounds = array("q", [0])

    def __enter__(self) -> Self:
        if self._base is not None:
            shutil.copyfile(_values(self._base), _values(self._stem))
            self._bounds = array("q", np.fromfile(_bounds(self._base), "<i8").tolist())
        self._file: BinaryIO = _values(self._stem).open("ab")
        return self

    @property
    def size(self) -> int:
        """The values so far."""
        return self._bounds[-1]

    def append(self, values: NDArray[Any]) -> None:
        self._file.write(values.astype(self._dtype, copy=False).tobytes())
        self._bounds.append(self.size + values.size)

    def __exit__(self, *_: object) -> None:
        self._file.close()
        _bounds(self._stem).write_bytes(np.array(self._bounds, "<i8").data)


def map_file(path: Path, dtype: DTypeLike) -> NDArray[Any]:
    if path.stat().st_size == 0:  # An empty file cannot be mapped.
        return np.frombuffer(b"", dtype)
    return np.asarray(np.memmap(path, dtype, mode="r"))


def load_array(stem: Path) -> NDArray[Any]:
    """Read what `np.save` wrote; a `ValueError` where it is damaged."""
    try:
        return np.load(stem.with_suffix(".npy"), allow_pickle=False)
    except (EOFError, SyntaxError, TokenError) as error:
        raise ValueError(f"{stem.name}.npy is damaged") from error


def _rises(bounds: Ints) -> bool:
    return bool(bounds[0] == 0 and (bounds[1:] >= bounds[:-1]).all())


def _values(stem: Path) -> Path:
    return stem.with_suffix(".values")


def _bounds(stem: Path) -> Path:
    return stem.with_suffix(".bounds")
