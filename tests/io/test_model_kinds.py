"""A model's output for directed and two-mode graphs."""

import numpy as np
import pandas as pd
import pytest

from fairviz.errors import FairvizError
from fairviz.io.model_objects import model_file as from_object
from fairviz.io.model_output import read_scores
from fairviz.io.model_table import ModelOptions
from fairviz.io.model_vectors import read_vectors
from tests.features.audit.helpers import model_file
from tests.graphs import follows, two_mode

BOARD, FOLLOWS = two_mode(12, 6), follows(12)
VECTORS = np.arange(36).reshape(18, 2) + 0.5


def read(kind, source, graph=BOARD):
    file = from_object(kind, source, ModelOptions(), graph, "it")
    return (read_scores if kind == "scores" else read_vectors)(file, graph)


@pytest.mark.parametrize(
    "text",
    [
        "source,target,score\n2,2,0.5\n9,3,0.4\n",
        "user,item,score\n2,2,0.5\n9,3,0.4\n",
        "item,user,score\n2,2,0.5\n3,9,0.4\n",
        "source,target,score\n2,2,0.5\n3,9,0.4\n",
        "user,recommendations\n2,[2]\n9,[3]\n",
    ],
)
def test_person_2_is_not_item_2(text):
    assert read_scores(model_file(text), BOARD).pairs.tolist() == [[2, 14], [9, 15]]


def test_the_two_directions_of_a_pair_are_no_repeat():
    found = read_scores(model_file("source,target,score\n1,2,0.5\n2,1,0.4\n"), FOLLOWS)
    assert found.pairs.tolist() == [[1, 2], [2, 1]] and found.repeats_note is None
    assert len(read("scores", np.full((12, 12), 0.5), FOLLOWS).pairs) == 12 * 11


@pytest.mark.parametrize("form", [np.asarray, pd.DataFrame])
def test_a_matrix_of_people_by_items(form):
    matrix = np.random.default_rng(0).random((12, 6))
    found = read("scores", form(matrix))
    assert len(found.pairs) == 72
    assert (matrix[found.pairs[:, 0], found.pairs[:, 1] - 12] == found.scores).all()


def test_vectors_of_people_and_items_are_told_apart():
    frame = pd.DataFrame(VECTORS, columns=["x", "y"]).assign(id=BOARD.ids)
    sides = ["user"] * 12 + ["movie"] * 6
    prefixed = [f"{side}_{node}" for side, node in zip(sides, BOARD.ids, strict=True)]
    for source in (VECTORS, frame.assign(type=sides)[::-1], frame.assign(id=prefixed)[::-1]):
        assert (read("embeddings", source).vectors == VECTORS).all()
    with pytest.raises(FairvizError, match=r"a person or an item.*Add a column"):
        read("embeddings", frame)
    with pytest.raises(FairvizError, match="no vector for any item"):
        read("embeddings", frame[6:12])
