"""Addresses show what they did. A page's settings are read from the study that it saves."""

from itertools import cycle
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

import pytest
import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.testing.v1 import AppTest

import fairviz
from tests.released import answers

pytestmark = pytest.mark.usefixtures("no_workers")

APP = Path(fairviz.__file__).parents[1] / "app.py"
# What an address meant by leaving a key out.
USUAL = {
    "graph": "workplace", "projection": "groups", "lam": 0.1, "strength": 1.0, "floor": 0.25,
    "published_cut": False, "two_sided": False, "metric": "sqeuclidean", "neighbours": 3,
    "group_weights": "equal", "solver": "auto", "embedder": "spectral", "dimensions": None,
    "p": 1.0, "q": 1.0, "splits": 5, "seed": 0, "fix": "repair", "top_k": 10,
}  # fmt: skip
REPAIR_ADDRESSES = {
    "lam=0.5": {"lam": 0.5},
    "lam=0.0": {"lam": 0.0},
    "strength=0.5": {"strength": 0.5},
    "floor=0.5": {"floor": 0.5},
    "published_cut=True": {"published_cut": True},
    "two_sided=true": {"two_sided": True},
    "two_sided=1&published_cut=0": {"two_sided": True},
    "metric=cosine": {"metric": "cosine"},
    "neighbours=5": {"neighbours": 5},
    "group_weights=size": {"group_weights": "size"},
    "solver=exact": {"solver": "exact"},
    "strength=auto": {"strength": "auto"},
    "fix=calibrated&lam=0.5": {"fix": "calibrated", "lam": 0.5, "strength": "auto"},
    "fix=calibrated&strength=0.5": {"fix": "calibrated", "strength": 0.5},
}
FIXES = (
    "none", "repair", "calibrated", "reweight", "each-list", "overall", "random", "fairdrop",
    "crosswalk",
)  # fmt: skip
PREDICTORS = ("popularity", "common-neighbours", "adamic-adar", "resource-allocation", "pagerank")
# Views that name no repair setting. Each fix comes once, and each predictor at least once.
MODEL_VIEWS = [
    {"graph": "karate", "fix": fix, "predictor": predictor, "top_k": 3, "splits": 1}
    for fix, predictor in zip(FIXES, cycle(PREDICTORS))
] + [{"graph": "job-board", "fix": "each-list", "predictor": "popularity", "splits": 1}]


def visit(page, query=""):
    """A deep link. Before a first run, AppTest looks a page up by its route."""
    app = AppTest.from_file(APP, default_timeout=120)
    app.query_params.update(parse_qsl(query, keep_blank_values=True))
    if page:
        app.switch_page(f"pages/{page}.py")
    app.run()
    assert (list(app.exception), list(app.error)) == ([], [])
    return app


def address(app):
    return {key: v[0] if isinstance(v, list) else v for key, v in app.query_params.items()}


@pytest.fixture
def shown(monkeypatch, tmp_path):
    """The view that a query gives, and the page itself."""
    offered = []

    def download_button(label, data, file_name="", *args, **options):
        if file_name.endswith(".fairviz"):
            offered.append(data)

    monkeypatch.setattr(st, "download_button", download_button)
    monkeypatch.setattr(
        DeltaGenerator, "download_button", lambda _, *a, **k: download_button(*a, **k)
    )

    def view(query):
        # Compare with a single plain method starts the least work.
        app = visit("compare", f"methods=spectral&{query}")
        data = offered.pop()
        (tmp_path / "page.fairviz").write_bytes(data() if callable(data) else data)
        study = answers.printed("study show page.fairviz", tmp_path)
        found = study["settings"] | {"projection": study["projection"]}
        return found | {"graph": study["graph"]["digest"]}, app

    return view


def assert_view(found, changes, ignoring=()):
    expected = {key: value for key, value in (USUAL | changes).items() if key not in ignoring}
    expected["graph"] = fairviz.load(expected["graph"]).digest
    assert {key: found[key] for key in expected} == expected


@pytest.mark.parametrize("query", REPAIR_ADDRESSES)
def test_one_repair_setting_implies_the_others(query, shown):
    found, app = shown(f"graph=karate&{query}")
    assert_view(found, {"graph": "karate"} | REPAIR_ADDRESSES[query])
    assert not [w.value for w in app.warning if "address" in w.value]


@pytest.mark.parametrize("view", MODEL_VIEWS, ids=urlencode)
def test_a_fix_a_predictor_and_the_length_of_lists(view, shown):
    found, app = shown(urlencode(view))
    assert_view(found, view | {"embedder": view["predictor"]}, ignoring=("lam", "strength"))
    assert address(app)["predictor"] == view["predictor"]
    assert view["fix"] != "calibrated" or found["strength"] == "auto"


def test_every_key_at_once_and_after_a_reload(shown):
    view = {
        "graph": "G1:seed=3", "projection": "tsne", "lam": 0.02, "strength": 0.75, "floor": 0.1,
        "two_sided": True, "metric": "jaccard", "neighbours": 4, "group_weights": "size",
        "solver": "exact", "embedder": "fairwalk", "dimensions": 8, "p": 0.5, "q": 2.0,
        "splits": 2, "seed": 7,
    }  # fmt: skip
    found, app = shown("&".join(f"{key}={value}" for key, value in view.items()))
    assert_view(found, view)
    assert shown("&".join(f"{key}={value}" for key, value in address(app).items()))[0] == found


def test_an_address_without_repair_settings(shown):
    """It opens at the landing page's λ and strength, which a release may choose."""
    assert_view(shown("splits=1")[0], {"splits": 1}, ignoring=("lam", "strength"))


def test_an_unusable_value_gives_a_notice_and_the_others_apply(shown):
    found, app = shown("graph=karate&floor=0.5&neighbours=many")
    assert_view(found, {"graph": "karate", "floor": 0.5})
    assert any("neighbours" in warning.value for warning in app.warning)


@pytest.mark.parametrize(
    ("route", "title"),
    [
        ("", "Explore"),
        ("data", "Data"),
        ("trade-off", "Trade-off"),
        ("compare", "Compare"),
        ("audit", "Audit"),
        ("learn", "Learn"),
    ],
)
def test_routes(route, title, monkeypatch):
    opened, navigation = [], st.navigation

    def watched(*args, **options):
        opened.append(navigation(*args, **options))
        return opened[-1]

    monkeypatch.setattr(st, "navigation", watched)
    app = visit(route, "graph=karate&splits=1&floor=0.5")
    assert (opened[-1].url_path, opened[-1].title) == (route, title)
    assert {"graph": "karate", "floor": "0.5"}.items() <= address(app).items()


@pytest.mark.parametrize("methods", ["spectral-emd,spectral", "spectral-random", "recommended"])
def test_the_methods_to_compare(methods):
    app = visit("compare", f"graph=karate&splits=1&methods={methods}")
    assert set(address(app)["methods"].split(",")) == set(methods.split(","))


def test_a_set_of_methods():
    app = visit("compare", "graph=karate&splits=1&methods=quick")
    assert {"spectral", "spectral-emd"} <= set(address(app)["methods"].split(","))


@pytest.mark.parametrize(
    ("query", "predictors", "fixes"),
    [
        ("predictors=pagerank,adamic-adar&fixes=overall", "pagerank,adamic-adar", "overall"),
        ("fixes=none,fairdrop", "spectral,resource-allocation", "none,fairdrop"),
        ("predictors=popularity", "popularity", "repair,calibrated,reweight,each-list"),
        ("predictors=pagerank&fixes=", "pagerank", ""),
    ],
)
def test_the_predictors_and_fixes_to_compare(query, predictors, fixes):
    app = visit("compare", f"graph=karate&splits=1&{query}")
    chosen = {pills.label: set(pills.value or ()) for pills in app.get("button_group")}
    assert chosen["Predictors"] == set(predictors.split(","))
    assert chosen["Fixes"] == set(fixes.split(",")) - {""}


@pytest.mark.parametrize("query", ["step=2", "step=2&present=1", "step=7", "step=8"])
def test_the_place_in_the_lesson(query):
    app, given = visit("learn", query), dict(parse_qsl(query))
    assert app.header[0].value.startswith(given["step"])
    assert ("Stop presenting" in [button.label for button in app.button]) == ("present" in given)
    assert given.items() <= address(app).items()
