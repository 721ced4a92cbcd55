"""The exported names keep their parameters, attributes and errors."""

import networkx as nx
import pytest

import fairviz
from tests.released import answers, surface

PYTHON = answers.recorded("python")
ANSWERS = answers.recorded("answers")
REPAIR = {
    "strength": 0.5, "floor": 0.1, "published_cut": False, "two_sided": True, "metric": "cosine",
    "neighbours": 2, "group_weights": "size", "solver": "exact",
}  # fmt: skip
MODEL = {"embedder": "spectral", "dimensions": 4, "p": 0.5, "q": 2, "splits": 1, "seed": 3}
# Defaults that gave a misleading audit, and what they are now.
CORRECTED = {("audit", "rule"): {"default": "auto"}, ("audit", "spare"): {"default": "recall"}}


@pytest.fixture(scope="module")
def karate():
    return fairviz.load("karate")


def test_names():
    assert set(PYTHON["names"]) <= set(fairviz.__all__) & set(dir(fairviz))
    assert isinstance(fairviz.__version__, str)


@pytest.mark.parametrize("function", PYTHON["functions"])
def test_parameters(function):
    then, now = PYTHON["functions"][function], surface.functions()[function]
    for name, facts in then.items():
        assert (facts | CORRECTED.get((function, name), {})).items() <= now[name].items(), name
        assert "positional_only" not in now[name], name
    assert all("default" in now[name] for name in now.keys() - then.keys())


def test_attributes_of_results():
    for name, result in surface.results().items():
        assert isinstance(result, getattr(fairviz, name))
        for attribute, kind in PYTHON["attributes"][name].items():
            assert kind in surface.kinds(getattr(result, attribute)), f"{name}.{attribute}"


def test_the_functions_give_the_released_figures(karate):
    # Importing a submodule of the same name would put it in a function's place.
    surface.commands()
    then = ANSWERS["repair two-sided"]["values"][""]
    repair = fairviz.repair(karate, lam=1, two_sided=True, neighbours=5)
    for name in ("cost", "roughness", "objective", "edges_added", "edges_removed"):
        assert getattr(repair, name) == pytest.approx(then[name], rel=1e-3)

    then = ANSWERS["evaluate defaults"]["values"]
    found = fairviz.evaluate(karate).to_dict()
    assert (found["lam"], found["converged"], found["approximate"]) == (0, True, False)
    for path in (f"{stage}.{name}." for stage in ("before", "after") for name in ("di", "auc")):
        stage, name, _ = path.split(".")
        assert {k: found[stage][name][k] for k in then[path]} == pytest.approx(then[path], abs=0.05)


def test_every_setting_is_a_keyword_and_means_what_its_option_does(karate, tmp_path):
    settings = REPAIR | MODEL
    options = " ".join(
        f"--{name.replace('_', '-')} {'' if value is True else value}"
        for name, value in settings.items()
        if value is not False
    )
    printed = answers.printed(f"evaluate karate --lam 0.1 {options}", tmp_path)
    assert settings.items() <= printed["settings"].items()
    one = fairviz.evaluate(karate, lam=0.1, **settings)
    (stop,) = fairviz.sweep(karate, lams=iter([0.1]), **settings)
    for name in ("di", "auc", "consistency", "edges_added"):
        expected = pytest.approx(printed["after"][name]["mean"])
        assert (one.after[name].mean, stop.after[name].mean) == (expected, expected)


@pytest.mark.parametrize("is_supplied", [False, True])
def test_recommended_settings_are_those_of_a_repair(is_supplied, karate, tmp_path):
    scores = (karate.membership[:, None] == karate.membership) * 0.8 + 0.1 if is_supplied else None
    found = fairviz.audit(karate, scores=scores, splits=1).to_dict()["recommendation"]
    settings = found["settings"]
    assert {name: type(value) for name, value in settings.items()} == {
        "lam": float, "strength": float, "floor": float, "two_sided": bool, "published_cut": bool,
    }  # fmt: skip
    options = " ".join(
        f"--{name.replace('_', '-')} {'' if value is True else value}"
        for name, value in settings.items()
        if value is not False
    )
    printed = answers.printed(f"repair karate {options}", tmp_path)
    assert fairviz.repair(karate, **settings).edges_added == printed["edges_added"]
    measured = fairviz.evaluate(karate, splits=1, **settings)
    for name in ("auc", "consistency", "edges_added"):
        assert found["after"][name]["mean"] == pytest.approx(measured.after[name].mean)
    change = measured.after["auc"].mean - measured.before["auc"].mean
    assert found["change"]["auc"]["mean"] == pytest.approx(change)


@pytest.mark.parametrize("function", ["load", "repair", "evaluate", "sweep"])
def test_an_unknown_keyword_is_a_type_error(function, karate):
    with pytest.raises(TypeError):
        getattr(fairviz, function)(karate, no_such_keyword=1)


def test_sweep_refuses_lam(karate):
    with pytest.raises(TypeError):
        fairviz.sweep(karate, lam=0.1)


def test_bad_input_is_a_value_error(karate):
    assert issubclass(fairviz.FairvizError, ValueError)
    for call in (
        lambda: fairviz.load("missing.csv"),
        lambda: fairviz.repair(karate, lam=-1),
        lambda: fairviz.evaluate(karate, embedder="missing"),
        lambda: fairviz.sweep(karate, splits=0),
    ):
        with pytest.raises(fairviz.FairvizError):
            call()


@pytest.mark.parametrize("suffix", ["csv", "zip", "xlsx", "graphml", "gexf"])
def test_save_returns_files_that_load(suffix, tmp_path):
    graph = fairviz.Graph.from_networkx(nx.karate_club_graph(), group="club")
    edges, *nodes = fairviz.save(graph, tmp_path / f"club.{suffix}")
    again = fairviz.load(edges, nodes=nodes[0] if nodes else None, group="club")
    assert (again.ids, again.group_sizes) == (graph.ids, {"Mr. Hi": 17, "Officer": 17})
    assert again.to_networkx().size("weight") == 231
