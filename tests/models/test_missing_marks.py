"""A cell such as NA is no value in a rule, as it is none among the groups."""

import pandas as pd
import pytest

import fairviz

IDS = [f"p{at}" for at in range(12)]


def allowed(cells, rule):
    """The pairs of cells that lists long enough for every candidate hold."""
    people = pd.DataFrame({"id": IDS, "side": ["a", "b"] * 6, "cell": cells * 4})
    graph = fairviz.load(list(zip(IDS, IDS[1:] + IDS[:1], strict=True)), nodes=people, group="side")
    lists = fairviz.suggest(graph, predictor="popularity", fix="none", eligible=rule).to_frame()
    cell = dict(zip(IDS, people.cell, strict=True))
    return set(zip(lists.source.map(cell), lists.target.map(cell), strict=True))


@pytest.mark.parametrize(
    ("cells", "rule", "pairs"),
    [
        (["G1", "G2", "NA"], "target.cell != source.cell", {("G1", "G2"), ("G2", "G1")}),
        (["1", "2", "NA"], "target.cell > source.cell", {("1", "2")}),
        (["G1", "G2", "NA"], "source.cell == 'NA' and target.cell == 'G1'", {("NA", "G1")}),
        (["EU", "AS", "NA"], "target.cell == source.cell", {("EU",) * 2, ("AS",) * 2, ("NA",) * 2}),
    ],
)
def test_na_is_missing_unless_it_is_named_or_a_code(cells, rule, pairs):
    assert allowed(cells, rule) == pairs
