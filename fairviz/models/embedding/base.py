"""What an embedder takes and gives."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fairviz.graph.factored import FactoredWeights, Weights
from fairviz.imports import is_installed
from fairviz.setting import SettingGroup, setting


@dataclass(frozen=True, kw_only=True)
class EmbedOptions(SettingGroup):
    dimensions: int | None = setting(
        None,
        "Dimensions of the model",
        "The length of each node's vector. Left out, it is the model's own.",
        kind=int,
        within=(2, 512),
    )
    p: float = setting(
        1.0, "Random walks' p", "Higher makes Node2Vec's walks turn back less.", within=(0.01, 100)
    )
    q: float = setting(
        1.0, "Random walks' q", "Higher makes Node2Vec's walks stay nearer.", within=(0.01, 100)
    )
    features: tuple[str, ...] = setting(
        (),
        "Features",
        "Columns of the node table for the blend to read, such as age,skills. They may hold "
        "numbers, categories or lists. Nodes without links then get lists too.",
        kind=str,
        is_repeatable=True,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        names = (name.strip() for text in self.features for name in text.split(","))
        object.__setattr__(self, "features", tuple(dict.fromkeys(filter(None, names))))


@dataclass(frozen=True, eq=False)
class Embedding:
    """One vector a node, (N, d); a node without links has the zero vector.

    A model that scores links itself sets `log_odds`, two factors such that the log-odds of a link
    u–v are `left[u] · right[v]`. For the others a classifier is fitted.

    Where links have a direction, `vectors` are of the links that leave a node, and
    `shown_vectors` of those that reach it.
    """

    vectors: np.ndarray
    log_odds: tuple[np.ndarray, np.ndarray] | None = None
    shown_vectors: np.ndarray | None = None


class Embed(Protocol):
    def __call__(
        self, weights: Weights, membership: np.ndarray, options: EmbedOptions, seed: int
    ) -> Embedding: ...


@dataclass(frozen=True, kw_only=True)
class Embedder:
    """An entry of the registry: what to call it, what it does, and the function that does it.

    `fit_one_way` takes weights that need not be symmetric, if the method has a meaning for those.
    """

    title: str
    description: str
    fit: Embed
    fit_one_way: Embed | None = None
    library: str | None = None  # one that it needs, and that not every Python has
    uses_groups: bool = False
    walks: bool = False  # whether p and q bear on it
    is_quick: bool = False

    @property
    def missing(self) -> str | None:
        """What to tell a user who lacks its library."""
        if self.library is None or is_installed(self.library):
            return None
        return (
            f"{self.title} needs the library {self.library}, which is not installed. Choose "
            f"another predictor, or run 'pip install {self.library}'. If that fails, as it does "
            "on Python 3.14, install fairviz with Python 3.13."
        )


def strengths(weights: Weights, membership: np.ndarray | None = None) -> np.ndarray:
    """Each node's total link weight towards each group, (N, groups); one column without groups."""
    size = weights.shape[0]
    groups = np.zeros(size, dtype=np.int64) if membership is None else membership
    members = groups[:, None] == np.arange(groups.max(initial=0) + 1)
    totals = np.asarray(weights @ members.astype(float))
    if isinstance(weights, FactoredWeights):
        # Taking the diagonal off a row that holds nothing else leaves rounding error.
        totals[totals <= 1e-12 * weights.loops[:, None] * members] = 0
    return totals
