"""The predictors by name."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from fairviz.embedding import EMBEDDERS
from fairviz.prediction import vectors
from fairviz.prediction.scorer import Scorer, Training


@dataclass(frozen=True, kw_only=True)
class Predictor:
    """An entry of the registry: what to call it, what it does, and the function that fits it."""

    title: str
    description: str
    fit: Callable[[Training], Scorer]
    has_vectors: bool = False
    is_quick: bool = False  # enough so to be tried beside the chosen one without being asked


def _from_vectors(name: str) -> Predictor:
    embedder = EMBEDDERS[name]
    return Predictor(
        title=embedder.title,
        description=embedder.description,
        fit=partial(vectors.fit, name),
        has_vectors=True,
        is_quick=name == "spectral",
    )


PREDICTORS: dict[str, Predictor] = {
    **{name: _from_vectors(name) for name in EMBEDDERS},
}
