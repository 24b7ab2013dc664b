"""Fit the penalties of the alignment: a conditional logistic regression that picks a phrase's own
passage among its finalists, from the log of their cost and from their `penalty_features`."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp

from indexer.index import Index
from schemas.melody import Floats
from searcher.alignment import align_finely, penalty_features
from searcher.params import DEFAULT, MODELS, Penalties
from tools.fit.fitter import Model, Run
from tools.fit.search.examples import Example, Sampling, examples, split
from tools.fit.search.hums import described
from tools.fit.search.library import training_library

PATH = MODELS / "penalties.npz"


@dataclass(frozen=True)
class Settings(Sampling):
    pass


def fit(run: Run, settings: Settings) -> Model:
    library, index = training_library(run)
    seen, _ = split(run, examples(run, library, index, settings))
    tables = [_table(index, example) for example in seen]

    def loss(values: Floats) -> float:
        slope, weights = np.exp(values[0]), np.append(1, values[1:])
        surprises = []
        for example, table in zip(seen, tables, strict=True):
            logits = np.log(example.stands_for) - slope * (weights @ table)
            wrong = logsumexp(logits[example.takes < 0])
            surprises.append(np.logaddexp(wrong - logits[example.takes >= 0], 0).mean())
        return float(np.mean(surprises))

    found = minimize(loss, np.append(2.5, np.zeros(len(Penalties._fields))), method="L-BFGS-B").x
    weights = {
        name: np.array(value) for name, value in zip(Penalties._fields, found[1:], strict=True)
    }
    return Model(weights, [*library.described(), *described(seen)])


def _table(index: Index, example: Example) -> Floats:
    """(1 + features, finalists): the log of the cost without penalties, then their features."""
    bare = DEFAULT.alignment._replace(penalties=Penalties._make([0.0] * len(Penalties._fields)))
    phrase, _, frames, found, _, stats = align_finely(
        index, example.phrase, example.finalists, bare
    )
    features = penalty_features(phrase, frames, found.tempos, stats, index.recorded[found.rows])
    return np.vstack([np.log(found.costs), features])
