import base64
import json
import zlib
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

import fairviz
from fairviz.features.explore import views
from fairviz.features.explore.downloads import contents, result_file
from fairviz.features.explore.ordering import node_order
from fairviz.features.explore.pooling import make_axis, pool
from fairviz.features.explore.wire import pack_real
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from fairviz.transport import solver
from tests.graphs import block_graph


def unpack(packed):
    raw = zlib.decompress(base64.b64decode(packed["packed"]))
    if "scale" not in packed:
        return np.frombuffer(raw, "<u2")
    return np.frombuffer(raw, "<f2").astype(float) * packed["scale"]


def test_packing_keeps_three_digits_and_the_faintest_entry():
    result = unpack(pack_real(np.array([0, 1e-30, -1234.5, 9e6])))
    assert result[0] == 0 < result[1]
    assert result[2:] == pytest.approx([-1234.5, 9e6], rel=1e-3)


def test_pooling_loses_no_entry_and_no_bin_spans_two_groups():
    random = np.random.default_rng(0)
    membership = np.repeat([0, 1, 2], [1500, 497, 3])
    nodes = np.arange(2000)
    axis = make_axis(nodes, nodes, membership)
    matrix = sparse.csr_array((random.random(2000), (nodes, random.permutation(2000))))

    sums, strongest = pool(matrix, axis, axis)

    assert len(axis.members) < 190
    assert all(np.ptp(membership[chunk]) == 0 for chunk in axis.members)
    assert sums.sum() == pytest.approx(matrix.sum())
    for row, column in np.argwhere(sums)[::50]:
        down, across = axis.members[row], axis.members[column]
        cell = matrix[down][:, across].toarray()
        assert sums[row, column] == pytest.approx(cell.sum())
        assert cell[divmod(strongest[row, column], 256)] == cell.max()


def test_the_order_puts_teams_together_within_each_group():
    graph = fairviz.load("workplace")
    order = node_order(graph)
    teams = np.array(graph.attributes["team"])[order]
    assert (np.diff(graph.membership[order]) >= 0).all()
    assert (teams[1:] == teams[:-1]).mean() > 0.8


@pytest.mark.parametrize("options", [{}, {"two_sided": True, "floor": 0}])
def test_a_frame_holds_the_repaired_matrix_and_only_added_links(options):
    pipeline, settings = Pipeline(block_graph((20, 15), seed=0)), Settings(lam=0.1, **options)
    scene, frame = views.scene(pipeline, settings), views.frame(pipeline, settings)
    order = np.ravel(scene["axis"]["members"])
    repaired = pipeline.repair(settings).graph.adjacency.toarray()

    shown = unpack(frame["repaired"]["values"]).reshape(35, 35)
    np.testing.assert_allclose(shown, repaired[np.ix_(order, order)], atol=1e-3)
    added = tuple(np.array(scene["nodes"])[unpack(frame["added"]).reshape(-1, 2).T])
    assert len(added[0]) == min(500, frame["addedCount"]) > 0
    assert repaired[added].all()
    assert not pipeline.graph.adjacency.toarray()[added].any()


@pytest.mark.parametrize("fix", ["none", "calibrated", "reweight", "each-list", "fairdrop"])
def test_the_heatmap_is_the_graph_that_the_model_learns_from(fix):
    pipeline = Pipeline(block_graph((20, 15), seed=0))
    settings = Settings.from_keywords(fix=fix, predictor="resource-allocation")
    scene, frame = views.scene(pipeline, settings), views.frame(pipeline, settings)
    order = np.ravel(scene["axis"]["members"])
    learned = pipeline.weights(Trial(settings)).toarray()[np.ix_(order, order)]

    np.testing.assert_allclose(unpack(frame["repaired"]["values"]), learned.ravel(), rtol=1e-3)
    assert bool(scene["matchings"]) == ("couplings" in frame) == (fix == "calibrated")
    assert unpack(views.picture(pipeline, Trial(settings), "groups")["points"]).std() > 0
    for content in contents(settings):
        assert result_file(pipeline, replace(settings, splits=1), content, "csv")


def test_a_frame_that_did_not_converge_carries_the_warning(monkeypatch):
    monkeypatch.setattr(solver, "MAX_PASSES", 1)
    frame = views.frame(Pipeline(block_graph((30, 20), seed=0)), Settings(lam=1))
    assert not frame["converged"]
    assert frame["cautions"][0].code == "not converged"


def test_what_the_browser_gets_does_not_grow_with_the_graph():
    def size(nodes):
        pipeline = Pipeline(fairviz.load(f"blocks:sizes={nodes},{nodes}:p={6 / nodes},{1 / nodes}"))
        scene = views.scene(pipeline, Settings())
        sent = [
            scene,
            views.frame(pipeline, Settings()),
            views.picture(pipeline, Trial(Settings()), "pca"),
        ]
        return len(json.dumps(sent)), len(views.named_nodes(scene))

    (small, _), (large, names) = size(3_000), size(9_000)
    assert large < 1.3 * small < 1_000_000
    assert names < 6_000
