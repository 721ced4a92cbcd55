"""Graphs and scored pairs for the audit's tests. All of it is synthetic."""

import html
import re

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.special import expit

import fairviz
from fairviz.criteria.criterion import criterion_for
from fairviz.graph import Kind
from fairviz.io import Document
from fairviz.io.model_table import ModelFile, ModelOptions
from fairviz.measure.counting import Decisions
from fairviz.measure.examining import examine
from fairviz.measure.partition import Partition
from fairviz.models.candidates import Candidates, distinct
from fairviz.models.predictions import Predictions
from fairviz.run.execution.runner import LocalRunner
from tests.graphs import follows, two_mode

FOLLOWS = follows()
BOARD = two_mode(90, 40)
AS_IT_IS = {"fix": "none", "recommend": False}


def scored(groups, count, seed=0, bias=1.0):
    """Random pairs, their scores and their labels, from a model that favours a node's own group."""
    random = np.random.default_rng(seed)
    pairs = random.integers(len(groups), size=(count, 2))
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    same = groups[pairs[:, 0]] == groups[pairs[:, 1]]
    scores = expit(random.normal(-0.5, 1, len(pairs)) + bias * same).round(4)
    return pairs, scores, (random.random(len(pairs)) < scores).astype(float)


def scores_text(graph, count=3_000, **options):
    rows = zip(*scored(graph.membership, count, **options), strict=True)
    lines = (f"{graph.ids[a]},{graph.ids[b]},{score},{label:g}\n" for (a, b), score, label in rows)
    return "source,target,score,label\n" + "".join(lines)


def findings(groups, pairs, scores, threshold=0.5):
    """Of pairs without a direction under a threshold, among nodes that have no links."""
    size, count = len(groups), max(groups) + 1
    everyone, parts = np.ones(size, dtype=bool), tuple(range(count))
    candidates = Candidates(everyone, everyone, sparse.csr_array((size, size)))
    offered = distinct(np.vstack([pairs, pairs[:, ::-1]]))
    partition = Partition(
        names=tuple("abcdefgh")[:count], part=groups, group=np.arange(count), owners=parts,
        targets=parts, shown=parts,
    )  # fmt: skip
    lists = Predictions.listing(offered, np.zeros(len(offered)), candidates)
    decisions = Decisions(pairs, scores >= threshold, False)
    return examine(criterion_for(Kind.UNDIRECTED), lists, partition, decisions)


def population(groups, **columns):
    """A ring of nodes named n0, n1… in these groups, with these further columns."""
    ids = [f"n{at:03}" for at in range(len(groups))]
    nodes = pd.DataFrame({"id": ids, "side": groups, **columns})
    return fairviz.load(list(zip(ids, np.roll(ids, 1), strict=True)), nodes=nodes, group="side")


def all_pairs(graph, score, seed=0):
    """Every unlinked pair once. `score` gets the arrays of both ends, and uniform noise."""
    a, b = np.nonzero(np.triu(graph.adjacency.toarray() == 0, 1))
    ids, noise = np.array(graph.ids), np.random.default_rng(seed).random(len(a))
    return pd.DataFrame({"source": ids[a], "target": ids[b], "score": score(a, b, noise)})


def first_page(result, tmp_path):
    report = result.write_report(tmp_path / "report.html").read_text("utf-8")
    page = report[report.index("<header>") : report.index("</section>")]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())


def model_file(text, kind="scores", name="model.csv", **options):
    content = text if isinstance(text, bytes) else text.encode()
    return ModelFile(kind, Document(name, content), ModelOptions(**options))


def run_for(graph):
    return LocalRunner(threads=1).run


def scored_items(graph, score, seed=1):
    """Every person with every item that they do not have."""
    people, items = np.nonzero(
        graph.adjacency.toarray()[: graph.first_item, graph.first_item :] == 0
    )
    noise = np.random.default_rng(seed).random(len(people))
    return pd.DataFrame({"user": people, "item": items, "score": score(people, items, noise)})
