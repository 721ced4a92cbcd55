"""What the paper and the method lead one to expect of assortativity."""

import pytest

from fairviz.run.execution.cache import process_cache
from fairviz.teaching.reproduce.measurements import Measurement
from fairviz.teaching.reproduce.plan import GENERATED, Effort, plan


def assortativity(network, variant):
    """At λ = 0, and for a generated graph as the mean over ten draws."""
    experiment = "generated" if network in GENERATED else "assortativity"
    rows = plan([experiment], [network], Effort(graphs=10))
    (row,) = (row for row in rows if row.variant == variant and not row.lam)
    results = [
        Measurement(measurement.graph, measurement.trial, "structure").job.run(process_cache())
        for measurement in row.measurements
    ]
    return sum(scores.values["assortativity"] for scores in results) / len(results)


@pytest.mark.usefixtures("real_data")
@pytest.mark.parametrize(
    ("network", "original"), [("polblogs", 0.81), ("facebook", 0.09), ("dblp", 0.83)]
)
def test_real_networks_start_as_published_and_end_mixed(network, original):
    assert assortativity(network, "original") == pytest.approx(original, abs=0.006)
    assert assortativity(network, "floor 0") == pytest.approx(0, abs=0.05)


@pytest.mark.usefixtures("real_data")
def test_polblogs_under_the_published_cut():
    assert assortativity("polblogs", "published cut") == pytest.approx(0.14, abs=0.03)


@pytest.mark.parametrize("network", GENERATED)
def test_generated_graphs_end_mixed(network):
    assert assortativity(network, "floor 0") == pytest.approx(0, abs=0.05)
