"""What a fix is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fairviz.graph.factored import Weights
from fairviz.mitigation.settings import RepairSettings
from fairviz.prediction.lists import Ranker, Ranking
from fairviz.transport.matching import Matching


@dataclass(frozen=True, eq=False, kw_only=True)
class TrainingGraph:
    """A graph without its held-out links. `matching` gives its cached couplings at a λ."""

    adjacency: sparse.csr_array
    membership: np.ndarray
    settings: RepairSettings
    seed: int
    matching: Callable[[float], Matching]


@dataclass(frozen=True, eq=False)
class FixedGraph:
    """The weights that a model learns from, and the figures of any transport behind them."""

    weights: Weights
    cost: float | None = None
    roughness: float | None = None
    converged: bool = True


@dataclass(frozen=True, kw_only=True)
class Fix:
    """An entry of the registry.

    Attributes:
        fix_graph: Changes the training graph; None leaves it as it is.
        fix_lists: Fits whatever it needs to a model's lists, and gives back what makes the fixed
            ones. It sees the groups, so they are needed when serving too. What it gives back is
            cached, and should be an object, since the cache cannot weigh a closure.
        depends_on: The attributes of the settings that the fix depends on, which become
            its key in the cache: "repair" for all of the repair's, "seed", or any one setting.
    """

    title: str
    description: str
    fix_graph: Callable[[TrainingGraph], FixedGraph] | None = None
    fix_lists: Callable[[Ranking, RepairSettings], Ranker] | None = None
    depends_on: tuple[str, ...] = ()
