import json
import re
import zipfile

import numpy as np
import pytest
from click.testing import CliRunner

import fairviz
from fairviz.cli.main import main
from fairviz.criteria.tally import Tally
from fairviz.fixes.registry import FIXES
from fairviz.models.registry import PREDICTORS
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from tests.graphs import block_graph, two_mode


def cells_by_hand(original, fixed, k=10):
    """Of resource allocation on the fixed weights, with numpy alone."""
    weights, groups = fixed.adjacency.toarray(), np.eye(len(original.groups))[original.membership]
    free = (original.adjacency.toarray() == 0) & ~np.eye(len(weights), dtype=bool)
    scores = np.where(free, weights / weights.sum(axis=0) @ weights, -np.inf)
    scores += 1e-9 * np.random.default_rng(0).random(scores.shape)
    listed = scores >= np.sort(scores, axis=1)[:, [-k]]
    chances = k * free / free.sum(axis=1, keepdims=True)
    return groups.T @ listed @ groups / (groups.T @ chances @ groups)


@pytest.fixture(scope="module")
def workplace():
    return fairviz.load("workplace")


@pytest.mark.parametrize("fix", ["calibrated", "reweight"])
def test_the_exported_graph_gives_even_lists(workplace, fix):
    result = fairviz.repair(workplace, fix=fix, predictor="resource-allocation")
    cells = cells_by_hand(workplace, result.graph)

    assert cells_by_hand(workplace, workplace).min() < 0.87
    assert result.reached
    assert 0.89 < cells.min() < cells.max() < 1.125  # the lots differ
    assert result.calibrated_for == "resource-allocation"


@pytest.mark.parametrize(
    "options", [{"predictor": "pagerank"}, {"strength": 0.7, "lam": 0.01, "floor": 0.1}]
)
def test_a_weight_is_the_repairs_times_its_groups_multiplier(workplace, options):
    result = fairviz.repair(workplace, fix="calibrated", **options)
    plain = fairviz.repair(workplace, **{"strength": result.strength, **options})
    names = [workplace.groups[group] for group in workplace.membership]
    by = np.array([[result.multipliers[a, b] for b in names] for a in names])

    assert result.strength == plain.strength
    assert by.std() > 0
    np.testing.assert_allclose(
        result.graph.adjacency.toarray(), plain.graph.adjacency.toarray() * by
    )


def test_an_automatic_strength_goes_no_further_than_the_goal_needs(workplace, monkeypatch):
    eased = fairviz.repair(workplace, fix="calibrated", predictor="resource-allocation")
    monkeypatch.setattr("fairviz.fixes.calibration._MOST_EASINGS", 0)
    whole = fairviz.repair(workplace, fix="calibrated", predictor="resource-allocation")
    across = [cells_by_hand(workplace, one.graph)[[0, 1], [1, 0]].mean() for one in (eased, whole)]

    assert eased.reached
    assert eased.strength < whole.strength
    assert across[0] < min(across[1], 1)


def test_a_groups_exposure_counts_where_its_cells_are_too_few_to_tell():
    # Only the first group's own cell is due 30 places, but the second group is due 40 in all.
    due = np.array([[400, 25], [25, 15]])
    short, even = (
        Tally(10 * due, np.array(given), due)
        for given in ([[400, 20], [30, 10]], [[400, 20], [30, 20]])
    )
    assert short.worst_cell == (None, 1, 0.75)
    assert not short.is_even()
    assert even.is_even()


def test_a_miss_does_not_cost_a_minority_its_exposure():
    graph = fairviz.load("G3")
    trial = Trial(Settings.from_keywords(fix="reweight", predictor="spectral", seed=0), 0)
    experiment = Pipeline(graph).experiment(trial)

    assert not experiment.list_tally.is_even()
    assert experiment.list_tally.exposure.min() >= 0.9


@pytest.mark.parametrize(
    "graph", [block_graph((100, 100), seed=1, inside=0.1, across=0.1), two_mode(lean=1)], ids=repr
)
def test_a_graph_whose_lists_are_even_is_left_alone(graph):
    result = fairviz.repair(graph, fix="calibrated")
    assert (result.strength, result.edges_added, result.reached) == (0, 0, True)
    assert (result.graph.adjacency != graph.adjacency).nnz == 0


def test_a_miss_is_reported_with_its_figure_after_ten_fits(monkeypatch):
    # No weights lead a walk from one of two separate groups to the other.
    graph, fits, fit = block_graph((30, 30), seed=0, inside=0.2, across=0), [], Pipeline._fit
    monkeypatch.setattr(Pipeline, "_fit", lambda *given: fits.append(1) or fit(*given))
    result = fairviz.repair(graph, fix="reweight", predictor="pagerank")

    assert len(fits) == 10
    assert not result.reached
    assert result.notes[-1].code == "unreached"
    assert re.search(r"the DI is 0\.0\d", result.notes[-1])
    assert not fairviz.evaluate(graph, fix="reweight", predictor="pagerank", splits=1).reached


@pytest.mark.parametrize("sizes", [(7, 5), (5, 4, 3)])
@pytest.mark.parametrize("predictor", [name for name in PREDICTORS if name != "ease"])
def test_every_fix_works_with_every_predictor(sizes, predictor, monkeypatch):
    if not PREDICTORS[predictor].is_quick:
        monkeypatch.setattr("fairviz.fixes.calibration.MOST_FITS", 2)
    # So that even these few lists are judged, and the calibration has to move.
    monkeypatch.setattr("fairviz.criteria.tally.FEWEST_DUE", 1)
    pipeline = Pipeline(block_graph(sizes, seed=1, inside=0.6, across=0.15))
    for fix in FIXES:
        trial = Trial(Settings.from_keywords(fix=fix, predictor=predictor, top_k=3), 0)
        owners, shown = pipeline.predictions(trial).pairs.T

        assert (np.bincount(owners)[owners] == 3).all(), fix
        assert len(set(zip(owners, shown, strict=True))) == len(owners), fix
        assert (owners != shown).all(), fix
        assert not pipeline.adjacency(trial)[owners, shown].any(), fix


@pytest.mark.parametrize("suffix", ["graphml", "gexf", "xlsx", "zip"])
def test_the_file_names_the_model_and_reads_back(tmp_path, suffix):
    path = tmp_path / f"fair.{suffix}"
    words = ["repair", "G1", "--fix", "calibrated", "--predictor", "pagerank", "--json"]
    printed = json.loads(CliRunner().invoke(main, [*words, "--out", str(path)]).stdout)
    content = path.read_bytes()
    if suffix == "xlsx":
        with zipfile.ZipFile(path) as book:
            content = book.read("docProps/core.xml")

    assert b"calibrated for the predictor pagerank" in content
    assert printed["calibrated_for"] == "pagerank"
    assert len(printed["multipliers"]) == 3
    assert fairviz.load(path).edge_count == printed["edges"]["after"]


def test_what_a_fix_does_not_have_is_refused_with_the_remedy(workplace):
    with pytest.raises(fairviz.FairvizError, match="Get its lists from suggest"):
        fairviz.repair(workplace, fix="overall")
    with pytest.raises(fairviz.FairvizError, match="no coupling"):
        _ = fairviz.repair(workplace, fix="reweight").couplings
    printed = CliRunner().invoke(main, ["repair", "workplace", "--fix", "reweight"])
    assert "weights 'man' with 'woman'" in printed.stdout
    assert "roughness" not in printed.stdout


def test_a_fitted_strength_names_its_model():
    result = fairviz.repair(two_mode(60, 30), fix="calibrated", lam=0)
    assert result.calibrated_for == "spectral"


def test_calibrated_removes_most_of_the_job_boards_distance():
    result = fairviz.evaluate(fairviz.load("job-board"), fix="calibrated", splits=1)
    before, after = (side["distance_above_chance"].mean for side in (result.before, result.after))
    assert before > 0.15 and abs(after) < before / 4
