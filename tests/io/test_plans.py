"""A plan's options read the same graph while every guesser is switched off."""

import shlex
import sys
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner

from fairviz.cli.inspect import inspect
from fairviz.io import ReadOptions, reading
from fairviz.io.model_output import read_scores
from fairviz.loading import load_planned
from tests.features.audit.helpers import model_file
from tests.io import test_misreads, test_questions
from tests.io.helpers import NODE_CSV, WEIGHTED, document, edge_rows, edges_of, read, workbook
from tests.io.tables.test_matrices import MATRICES, matrix_frame
from tests.io.tables.test_tables import WEIGHTED_FORMS

CASE_FILES = [
    name
    for name, case in test_misreads.CASES.items()
    if name not in test_misreads.REFUSED and "command" not in case
]


@contextmanager
def no_guessers(*, has_separator=True):
    """No option describes the table of items, or the separators of two files that differ."""
    join_items, is_of_items = reading.join_items, []

    def switched_off(guess):
        is_needed = guess.__name__ == "guess_separator" and not has_separator
        return lambda *args, **named: guess(*args, **named) if is_needed or is_of_items else None

    def with_guessers(*args, **named):
        is_of_items.append(True)
        try:
            return join_items(*args, **named)
        finally:
            is_of_items.clear()

    with pytest.MonkeyPatch.context() as patch:
        for module in [one for name, one in sys.modules.items() if name.startswith("fairviz.io.")]:
            for name, value in list(vars(module).items()):
                if name.startswith("guess_"):
                    patch.setattr(module, name, switched_off(value))
        patch.setattr(reading, "join_items", with_guessers)
        yield


def check_replay(files, graph, plan):
    with no_guessers(has_separator=bool(plan.options.separator)):
        again, second = load_planned(*files, plan.options)
    assert (again.digest, again.attributes, second.reasons) == (graph.digest, graph.attributes, {})


def test_the_readers_alone_find_no_header():
    options = {"source_column": "1", "target_column": "2", "id": "id", "nodes_header": True}
    with no_guessers(has_separator=False):
        graph = read(
            "a,b\n" + edge_rows("{a},{b}"), NODE_CSV, group="team", keep_unknown=True, **options
        )
    assert ("a", "b") in edges_of(graph)


@pytest.mark.parametrize("name", CASE_FILES)
def test_case_file(name, monkeypatch):
    monkeypatch.chdir(test_misreads.FOLDER / name)
    for first in test_misreads.follow(test_misreads.CASES[name]):
        words = shlex.split(first["plan"]["command"])[2:]
        with no_guessers(has_separator="--separator" in words):
            again = test_misreads.output(CliRunner().invoke(inspect, [*words, "--json"]))
        for key in first.keys() - {"plan", "notes", "doubts"}:
            assert again[key] == first[key], key


@pytest.mark.parametrize("case", test_questions.CASES)
def test_answered_question(case):
    edges, nodes, *_ = test_questions.CASES[case]
    files = document("edges.txt", edges), nodes and document("nodes.txt", nodes)
    options = ReadOptions(group=("team",) if "team" in (nodes or edges) else ())
    check_replay(
        files, *test_questions.first_answers(lambda o: load_planned(*files, o), options)[0]
    )


FORMS = {
    **WEIGHTED_FORMS,
    **{f"matrix, {name}": write(matrix_frame()) for name, write in MATRICES.items()},
    "a title left of the table": "Ties,,,\n" + edge_rows(",{a},{b},{w}"),
    "the same in a sheet": workbook(
        {"ties": [["Ties"], *(row.split(",") for row in edge_rows(",{a},{b},{w}").split())]}
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_form_of_table(form):
    files = document("edges.csv", FORMS[form]), document("nodes.csv", NODE_CSV)
    graph, plan = load_planned(*files, ReadOptions())
    assert edges_of(graph) == WEIGHTED
    check_replay(files, graph, plan)


# Whether a model's cells hold lists is seen from the cells, and is no option.
@pytest.mark.parametrize(
    "case", sorted(test_questions.MODELS.keys() - {"scores in a list", "records in JSON"})
)
def test_scores(case):
    file, graph = model_file(test_questions.MODELS[case][0]), test_questions.GRAPH
    found, _ = test_questions.first_answers(
        lambda options: read_scores(replace(file, options=options), graph), file.options
    )
    with no_guessers():
        again = read_scores(replace(file, options=found.plan), graph)
    for name in ("pairs", "scores", "labels", "counts", "ranks"):
        np.testing.assert_array_equal(getattr(again, name), getattr(found, name))
