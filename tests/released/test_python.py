"""The exported names keep their parameters, attributes and errors."""

import networkx as nx
import pytest

import fairviz
from tests.released import answers, corrected, surface

pytestmark = pytest.mark.usefixtures("shared_steps")

PYTHON = answers.recorded("python")
ANSWERS = answers.recorded_by("0.1.0", "answers")
REPAIR = {
    "strength": 0.5, "floor": 0.1, "published_cut": False, "two_sided": True, "metric": "cosine",
    "neighbours": 2, "group_weights": "size", "solver": "exact",
}  # fmt: skip
MODEL = {"embedder": "spectral", "dimensions": 4, "p": 0.5, "q": 2, "splits": 1, "seed": 3}
# Each function's keywords that mean what a command's options do.
CALLS = {
    "evaluate": [{"predictor": "pagerank", "fix": "calibrated", "top_k": 3, "splits": 1}],
    "compare": [{"predictors": "adamic-adar", "fixes": "overall", "top_k": 3, "splits": 1}],
    "suggest": [
        {"predictor": "popularity", "fix": "repair", "strength": "auto", "top_k": 3, "seed": 1},
        {"scores": "scores.csv", "fix": "overall", "top_k": 3, "model_score": "score"},
        {"embeddings": "vectors.csv", "model_id": "id", "model_sheet": None},
    ],
    "audit": [
        {"predictor": "pagerank", "fix": "reweight", "given": "site", "top_k": 3, "splits": 1},
        {
            "scores": "log.csv", "directed": True, "splits": 1, "model_form": "ranks",
            "model_source": "source", "model_target": "target", "model_label": None,
            "model_id_offset": None, "model_header": True, "model_skip_rows": 0,
            "model_separator": "comma", "model_decimal": "point", "model_encoding": "utf-8",
        },
    ],
}  # fmt: skip


@pytest.fixture(scope="module")
def karate():
    return fairviz.load("karate")


def released(part):
    return [(release, name) for release in PYTHON for name in PYTHON[release].get(part, ())]


@pytest.mark.parametrize("release", PYTHON)
def test_names(release):
    assert set(PYTHON[release]["names"]) <= set(fairviz.__all__) & set(dir(fairviz))
    assert isinstance(fairviz.__version__, str)


@pytest.mark.parametrize(("release", "function"), released("functions"))
def test_parameters(release, function):
    then, now = PYTHON[release]["functions"][function], surface.functions()[function]
    for name, facts in then.items():
        expected = facts | corrected.PARAMETERS.get((function, name), {})
        assert expected.items() <= now[name].items(), name
        assert "positional_only" not in now[name], name
    assert all("default" in now[name] for name in now.keys() - then.keys())


@pytest.mark.parametrize(("release", "name"), released("attributes"))
def test_attributes_of_results(release, name):
    result = surface.results()[name]
    assert isinstance(result, getattr(fairviz, name.split()[0]))
    for attribute, kind in PYTHON[release]["attributes"][name].items():
        assert kind in surface.kinds(getattr(result, attribute)), attribute


@pytest.mark.parametrize(("release", "name"), released("frames"))
def test_tables_of_results(release, name):
    then, now = PYTHON[release]["frames"][name], surface.frame(surface.results()[name])
    assert [column for column in now["columns"] if column in then["columns"]] == then["columns"]
    assert set(then["metrics"]) <= set(now["metrics"])


@pytest.mark.parametrize(("function", "keywords"), [(f, k) for f in CALLS for k in CALLS[f]])
def test_a_function_answers_as_its_command_does(function, keywords, tmp_path, monkeypatch):
    spelt = {"predictors": "predictor", "fixes": "fix"}
    options = " ".join(
        f"--{spelt.get(name, name).replace('_', '-')} {'' if value is True else value}"
        for name, value in keywords.items()
        if value is not None
    )
    printed = answers.printed(f"{function} {answers.FILES} {options}", tmp_path)
    monkeypatch.chdir(tmp_path)
    graph = fairviz.load("edges.csv", nodes="nodes.csv", group="team")
    found = getattr(fairviz, function)(graph, **keywords).to_dict()
    if function == "evaluate":
        # The command also says what it was given.
        printed = {key: printed[key] for key in printed.keys() - {"graph", "settings"}}
    assert _figures(found) == pytest.approx(_figures(printed))


def _figures(record):
    leaves = answers.leaves(record)
    return {p: v for p, v in leaves if isinstance(v, int | float) and "seconds" not in p}


def test_results_write_their_files(tmp_path):
    results = surface.results()
    assert results["Audit"].write_report(tmp_path / "report.html").stat().st_size
    assert results["Audit"].outcome == results["Audit"].to_dict()["outcome"]
    results["Suggestions"].save(tmp_path / "lists.csv")
    assert "source,target,rank,score" in (tmp_path / "lists.csv").read_text(encoding="utf-8")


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


@pytest.mark.parametrize(
    "function", ["load", "repair", "evaluate", "sweep", "audit", "compare", "suggest"]
)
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
