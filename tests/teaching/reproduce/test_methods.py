from dataclasses import replace

import pytest

from fairviz.features.compare.methods import METHODS, PAPER_METHODS
from fairviz.measure.intervals import summarise
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.run.trial import Trial, trials
from fairviz.samples import load_sample
from fairviz.teaching.reproduce.plan import Effort, plan


def test_the_nine_columns_of_the_paper():
    columns = [METHODS[name].trial(Settings(lam=2), 0) for name in PAPER_METHODS]
    assert [
        (t.settings.predictor, t.settings.fix, None if t.settings.fix == "none" else t.settings.lam)
        for t in columns
    ] == [
        ("node2vec", "none", None),
        ("fairwalk", "none", None),
        ("node2vec", "repair", 0),
        ("node2vec", "repair", 2),
        ("cne", "none", None),
        ("debayes", "none", None),
        ("cne", "repair", 0),
        ("cne", "repair", 2),
        ("node2vec", "random", 2),
    ]


def test_all_methods_share_their_splits():
    settings = Settings(seed=7, splits=3)
    for method in METHODS.values():
        keys = [trial.split_key for trial in trials(method.settings(settings))]
        assert keys == [(7, index, "random") for index in range(3)]


def test_random_adds_as_many_links_as_the_laplacian_repair():
    pipeline, settings = Pipeline(load_sample("G1")), Settings(lam=0.02)
    random, laplacian, emd = (
        pipeline.weights(METHODS[f"spectral-{name}"].trial(settings, 0)).nnz
        for name in ("random", "laplacian", "emd")
    )
    assert random == laplacian != emd


def test_the_papers_random_column_adds_ordinary_links_where_the_repair_adds_light_ones():
    rows = plan(["methods"], ["workplace"], Effort(splits=1))
    (measurement,) = rows[PAPER_METHODS.index("random")].measurements
    pipeline, settings = Pipeline(measurement.graph), Settings(fix="random")
    # With the floor, as for more than two groups. The fix itself goes first, into the same cache.
    usual = pipeline.weights(Trial(settings, 0))
    papers = pipeline.weights(Trial(replace(settings, fix=measurement.trial.fix), 0))
    assert papers.nnz == usual.nnz
    assert set(papers.data) == {1}


def test_the_recommended_method_takes_only_how_it_is_measured_from_the_settings():
    method = METHODS["recommended"]
    others = Settings(lam=5, published_cut=True, strength=0.5, dimensions=4, predictor="cne")
    assert method.settings(others) == method.settings(Settings())
    assert method.trial(Settings(top_k=3), 0).settings.top_k == 3


@pytest.mark.usefixtures("real_data")
def test_the_recommended_method_evens_the_papers_figures_on_polblogs():
    trial = METHODS["recommended"].trial(Settings(), 0)
    results = summarise([Pipeline(load_sample("polblogs")).scores(trial).values])
    # One split is noisy, so these are twice as wide as the aims. Unrepaired: 0.09 and 0.98.
    assert results["di"].mean == pytest.approx(1, abs=0.1)
    assert results["rb"].mean == pytest.approx(0.5, abs=0.1)
