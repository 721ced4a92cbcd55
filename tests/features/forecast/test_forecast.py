"""The feedback loop against one that is run here by hand, from `suggest` and networkx."""

import json
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from scipy import sparse

import fairviz
from fairviz.cli.main import main
from tests.graphs import block_graph, follows, two_mode

GRAPHS = {
    "undirected": block_graph([36, 24], 0, inside=0.25, across=0.02),
    "directed": follows(60, 0, 0.2, 0.02),
    "two-mode": two_mode(60, 50),
}
QUICK = {"predictor": "resource-allocation", "fix": "each-list", "top_k": 2}


def grown(graph, **options):
    """With every suggestion accepted."""
    lists, links = fairviz.suggest(graph, **options).to_frame(), graph.adjacency.toarray()
    for source, target in zip(lists.source, lists.target, strict=True):
        u = graph.ids.index(source)
        v = graph.ids.index(target, graph.first_item if graph.item_count else 0)
        links[u, v] = 1
        if graph.kind == "undirected":
            links[v, u] = 1
    return replace(graph, adjacency=sparse.csr_array(links), edge_attributes={})


def means(entry):
    return {name: figure["mean"] for name, figure in entry.items()}


@pytest.mark.parametrize("kind", GRAPHS)
def test_each_round_is_the_graph_with_its_accepted_suggestions(kind):
    record = fairviz.simulate(GRAPHS[kind], accept=1, rounds=2, runs=2, **QUICK).to_dict()
    for side, fix in (("before", "none"), ("after", "each-list")):
        graph = GRAPHS[kind]
        assert [entry["round"] for entry in record[side]] == [1, 2]
        for entry in record[side]:
            graph = grown(graph, **QUICK | {"fix": fix})
            links = graph.adjacency.toarray() > 0
            nodes = pd.DataFrame({"group": np.array(graph.all_groups)[graph.membership]})
            nodes["degree"] = links.sum(axis=0) + links.sum(axis=1) * bool(graph.item_count)
            by_group = nodes.groupby("group").degree.mean().to_dict()
            assert means(entry["mean_degree"]) == pytest.approx(by_group)

            shown = nodes[graph.first_item :] if graph.item_count else nodes
            degrees, tenth = shown.degree.to_numpy(), len(shown) // 10
            gini = abs(degrees[:, None] - degrees).mean() / degrees.mean() / 2
            assert list(entry["degree_gini"].values()) == pytest.approx([gini] * 3)
            first, last = (shown.degree.rank(method=m, ascending=False) for m in ("min", "max"))
            in_top = ((tenth - first + 1) / (last - first + 1)).clip(0, 1)  # ties share the places
            for group, share in (in_top.groupby(shown.group).sum() / tenth).items():
                assert entry["top_share"][group]["mean"] == pytest.approx(share)

            if graph.item_count:
                assert entry["assortativity"]["mean"] is None
                assert 0 < entry["link_overlap"]["mean"] <= 1
            else:
                mixing = nx.attribute_assortativity_coefficient(graph.to_networkx(), graph.group_by)
                assert entry["assortativity"]["mean"] == pytest.approx(mixing)


def test_links_come_only_from_acceptance_and_at_its_rate():
    graph = GRAPHS["directed"]
    nothing = fairviz.simulate(graph, accept=0, rounds=1, runs=1, fix="repair").to_dict()
    assert nothing["after"][0]["links"]["mean"] == graph.edge_count
    assert "hardly changes" in nothing["answer"]

    lists = fairviz.suggest(graph, **QUICK).to_frame()
    group = dict(zip(graph.ids, graph.membership, strict=True))
    across = (lists.source.map(group) != lists.target.map(group)).sum()
    options = {"accept": 0.8, "accept_across": 0.1, "rounds": 1, "runs": 30}
    links = fairviz.simulate(graph, **options, **QUICK).to_dict()["after"][0]["links"]
    expected = graph.edge_count + 0.1 * across + 0.8 * (len(lists) - across)
    assert links["low"] < links["mean"] < links["high"]
    assert links["mean"] == pytest.approx(expected, abs=links["high"] - links["low"])


def test_the_command_agrees_with_python_and_survives_a_network_that_fills_up():
    words = [
        "simulate",
        "nine",
        "--accept",
        "1",
        "--top-k",
        "3",
        "--rounds",
        "4",
        "--runs",
        "2",
        "--json",
    ]
    record = json.loads(CliRunner().invoke(main, words, catch_exceptions=False).stdout)
    result = fairviz.simulate("nine", accept=1, top_k=3, rounds=4, runs=2)
    assert record == result.to_dict()
    assert 31 < record["before"][-1]["links"]["mean"] <= 36
    assert "chance of 100%" in result.plot().layout.annotations[-1].text.replace(
        "<br>", " "
    ).replace("&#37;", "%")


def test_people_and_items_have_no_chance_across_groups():
    with pytest.raises(fairviz.FairvizError, match="Leave out accept_across"):
        fairviz.simulate(GRAPHS["two-mode"], accept_across=0.1)
