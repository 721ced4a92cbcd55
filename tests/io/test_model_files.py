"""Scored pairs and embeddings, as people save them."""

import gzip

import numpy as np
import pandas as pd
import pytest

import fairviz
from fairviz.errors import FairvizError
from fairviz.io.export import table_bytes
from fairviz.io.model_objects import model_file as from_object
from fairviz.io.model_output import read_scores
from fairviz.io.model_table import ModelOptions
from fairviz.io.model_vectors import read_vectors
from tests.features.audit.helpers import model_file
from tests.graphs import follows, two_mode
from tests.io.formats.test_more_formats import saved
from tests.io.helpers import on_terminal, refused

GRAPH = fairviz.load("1,2\n2,3\n3,Zoë Lee\n", nodes={"1": "x", "2": "x", "3": "y", "Zoë Lee": "y"})
CLEAN = "source,target,score,label\n1,2,0.875,1\n1,3,0.25,0\n3,Zoë Lee,0.5,1\n"
TABLE = pd.DataFrame(
    {"source": ["1", "1", "3"], "target": ["2", "3", "Zoë Lee"], "score": [0.875, 0.25, 0.5]}
).assign(label=[1, 0, 1])
VECTORS = pd.DataFrame([[0.5, -1.25], [2, 0.125], [1e-05, 3], [-4, 0.75]], index=GRAPH.ids)
BOARD, FOLLOWS = two_mode(12, 6), follows(12)
BOARD_VECTORS = np.arange(36).reshape(18, 2) + 0.5


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-16"),
        gzip.compress(CLEAN.encode()),
        CLEAN.replace(",", ";").replace(".", ",").encode("cp1252"),
        CLEAN.replace(",", ";"),
        "Scores of model 7\n\n" + CLEAN + "\nTotal,,1.625,2\n",
        CLEAN.partition("\n")[2],
        TABLE.to_csv(),
        TABLE.to_json(orient="records"),
        table_bytes(TABLE, "xlsx"),
        "y_true\tProbability\tfrom\tto\nTrue\t87.5%\t1.0\t2.0\nFalse\t25%\t1.0\t3.0\n"
        "True\t50%\t3.0\tZoë Lee\n",
        "user,candidate,fit,label\n1,2,0.875,yes\n1,3,0.25,no\n3,Zoë Lee,0.5,yes\n",
        CLEAN.replace(",0\n", ",-1\n"),
    ],
    ids=lambda _: "form",
)
def test_every_form_of_scores_reads_the_same(content):
    read = read_scores(model_file(content), GRAPH)
    assert read.pairs.tolist() == [[0, 1], [0, 2], [2, 3]]
    assert (read.scores.tolist(), read.labels.tolist()) == ([0.875, 0.25, 0.5], [1, 0, 1])
    assert read.unknown == 0


def test_rows_that_cannot_be_used_are_counted():
    text = CLEAN + "1,Nobody,0.3,0\n9,Nobody,0.3,0\n2,2,0.9,1\n2,3,NaN,1\n2,1,0.7,\n"
    read = read_scores(model_file(text), GRAPH)
    assert (read.rows, read.unknown, len(read.pairs)) == (8, 2, 4)
    assert np.isnan(read.labels[-1])
    notes = " ".join(read.notes)
    for part in (
        "2 pairs of 8",
        "'Nobody'",
        "1 pair of a node with itself",
        "1 pair with no score",
    ):
        assert part in notes


def test_columns_can_be_chosen():
    text = "a,b,old,new,met\n1,2,0.1,0.2,1\n1,3,0.3,0.4,0\n"
    with refused("(?s)--model-score old.*--model-score new"):
        read_scores(model_file(text, source="a", target="b"), GRAPH)
    read = read_scores(model_file(text, source="b", target="a", score="new", label="met"), GRAPH)
    assert (read.pairs[0].tolist(), read.scores[0], read.labels[0]) == ([1, 0], 0.2, 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("source,target,score\n", "only a header"),
        ("source,target,label\n1,2,1\n", "columns source, target and score"),
        ("source,target,score\n1,2,0.5\n1,3,high\n", "line 3: the score 'high' is not a number"),
        ("source,target,score\n1,2,0.5\n1,3,1e999\n", "line 3: the score is infinite"),
        ("source,target,score,label\n1,2,0.5,2\n", "line 2: the label is '2'"),
        ("source,target,score\nu1,u2,0.5\n", "look like 'u1', 'u2', and the graph's .* '1'"),
        ("source,target,score\n1,1,0.5\n", "no row has two different nodes"),
        ("source,target,score\n1,2,0.5\n1,3,0,5\n2,3,1\n", "line 3.*--model-separator"),
    ],
)
def test_bad_scores_get_one_message(text, message):
    with refused(f"^model.csv.*{message}"):
        read_scores(model_file(text), GRAPH)


@pytest.mark.parametrize(
    "content",
    [
        VECTORS.to_csv(),
        VECTORS.to_csv(header=False),
        VECTORS[::-1].to_csv(sep=";", decimal=",", index_label="node", header=["a", "b"]),
        VECTORS.assign(id=GRAPH.ids).reset_index(drop=True).to_csv(),
        VECTORS.add_prefix("x").assign(group=[0, 0, 1, 1]).to_csv(index_label="id"),
        "4 2\n" + "".join(f"{node} {a} {b} \n" for node, (a, b) in VECTORS.iterrows()),
    ],
    ids=lambda _: "form",
)
def test_every_form_of_embedding_reads_the_same(content):
    read = read_vectors(model_file(content, "embeddings"), GRAPH)
    np.testing.assert_array_equal(read.vectors, VECTORS)
    assert read.has_vector.all()


def test_what_gensim_writes_is_read(tmp_path):
    from gensim.models import KeyedVectors

    vectors = KeyedVectors(3)
    vectors.add_vectors(["3", "</s>", "1"], np.arange(9).reshape(3, 3) / 4)
    vectors.save_word2vec_format(str(tmp_path / "vectors.txt"))
    read = read_vectors(model_file((tmp_path / "vectors.txt").read_bytes(), "embeddings"), GRAPH)
    assert read.vectors[[0, 2]].tolist() == [[1.5, 1.75, 2], [0, 0.25, 0.5]]
    assert (read.has_vector.tolist(), read.unknown) == ([True, False, True, False], 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3 2\n1 0.5 0.5\n2 0.1 0.2\n", "announces 3 vectors, and 2 follow"),
        ("id,a,b\n1,0.5,0.5\n2,0.1,\n", "line 3: the value in 'b' is missing"),
        ("id,a,b\n1,0.5,0.5\n1,0.1,0.2\n", "line 3: '1' has another vector"),
        ("id,a\n1,0.5\n2,0.1\n", "its id and 2 to"),
        ("id,a,b\nu,0.5,0.5\nv,0.1,0.2\n", "no row is that of a node"),
    ],
)
def test_bad_embeddings_get_one_message(text, message):
    with refused(f"^model.csv.*{message}"):
        read_vectors(model_file(text, "embeddings"), GRAPH)


RING = fairviz.load(
    [(node, node % 8 + 1) for node in range(1, 9)], nodes={n: "xy"[n > 4] for n in range(1, 9)}
)
# Each node's suggestions, the best first.
LISTS = {n: [(n + step - 1) % 8 + 1 for step in (4, 2, 3)] for n in range(1, 9)}


def pair_rows(pattern):
    places = ((n, other, at) for n, others in LISTS.items() for at, other in enumerate(others))
    return "".join(
        pattern.format(a=a, b=b, at=at, rank=at + 1, p=0.9 - at / 4, q=0.1 + at / 4, y=int(at < 2))
        + "\n"
        for a, b, at in places
    )


def list_rows(pattern, mark):
    return "".join(pattern.format(n, mark.join(map(str, LISTS[n]))) + "\n" for n in LISTS)


def lists_of(read):
    lists = {}
    for a, b in read.pairs[np.argsort(-read.scores, kind="stable")].tolist():
        lists.setdefault(a + 1, []).append(b + 1)
    return lists


@pytest.mark.parametrize(
    ("text", "form", "is_shown"),
    [
        ("source,target,rank\n" + pair_rows("{a},{b},{rank}"), "ranks", True),
        ("Platz;von;nach\n" + pair_rows("{at};{a};{b}"), "ranks", True),
        ("user,candidate,n\n" + pair_rows("{a},{b},{rank}"), "ranks", True),
        (pair_rows("{a} {b} {rank}"), "ranks", True),
        ("source,target,rank,score\n" + pair_rows("{a},{b},{rank},{p}"), "scores", True),
        ("source,target,rank,score\n" + pair_rows("{a},{b},{rank},{q}"), "ranks", True),
        ("source,target\n" + pair_rows("{a},{b}"), "lists", True),
        ("source,target,shown_time\n" + pair_rows("{a},{b},17000000{at}0"), "lists", True),
        ("id,recommended\n" + list_rows('{},"[{}]"', ", "), "lists", True),
        ("user\tsuggestions\n" + list_rows("{}\t{}", " "), "lists", True),
        ("user,rec_1,rec_2,rec_3\n" + list_rows("{},{}", ","), "lists", True),
        (list_rows("{}: {}", " "), "lists", True),
        ("id,recs\n" + list_rows('{},"[({}, 0.5)]"', ", 0.5), ("), "lists", True),
        ("src,dst,cosine_distance\n" + pair_rows("{a},{b},{q}"), "distances", False),
        ("origen,destino,Distancia\n" + pair_rows("{a},{b},{q}"), "distances", False),
        ("src,dst,pred,proba_no,proba_yes\n" + pair_rows("{a},{b},{y},{q},{p}"), "scores", False),
        ("src,dst,p_link,y_pred\n" + pair_rows("{a},{b},{p},{y}"), "scores", False),
    ],
    ids=lambda value: str(value).partition("\n")[0],
)
def test_the_best_suggestion_has_the_highest_score_in_every_form(text, form, is_shown):
    read = read_scores(model_file(text), RING)
    assert (lists_of(read), read.form, read.is_shown) == (LISTS, form, is_shown)
    assert read.examples[0].startswith("For 1, the best suggestion is 5")


@pytest.mark.parametrize("score", [0, 0.5, 1])
def test_ranks_break_the_ties_of_scores(score):
    rows = pair_rows("{a},{b},{rank}," + str(score)).splitlines(keepends=True)
    read = read_scores(model_file("source,target,rank,score\n" + "".join(rows[::-1])), RING)
    assert lists_of(read) == LISTS
    assert read.scores == pytest.approx(score)
    assert min(score, 0.5) <= read.scores.min() < read.scores.max() <= 1


@pytest.mark.parametrize("name", ["is_link", "edgeExists", "vínculo"])
def test_labels_under_other_names(name):
    text = f"source,target,score,{name}\n" + pair_rows("{a},{b},{p},{y}")
    read = read_scores(model_file(text), RING)
    assert (read.labels.tolist(), read.doubts) == ([1, 1, 0] * 8, ())


def test_a_guess_is_a_doubt_that_its_option_settles():
    text = "source,target,gap,met\n" + pair_rows("{a},{b},{q},{y}")
    text = text.replace("gap", "similarity")
    assert "'met'" in read_scores(model_file(text), RING).doubts[0]
    text = "source,target,gap\n" + pair_rows("{a},{b},{q}")
    assert "--model-form" in on_terminal(read_scores(model_file(text), RING).doubts[0])
    assert lists_of(read_scores(model_file(text, form="distances"), RING)) == LISTS


def test_ids_that_fit_better_when_shifted_are_a_question():
    pairs = "source,target,score\n" + "".join(f"{n},{(n + 2) % 8},0.5\n" for n in range(8))
    with refused(r"(?s)from 0 .* from 1.*--model-id-offset 1"):
        read_scores(model_file(pairs), RING)
    assert read_scores(model_file(pairs, id_offset=1), RING).pairs[0].tolist() == [0, 2]
    assert read_scores(model_file(pairs, id_offset=0), RING).unknown == 2
    with refused("--model-id-offset 1"):
        read_vectors(model_file(RING_VECTORS.to_csv(), "embeddings"), RING)
    read = read_vectors(model_file(RING_VECTORS.to_csv(), "embeddings", id_offset=1), RING)
    np.testing.assert_array_equal(read.vectors, RING_VECTORS)


RING_VECTORS = pd.DataFrame(np.random.default_rng(0).normal(size=(8, 3)).round(3))
NAMED = RING_VECTORS.add_prefix("d").assign(id=RING.ids)


@pytest.mark.parametrize(
    "text",
    [
        RING_VECTORS.to_csv(index=False),
        RING_VECTORS.to_csv(index=False, header=False, sep=" "),
        NAMED.assign(sex=[1] * 4 + [2] * 4).to_csv(index=False),
        NAMED[["id"]].assign(v=RING_VECTORS.to_numpy().tolist(), age=30).to_csv(index=False),
        NAMED[["id"]].assign(v=list(RING_VECTORS.to_numpy())).to_csv(index=False, sep=";"),
        saved(np.savez, ids=np.arange(8, 0, -1), vectors=RING_VECTORS.to_numpy()[::-1]),
    ],
    ids=["columns", "bare", "group in codes", "list in a cell", "array in a cell", "npz"],
)
def test_vectors_in_row_order_or_in_one_cell(text):
    read = read_vectors(model_file(text, "embeddings"), RING)
    np.testing.assert_array_equal(read.vectors, RING_VECTORS)
    assert "has 3 numbers" in read.examples[0]


def test_vectors_in_row_order_need_numbered_nodes():
    with pytest.raises(FairvizError, match="Give each row an id"):
        read_vectors(model_file(VECTORS.to_csv(index=False), "embeddings"), GRAPH)


def test_a_trait_of_the_pairs_is_no_label():
    assert read_scores(model_file(CLEAN.replace("label", "same_class")), GRAPH).labels is None


def test_a_score_that_counts_down_each_list_is_a_question():
    with refused("--model-form"):
        read_scores(model_file("u,v,score\n1,2,1\n1,3,2\n2,3,1\n2,1,2\n"), GRAPH)


def test_a_count_beside_numbered_dimensions_is_no_part_of_the_vector():
    read = read_vectors(model_file(VECTORS.assign(degree=[1, 2, 2, 1]).to_csv()), GRAPH)
    assert (read.vectors == VECTORS.to_numpy()).all()


def read_object(kind, source, graph=BOARD):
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
    assert len(read_object("scores", np.full((12, 12), 0.5), FOLLOWS).pairs) == 12 * 11


@pytest.mark.parametrize("form", [np.asarray, pd.DataFrame])
def test_a_matrix_of_people_by_items(form):
    matrix = np.random.default_rng(0).random((12, 6))
    found = read_object("scores", form(matrix))
    assert len(found.pairs) == 72
    assert (matrix[found.pairs[:, 0], found.pairs[:, 1] - 12] == found.scores).all()


def test_vectors_of_people_and_items_are_told_apart():
    frame = pd.DataFrame(BOARD_VECTORS, columns=["x", "y"]).assign(id=BOARD.ids)
    sides = ["user"] * 12 + ["movie"] * 6
    prefixed = [f"{side}_{node}" for side, node in zip(sides, BOARD.ids, strict=True)]
    for source in (BOARD_VECTORS, frame.assign(type=sides)[::-1], frame.assign(id=prefixed)[::-1]):
        assert (read_object("embeddings", source).vectors == BOARD_VECTORS).all()
    with pytest.raises(FairvizError, match=r"a person or an item.*Add a column"):
        read_object("embeddings", frame)
    with pytest.raises(FairvizError, match="no vector for any item"):
        read_object("embeddings", frame[6:12])
