"""The defaults work where gensim cannot be installed."""

import json
import sys
from dataclasses import replace

import pytest
from click.testing import CliRunner

import fairviz
from fairviz.cli.main import main
from fairviz.features.audit.assembly import versions
from fairviz.models.embedding import EMBEDDERS
from fairviz.models.registry import PREDICTORS
from fairviz.run.settings import Settings
from fairviz.ui.fallback import usable_settings


@pytest.fixture(autouse=True)
def without_gensim(monkeypatch):
    monkeypatch.setitem(sys.modules, "gensim", None)
    for name, embedder in EMBEDDERS.items():
        monkeypatch.setitem(PREDICTORS, name, replace(PREDICTORS[name], missing=embedder.missing))


def test_an_audit_lists_only_the_libraries_that_are_there():
    assert "gensim" not in versions()


def test_a_reproduction_measures_what_it_can(tmp_path):
    words = ["reproduce", "--quick", "--network", "G3", "--json", "--out", str(tmp_path)]
    refused = CliRunner().invoke(main, words)
    assert (refused.exit_code, "needs the library gensim" in refused.stderr) == (2, True)

    words += ["--network", "workplace", "--experiment", "assortativity", "--experiment", "curves"]
    done = CliRunner().invoke(main, words)
    assert {row["experiment"] for row in json.loads(done.stdout)["results"]} == {"assortativity"}
    assert "needs the library gensim" in done.stderr


def test_a_page_falls_back_and_says_why():
    notices = []
    settings = usable_settings(fairviz.load("karate"), Settings(predictor="node2vec"), notices)
    assert settings.predictor == Settings.predictor
    assert "needs the library gensim" in notices[0]
