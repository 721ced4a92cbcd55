import networkx as nx
import numpy as np
import pytest

from fairviz.samples import load_sample
from fairviz.samples.population import draw_population


def test_seed_0_gives_the_people_and_links_of_the_workplace():
    random, workplace = np.random.default_rng(0), load_sample("workplace")
    people = draw_population(random)
    graph = people.graph(people.draw_links(random))
    assert (graph.ids, graph.digest) == (workplace.ids, workplace.digest)


def test_without_the_preference_only_gender_stops_mattering():
    random = np.random.default_rng(5)
    people = draw_population(random)
    biased, unbiased = (nx.Graph(people.draw_links(random, at).tolist()) for at in (7, 1))

    def mixing(network, column):
        nx.set_node_attributes(network, dict(enumerate(people.columns[column])), column)
        return nx.attribute_assortativity_coefficient(network, column)

    assert mixing(biased, "gender") > 0.5 and abs(mixing(unbiased, "gender")) < 0.05
    assert mixing(unbiased, "team") == pytest.approx(mixing(biased, "team"), abs=0.07)
    assert len(unbiased.edges) == pytest.approx(len(biased.edges), rel=0.01)
    degrees = [[network.degree[node] for node in range(300)] for network in (biased, unbiased)]
    assert np.corrcoef(degrees)[0, 1] > 0.7

    # The lesson says that the links left to find lean across groups.
    gender = people.columns["gender"]
    left = np.mean([gender[a] != gender[b] for a, b in nx.difference(unbiased, biased).edges])
    assert left > np.mean(gender[:, None] != gender) + 0.05
