"""What Explore sends to the browser, against plain counts of the lists."""

import io
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fairviz.features.explore import views
from fairviz.features.explore.downloads import contents, result_file
from fairviz.features.explore.payloads import STEPS, SliderPayloads
from fairviz.features.plots.mixing import mixing_figure
from fairviz.run.execution.cache import STEP_BYTES, Cache
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from tests.features.explore.test_views import unpack
from tests.graphs import follows, two_mode

SETTINGS = Settings(splits=1, strength=0.6)
CACHE = Cache(STEP_BYTES)
GRAPHS = {"directed": follows(), "items": two_mode(), "plain items": two_mode(item_groups=())}


def sent(graph, settings=SETTINGS):
    slider = SliderPayloads(graph, settings, "groups", [0.0])
    payloads = {"scene": slider.common["scene"], **slider.stops[0.0]}
    return {name: p.build([job.run(CACHE) for job in p.jobs]) for name, p in payloads.items()}


def pairs(graph, settings):
    return Pipeline(graph, CACHE).predictions(Trial(settings)).pairs.tolist()


@pytest.mark.parametrize("name", GRAPHS)
def test_the_heatmap_has_a_row_for_each_owner_and_is_not_mirrored(name):
    graph = GRAPHS[name]
    payloads, pipeline = sent(graph), Pipeline(graph, CACHE)
    scene, frame = payloads["scene"], payloads["frame"]
    rows = np.ravel(scene["axis"]["members"])
    columns = np.ravel(scene.get("columns", scene["axis"])["members"])
    weights = pipeline.weights(Trial(SETTINGS)).toarray()
    shown = unpack(frame["repaired"]["values"])

    np.testing.assert_allclose(shown, weights[np.ix_(rows, columns)].ravel(), rtol=2e-3)
    assert shown.sum() == pytest.approx(weights.sum(), rel=1e-3)
    is_added = (weights > 0) & (graph.adjacency.toarray() == 0)
    assert frame["addedCount"] == is_added.sum()
    assert is_added[tuple(np.array(scene["nodes"])[unpack(frame["added"]).reshape(-1, 2).T])].all()
    has_list = graph.adjacency.sum(axis=1)[scene["nodes"]] > 0
    assert unpack(scene["hasList"]).tolist() == has_list.tolist()
    for content in contents(SETTINGS):
        assert result_file(pipeline, SETTINGS, content, "csv")


def test_the_gaps_are_those_of_the_lists_and_the_widest_comes_first():
    graph = GRAPHS["items"]
    chart = sent(graph)["chart"]
    people = Counter(graph.membership[graph.adjacency.sum(axis=1) > 0].tolist())
    labels = {"items": lambda at: graph.ids[at], "categories": lambda at: f"taste {at % 3}"}
    for name, label in labels.items():
        for stage, settings in enumerate((SETTINGS.unfixed, SETTINGS)):
            seen = Counter((graph.membership[a], label(b)) for a, b in pairs(graph, settings))
            gaps = {one: seen[1, one] / people[1] - seen[0, one] / people[0] for _, one in seen}
            rows = chart[name]["rows"]
            assert [r["gaps"][stage] for r in rows] == pytest.approx(
                [gaps[r["name"]] for r in rows]
            )
            widest = max(abs(row["gaps"][stage]) for row in rows)
            assert widest == pytest.approx(max(map(abs, gaps.values())))
            beyond = sum(abs(gap) > rows[0]["luck"][stage] for gap in gaps.values())
            assert chart[name]["beyond"][stage] == beyond


def test_graphs_that_share_their_jobs_keep_their_own_names_and_categories():
    graph = GRAPHS["items"]
    names = {"name": tuple(f"job {one}" for one in graph.ids)}
    other = replace(graph, attributes=names, item_categories=(("x",), ("y",)) * 30)
    assert other.digest == graph.digest
    mine, theirs = sent(graph)["chart"], sent(other)["chart"]
    assert {row["name"] for row in theirs["categories"]["rows"]} == {"x", "y"}
    assert theirs["items"]["rows"][0]["name"] == f"job {mine['items']['rows'][0]['name']}"


def test_the_ceiling_is_that_of_the_followers_and_the_lists():
    graph = GRAPHS["directed"]
    chart = sent(graph)["chart"]
    tallies = {
        ("followed", 0): Counter(graph.adjacency.indices.tolist()),
        ("suggested", 0): Counter(b for _, b in pairs(graph, SETTINGS.unfixed)),
        ("suggested", 1): Counter(b for _, b in pairs(graph, SETTINGS)),
    }
    assert chart["sizes"] == [2, 3, 6, 12, 24, 60, 120]
    random = np.random.default_rng(0)
    for (name, stage), tally in tallies.items():
        # Ties are broken at random, many times over.
        keys = np.array([tally[node] for node in range(120)]) + random.random((4000, 120))
        ranked = graph.membership[np.argsort(-keys, axis=1)]
        shares = [ranked[:, :size].mean() for size in chart["sizes"]]
        assert chart[name][stage][1] == pytest.approx(shares, abs=0.02)
    luck = np.array(stats.hypergeom(120, 40, 24).interval(0.95)) / 24
    assert chart["luck"][1][4] == pytest.approx(luck, abs=1.01 / 24)


def test_a_large_graph_is_drawn_from_a_sample_and_shows_a_list_from_it(monkeypatch):
    monkeypatch.setattr("fairviz.features.plots.network_layout.MAX_NODES", 40)
    graph = two_mode(seed=1)
    payloads = sent(graph)
    assert len(payloads["scene"]["nodes"]) == 40 < payloads["scene"]["linkedCount"]
    assert payloads["list"]["owner"]["node"] in views.drawn_owners(Pipeline(graph, CACHE))


def test_the_mixing_of_people_goes_to_the_groups_of_items():
    figure = mixing_figure(GRAPHS["items"])
    assert figure.layout.xaxis.ticktext == ("high", "low")
    assert np.sum(figure.data[0].z, axis=1) == pytest.approx([1, 1])


def test_the_first_card_gives_the_di_of_the_downloaded_lists():
    graph, settings = GRAPHS["directed"], replace(SETTINGS, lam=0.0)
    group, held = graph.membership, graph.adjacency.toarray() > 0
    rows = pd.read_csv(
        io.BytesIO(result_file(Pipeline(graph), settings, "lists", "csv")), dtype=str
    )
    source, target = (rows[end].map(graph.ids.index).to_numpy() for end in ("source", "target"))
    offered = ~held & ~np.eye(len(held), dtype=bool) & held.any(1)[:, None] & (held | held.T).any(0)
    crosses, shown = group[:, None] != group, group[source] != group[target]
    due = offered * (np.bincount(source, minlength=len(held)) / offered.sum(1).clip(1))[:, None]
    di = (shown.sum() / due[crosses].sum()) / ((~shown).sum() / due[~crosses].sum())
    for step in STEPS:
        assert sent(graph)[step]["figures"]["di_at_k"]["mean"] == pytest.approx(di)
