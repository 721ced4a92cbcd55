"""Graphs for the export tests, and what they hold as plain dictionaries."""

from itertools import combinations

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st
from scipy import sparse

from fairviz.graph import Graph, canonical_key

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=40)

AWKWARD = [
    *("NA", "null", "None", "true", "007", "7", "1e3", "-5", "123456789012345678"),
    *("123456789012345679", "=1+1", "'=1+1", "+49 30", "-x", "@home", "{=A1}", "'t Hooft"),
    *("<b>", "<r>x</r>", "&amp;", "]]>", "[a](b)", "mailto:x", 'say "hi"', '"', "a,b", "a;b"),
    *("a\tb", "two\nlines", "#1", "%", "back\\slash", "東京", "Ζωή", "שלום", "🙂", "source", "id"),
]
GROUPS = ["=cmd", "<i>", "女", "a, b", "007", "x"]
TEXTS = [*AWKWARD, "2", "item:", "item:item:9", "item:x", "person", "item", "items"]


def make_graph(labels, weights, **fields):
    """From {id: group} and {(id, id): weight}."""
    ids = sorted(labels, key=canonical_key)
    groups = sorted(set(labels.values()), key=canonical_key)
    adjacency = np.zeros((len(ids), len(ids)))
    for (source, target), weight in weights.items():
        adjacency[ids.index(source), ids.index(target)] = weight
    return Graph(
        ids=tuple(ids),
        groups=tuple(groups),
        membership=np.array([groups.index(labels[node]) for node in ids]),
        adjacency=sparse.csr_array(adjacency + adjacency.T),
        **fields,
    )


@st.composite
def repairs(draw):
    """An original, its repair, and the repair's nodes and edges as they must read back."""
    ids = sorted(
        draw(st.lists(st.sampled_from(AWKWARD), min_size=3, max_size=8, unique=True)),
        key=canonical_key,
    )
    names = draw(st.lists(st.sampled_from(GROUPS), min_size=2, max_size=2, unique=True))
    labels = {node: names[at % 2] for at, node in enumerate(ids)}
    pairs = draw(st.lists(st.sampled_from(list(combinations(ids, 2))), min_size=1, unique=True))
    weights = {pair: draw(st.floats(1e-12, 1e12) | st.just(0.1 + 0.2)) for pair in pairs}
    old = pairs[: draw(st.integers(0, len(pairs)))]
    attributes = {
        "side": tuple(labels.values()),
        "label": tuple(draw(st.sampled_from(AWKWARD)) for _ in ids),
        "=remark <1>": ("x", *(draw(st.sampled_from(["", *AWKWARD])) for _ in ids[1:])),
        "age": tuple(str(draw(st.integers(-5, 99))) for _ in ids),
    }
    original = make_graph(labels, dict.fromkeys(old, 1), attributes=attributes, group_by="side")
    repaired = make_graph(labels, weights, attributes=attributes, group_by="side")
    nodes = {
        node: {"group": labels[node]}
        | {name: values[at] for name, values in attributes.items() if values[at]}
        for at, node in enumerate(ids)
    }
    edges = {
        frozenset(pair): (weights[pair], "original" if pair in old else "added") for pair in pairs
    }
    return original, repaired, nodes, edges


def names(among, least, most):
    found = st.lists(st.sampled_from(among), min_size=least, max_size=most, unique=True)
    return found.map(lambda texts: tuple(sorted(texts, key=canonical_key)))


@st.composite
def hostile_graphs(draw):
    """Few links, so that there are nodes without any, and ids that both sides have."""
    people, groups = draw(names(TEXTS, 3, 6)), draw(names(GROUPS, 2, 2))
    membership, fields, items = [at % 2 for at in range(len(people))], {"kind": "directed"}, ()
    pairs = [(a, b) for a in range(len(people)) for b in range(len(people)) if a != b]
    if draw(st.booleans()):
        items = tuple(sorted({people[0], *draw(names(TEXTS, 2, 4))}, key=canonical_key))
        item_groups = draw(names(GROUPS, 0, 2))
        membership += [2 + at % max(len(item_groups), 1) for at in range(len(items))]
        pairs = [(a, len(people) + b) for a in range(len(people)) for b in range(len(items))]
        categories = tuple(draw(names(TEXTS, 0, 2)) for _ in items)
        fields = {
            "kind": "two-mode",
            "item_count": len(items),
            "item_groups": item_groups,
            "item_categories": categories if any(categories) else (),
        }
    adjacency = np.zeros((len(membership),) * 2)
    for pair in draw(st.lists(st.sampled_from(pairs), min_size=1, max_size=8)):
        adjacency[pair] = draw(st.floats(1e-12, 1e12) | st.just(1.0))
    return Graph(
        ids=people + items,
        groups=groups,
        membership=np.array(membership),
        adjacency=sparse.csr_array(adjacency),
        attributes={"name": tuple(draw(st.sampled_from(TEXTS)) for _ in membership)},
        **fields,
    )
