"""Every reason is recounted from the graph's matrix."""

import re

import numpy as np
import pytest

import fairviz
from tests.graphs import block_graph, follows, two_mode

GRAPHS = {
    "undirected": block_graph([50, 40], 0, inside=0.2, across=0.01),
    "directed": follows(90, 0, 0.12, 0.01),
    "two-mode": two_mode(60, 50),
}


def true_reasons(graph, links, u, v):
    """Several, where items tie."""
    known, between = (
        links[:, v].sum(),
        [graph.ids[at] for at in np.flatnonzero(links[u] & links[:, v])],
    )
    some = ", ".join(between[:3]) + (f" and {len(between) - 3} more" if between[3:] else "")
    if graph.item_count:
        both = {at: (links[:, at] & links[:, v]).sum() for at in np.flatnonzero(links[u])}
        first = f"Chosen by {known} {'person' if known == 1 else 'people'}"
        most = max(both.values())
        items = [graph.ids[at] for at in both if both[at] == most]
        return [
            f"{first}, of whom {most} also chose {item}, as you did" if most else first
            for item in items
        ]
    if graph.kind == "directed":
        parts = ["Follows you"] if links[v, u] else []
        parts += [f"Followed by {len(between)} whom you follow: {some}"] if between else []
        return [". ".join(parts) or f"Has {known} follower"]
    if between:
        return [f"{len(between)} contact in common: {some}"]
    return [f"Has {known} contact, none in common"]


@pytest.mark.parametrize("kind", GRAPHS)
def test_reasons_are_true_of_the_real_links_and_the_fix_is_marked(kind):
    graph = GRAPHS[kind]
    plain = fairviz.suggest(graph, fix="none").to_frame()
    lists = fairviz.suggest(graph, fix="repair", reasons=True).to_frame()
    assert list(lists) == [*plain, "reason", "by_fix"]
    links, was = graph.adjacency.toarray() > 0, {*zip(plain.source, plain.target, strict=True)}
    for row in lists.itertuples():
        u = graph.ids.index(row.source)
        v = graph.ids.index(row.target, graph.first_item if graph.item_count else 0)
        singular = re.sub(r"(contact|follower)s", r"\1", row.reason)
        assert singular in true_reasons(graph, links, u, v)
        assert row.by_fix == ((row.source, row.target) not in was)
    assert 0 < lists.by_fix.sum() < len(lists)
