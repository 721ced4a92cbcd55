"""Without gensim, which has no wheel for Python 3.14."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import sparse

from fairviz.errors import FairvizError
from fairviz.models.embedding.registry import EMBEDDERS, embed

REMEDY = "needs the library gensim, which is not installed. Choose another predictor"


def test_only_the_embedders_that_need_it_refuse(monkeypatch):
    monkeypatch.setitem(sys.modules, "gensim", None)
    assert [name for name, one in EMBEDDERS.items() if one.missing] == ["node2vec", "fairwalk"]
    with pytest.raises(FairvizError, match=f"Fairwalk {REMEDY}"):
        embed("fairwalk", sparse.csr_array(1 - np.eye(4)), np.arange(4) % 2)


def test_the_pages_and_commands_are_told_why():
    program = """
import sys
sys.modules["gensim"] = None
import fairviz
from fairviz.cli.main import main
from fairviz.models.registry import PREDICTORS
print(*(name for name, one in PREDICTORS.items() if one.refusal(fairviz.load("karate"))))
main(["evaluate", "karate", "--predictor", "node2vec"])
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stdout.split()) == (2, ["node2vec", "fairwalk", "ease"])
    assert f"Node2Vec {REMEDY}" in done.stderr
