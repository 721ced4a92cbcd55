import networkx as nx
import pytest

from fairviz.io.summary import mixing_shares
from fairviz.loading import load


def test_mixing_agrees_with_networkx():
    club = nx.karate_club_graph()
    expected = nx.attribute_mixing_matrix(club, "club", mapping={"Mr. Hi": 0, "Officer": 1})
    shares = mixing_shares(load(club, group="club", weight=False))
    assert shares == pytest.approx(expected / expected.sum(axis=1, keepdims=True))
