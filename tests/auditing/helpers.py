"""Graphs and scored pairs for the audit's tests. All of it is synthetic."""

import numpy as np
from scipy.special import expit

from fairviz.auditing.findings import examine
from fairviz.auditing.partitions import Partition
from fairviz.auditing.predictions import Decision, from_list
from fairviz.execution.runner import LocalRunner
from fairviz.io import Document
from fairviz.io.model_table import ModelFile, ModelOptions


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


def findings(groups, pairs, scores, labels=None, **decision):
    groups = np.asarray(groups)
    partition = Partition("group", tuple("abcdefghijklmnopqr")[: groups.max() + 1], groups, 0)
    listed = from_list(np.asarray(pairs), np.asarray(scores), labels, Decision(**decision), 0)
    return examine([listed], partition)


def model_file(text, kind="scores", name="model.csv", **options):
    content = text if isinstance(text, bytes) else text.encode()
    return ModelFile(kind, Document(name, content), ModelOptions(**options))


def run_for(graph):
    return LocalRunner(threads=1).run
