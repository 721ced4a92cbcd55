"""`reached` is a count of the lists, and DI is part of it."""

import numpy as np
import pytest

from fairviz.criteria.tally import Tally
from fairviz.fixes.fix import FixedGraph
from fairviz.measure.partition import Partition
from fairviz.measure.served import measure_served
from fairviz.models.candidates import Candidates
from fairviz.run.steps import Pipeline
from tests.graphs import graph_of
from tests.models.scorers import listing

# A ring of 198 and 2, in which the two stand apart. Everybody has 197 candidates.
RING = graph_of([(node, (node + 1) % 200) for node in range(200)], ("b" + "a" * 99) * 2)


def served(across):
    """Lists of 10. So many owners of the large group are shown node 0, of the small one."""
    large = np.flatnonzero(RING.membership == 0)
    rows = [
        [node for node in np.roll(large, -owner - 3) if abs(node - owner) > 1][:10]
        for owner in range(200)
    ]
    rows[0], rows[100] = list(range(10, 20)), list(range(20, 30))
    for owner in range(10, 10 + across):
        rows[owner][-1] = 0
    lists = listing(rows, Candidates.of(RING.adjacency))
    assert not lists.candidates.is_linked(lists.pairs).any()
    twins = Pipeline(RING).twins(lists, 0)
    fixed, parts = FixedGraph(RING.adjacency), [Partition.by_group(RING)]
    return measure_served(RING, lists, fixed, twins, parts, 10)


@pytest.mark.parametrize(("across", "di", "reached"), [(8, 0.70, False), (20, 1.01, True)])
def test_di_counts_where_no_cell_of_the_small_group_can(across, di, reached):
    # Each direction across is due 19.9 places, and the small group's own lists give 20.
    lists = served(across)
    assert lists.parity.mean == pytest.approx(di, abs=0.006)
    assert {cell.shown for cell in lists.findings.tally.cells_with_enough_data} == {0}
    assert lists.verdict.reached is lists.to_dict()["reached"] is reached
    assert reached or lists.shortfall == "the DI is 0.70"


@pytest.mark.parametrize(
    ("given", "is_even"),
    [
        ([[100, 100], [100, 100]], True),
        ([[100, 90], [90, 100]], True),  # the ends are included
        ([[100, 89], [100, 100]], False),
        ([[112, 100], [100, 100]], False),
        ([[108, 92], [92, 108]], False),  # every cell is even, and DI is 0.85
    ],
)
def test_the_goal_asks_for_every_cell_and_for_di(given, is_even):
    due = np.full((2, 2), 100.0)
    assert Tally(10 * due, np.array(given), due).is_even() is is_even
