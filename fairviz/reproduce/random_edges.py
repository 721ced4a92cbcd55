"""The paper's Random column, which adds ordinary links where the fix `random` adds light ones."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np
from scipy import sparse

from fairviz.graph.pairs import PossibleLinks
from fairviz.graph.views import from_edge_list
from fairviz.mitigation.fix import Fix, FixedGraph, TrainingGraph
from fairviz.mitigation.links import count_changes
from fairviz.mitigation.repair import repair
from fairviz.pipeline.steps import Trial


class RandomEdges(Trial):
    """A trial of the fix `random`, in which each added link has the graph's median weight."""

    @property
    def fix(self) -> Fix:
        return replace(super().fix, fix_graph=_add_ordinary_links)

    @property
    def _fix_key(self) -> Hashable:
        return (super()._fix_key, "ordinary links")


def _add_ordinary_links(graph: TrainingGraph) -> FixedGraph:
    links, random = graph.adjacency, np.random.default_rng(graph.seed)
    count, _ = count_changes(repair(graph).weights, links)
    pairs = PossibleLinks(links).draw_unlinked(count, random, across=graph.membership)
    added = from_edge_list(pairs, np.full(len(pairs), np.median(links.data)), links.shape[0])
    return FixedGraph(sparse.csr_array(links + added))
