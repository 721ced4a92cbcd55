"""Columns of the node table in the blend, newcomers, and features that reveal a group."""

from dataclasses import replace
from functools import cache

import networkx as nx
import numpy as np
import pytest

import fairviz
from fairviz.measure.newcomers import newcomer_recall
from fairviz.measure.proxies import proxy_warnings
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.run.trial import Trial

SIZE, NEW, TEAMS = 200, 195, 40


@cache
def company():
    """Teams of five link among themselves. The last node of five of them has no links yet."""
    random, network = np.random.default_rng(0), nx.empty_graph(SIZE)
    network.add_edges_from(
        (u, v) for u in range(NEW) for v in range(u + TEAMS, NEW, TEAMS) if random.random() < 0.5
    )
    for node, values in network.nodes.items():
        team, gender = node % TEAMS, random.choice(["f", "m"])
        values |= {"gender": gender, "team": f"T{team}", "desk": 10 * team + random.random()}
        values |= {"skills": f"skill {team}; tool {random.integers(3)}", "site": "one"}
        values |= {"floor": team // 10, "height": random.normal(165 + 13 * (gender == "m"), 6)}
    return fairviz.load(network, group="gender")


def blend(*features, **others):
    return Settings(**{"fix": "none", "predictor": "blend", "features": features, **others})


@pytest.mark.parametrize("column", ["team", "desk", "skills"])
def test_a_newcomer_is_shown_its_team_and_shown_to_it(column):
    owners, shown = Pipeline(company()).predictions(Trial(blend(column))).pairs.T
    is_teammate = owners % TEAMS == shown % TEAMS
    assert (is_teammate & (owners >= NEW)).sum() >= 18  # of 20
    assert (is_teammate & (shown >= NEW)).sum() >= 15


def test_without_features_a_newcomer_has_no_list():
    assert Pipeline(company()).predictions(Trial(blend())).pairs.max() < NEW


def test_newcomers_are_measured_apart():
    pipeline = Pipeline(company())
    plain, told = (pipeline.scores(Trial(one, 0)).values for one in (blend(), blend("team")))
    assert "newcomer_recall" not in plain and told["newcomer_recall"] > 0.9
    assert told["recall_at_k"] > 0.95 > plain["recall_at_k"]
    tested = (pipeline.experiment(Trial(one, 0)).accuracy.real for one in (blend(), blend("team")))
    assert np.array_equal(*tested)


def test_no_link_of_a_measured_newcomer_reaches_the_model():
    def lists_on(graph, owners):
        assert not graph.adjacency[owners].nnz and not graph.adjacency[:, owners].nnz
        return Pipeline(graph).predictions(Trial(blend("height"))).of_owners(owners)

    assert newcomer_recall(company(), 0, lists_on) < 0.25


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"features": "team, Gender"}, "'gender' is protected"),
        ({"features": ["team"], "protect": "Team"}, "'team' is protected"),
        ({"features": "site"}, "same for all"),
        ({"features": "skils"}, "nearest is 'skills'"),
    ],
)
def test_an_unusable_column_is_refused(given, cause):
    with pytest.raises(fairviz.FairvizError, match=cause):
        fairviz.suggest(company(), predictor="blend", **given)


def test_a_column_of_an_intersection_is_protected():
    graph = fairviz.load("workplace")
    with pytest.raises(fairviz.FairvizError, match="'age' is protected"):
        fairviz.suggest(replace(graph, group_by="gender × age (bands)"), features="age")


def test_only_a_revealing_feature_is_named():
    (warning,) = proxy_warnings(company(), ["team", "height", "skills", "id"], [])
    assert "'height' reveals 'gender'" in warning
    (warning,) = proxy_warnings(company(), ["desk"], ["floor"])
    assert "'desk' reveals 'floor'" in warning


def test_compare_says_which_model_reads_a_revealing_feature():
    given = {"fixes": ["none"], "features": "height", "splits": 1}
    shown = str(fairviz.compare(company(), predictors=["blend", "pagerank"], **given))
    assert "a feature reveals a group" in shown and "reads no features" in shown
