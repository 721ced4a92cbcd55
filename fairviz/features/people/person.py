"""One node's links before and after a fix, and its matches. Nodes are positions here."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.features.people.origins import Origins, borrowing, borrows, origins
from fairviz.graph.factored import FactoredWeights
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial

MOST_ROWS = 300
MOST_ORIGINS = 3


@dataclass(frozen=True)
class Origin:
    """An original link, and its part of an added link's weight; see `Origins`."""

    near: int
    far: int
    weight: float


@dataclass(frozen=True)
class Link:
    """The weights of the link to `other`, 0 where there is none.

    An added link has its largest `origins`, and `rest` is the weight from `more_origins` others.
    """

    other: int
    before: float
    after: float
    origins: tuple[Origin, ...] = ()
    more_origins: int = 0
    rest: float = 0.0


@dataclass(frozen=True)
class Person:
    """Each list holds its `MOST_ROWS` heaviest entries, and the counts are of all.

    `matches` are nodes with their shares of this node's new row, of which it keeps `own_share`.
    `multipliers`, if the fix has any, are those of its links to each group.
    """

    node: int
    own_share: float
    matches: tuple[tuple[int, float], ...]
    links: tuple[Link, ...]
    added: tuple[Link, ...]
    match_count: int
    link_count: int
    added_count: int
    removed_count: int
    across_before: float | None
    across_after: float | None
    multipliers: tuple[float, ...] = ()


def person(pipeline: Pipeline, settings: Settings, node: int) -> Person:
    graph, trial = pipeline.graph, Trial(settings)
    borrowed = borrowing(pipeline, settings) if borrows(trial.fix) else None
    fixed = pipeline.fixed(trial)
    weights, before = fixed.weights, _row(graph.adjacency, node)
    if borrowed is None:
        shares = (np.arange(graph.node_count) == node).astype(float)
    else:
        shares = _row(borrowed.transfer, node)
    by = None if fixed.multipliers is None else fixed.multipliers[graph.membership[node]]
    is_factored = isinstance(weights, FactoredWeights)
    after = weights.rows(node, node + 1)[0] if is_factored else _row(weights, node)
    own_share, shares[node] = float(shares[node]), 0
    new = np.where(before > 0, 0, after)
    differs = graph.membership != graph.membership[node]

    added = []
    for other in _heaviest(new):
        checkpoint()
        if borrowed is None:
            added.append(Link(other, 0.0, float(new[other])))
            continue
        sources = origins(graph, borrowed, settings, node, other)
        if by is not None:
            sources = replace(sources, weights=sources.weights * by[graph.membership[other]])
        added.append(_added_link(other, float(new[other]), sources))
    return Person(
        node=node,
        own_share=own_share,
        matches=tuple((match, float(shares[match])) for match in _heaviest(shares)),
        links=tuple(Link(at, float(before[at]), float(after[at])) for at in _heaviest(before)),
        added=tuple(added),
        match_count=int(np.count_nonzero(shares)),
        link_count=int(np.count_nonzero(before)),
        added_count=int(np.count_nonzero(new)),
        removed_count=int(np.count_nonzero(after[before > 0] == 0)),
        across_before=float(before @ differs / before.sum()) if before.any() else None,
        across_after=float(after @ differs / after.sum()) if after.any() else None,
        multipliers=() if by is None else tuple(by.tolist()),
    )


def _row(matrix: sparse.csr_array, node: int) -> np.ndarray:
    return np.asarray(matrix[[node]].toarray()[0])


def _heaviest(values: np.ndarray) -> list[int]:
    present = np.flatnonzero(values)
    relative = (values[present] / values.max()).round(9)
    return list(map(int, present[np.argsort(-relative, kind="stable")[:MOST_ROWS]]))


def _added_link(other: int, weight: float, sources: Origins) -> Link:
    largest = (
        part[:MOST_ORIGINS].tolist() for part in (sources.near, sources.far, sources.weights)
    )
    rest = sources.weights[MOST_ORIGINS:]
    return Link(other, 0.0, weight, tuple(map(Origin, *largest)), len(rest), float(rest.sum()))
