"""What a fitter is, and how its model is saved.

A fitter is a module that `FITTERS` in `__main__.py` lists. It has three names:

- `PATH`, the model file that the package loads;
- `Settings`, a dataclass whose defaults make the shipped model, and which a test makes tiny;
- `fit(run: Run, settings: Settings) -> Model`, which writes nothing into the package.
"""

import importlib
import json
import pickle
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import onnx
from numpy.typing import NDArray

from indexer.compute import RECORD
from schemas.errors import InputError

Made = TypeVar("Made")


@dataclass(frozen=True)
class Run:
    """What the command line says to every fitter."""

    data: Path
    scratch: Path
    """A folder of this run's own, which all of its fitters share."""
    seed: int = 0
    hold_out: bool = False
    """Leave some singers and songs out of the fit, and print how the model does on them."""

    def corpus(self, name: str) -> Path:
        if not (self.data / name).is_dir():
            raise InputError(self.data / name, "no such corpus; docs/bench-tool.md lists them")
        return self.data / name

    def shared(self, name: str, make: Callable[[], Made]) -> Made:
        """What the first fitter that asks for it makes, and later ones read."""
        path = self.scratch / f"{name}.pickle"
        if not path.exists():
            path.write_bytes(pickle.dumps(make()))
        return pickle.loads(path.read_bytes())


@dataclass(frozen=True, eq=False)
class Model:
    weights: Mapping[str, NDArray[Any]]
    data: Sequence[str]
    """What it was fitted on: a line for each corpus, with the part and the amount."""
    graph: onnx.ModelProto | None = None
    """In place of the weights, for a model that ONNX Runtime runs."""


def make_model(module: str, run: Run, out: Path | None = None, settings: Any = None) -> Path:
    """Run one fitter, and save its model in the folder `out`, or else over the shipped one."""
    fitter = importlib.import_module(module)
    settings = settings or fitter.Settings()
    path = out / fitter.PATH.name if out else fitter.PATH
    save_model(path, fitter.fit(run, settings), run, settings)
    return path


def save_model(path: Path, model: Model, run: Run, settings: Any) -> None:
    """Write an ONNX file, or one that `indexer.compute.load_weights` reads, whole or not at all."""
    record = {
        "data": list(model.data),
        "seed": run.seed,
        "hold_out": run.hold_out,
        "settings": asdict(settings),
    }
    partial = path.with_suffix(f".partial{path.suffix}")
    if model.graph is None:
        arrays: dict[str, Any] = {**model.weights, RECORD: np.array(json.dumps(record))}
        np.savez_compressed(partial, **arrays)
    else:
        onnx.helper.set_model_props(model.graph, {RECORD: json.dumps(record)})
        onnx.save(model.graph, partial)
    partial.replace(path)
