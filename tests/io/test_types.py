"""Typed cells keep their values, whichever library wrote them."""

import io
import random
import struct
import zipfile
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter
from scipy.io import savemat

from fairviz import FairvizError, load
from fairviz.io import Document
from fairviz.io.model_objects import model_file
from fairviz.io.model_output import read_scores
from fairviz.io.model_table import ModelOptions
from fairviz.io.tables import delimited
from fairviz.io.tables.table import Rows

PATH = [(0, 1), (1, 2), (2, 3)]
TEAMS = ["a", "a", "b", "b"]


def parquet(table, **options):
    table = pa.Table.from_pandas(table) if isinstance(table, pd.DataFrame) else pa.table(table)
    pq.write_table(table, file := io.BytesIO(), **options)
    file.seek(0)
    return file


def groups(graph):
    return {node: graph.groups[at] for node, at in zip(graph.ids, graph.membership, strict=True)}


@pytest.mark.parametrize("form", [parquet, pd.DataFrame])
def test_decimals(form):
    ids = [[Decimal(n).quantize(Decimal("1e-9")) for n in end] for end in ((0, 10), (10, 200))]
    edges = form({"source": ids[0], "target": ids[1], "weight": [Decimal("0.50"), Decimal("2E+1")]})
    graph = load(edges, nodes={0: "a", 10: "a", 200: "b"})
    assert graph.ids == ("0", "10", "200")
    assert graph.adjacency.toarray()[1].tolist() == [0.5, 0, 20]


@pytest.mark.parametrize("name", ["id", None])
def test_evenly_spaced_ids_in_parquets_metadata(name):
    people = pd.DataFrame({"team": TEAMS}, pd.RangeIndex(3, -1, -1, name=name))
    assert groups(load(PATH, nodes=parquet(people))) == {"0": "b", "1": "b", "2": "a", "3": "a"}


@pytest.mark.parametrize("encoding", ["DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"])
def test_delta_strings(encoding):
    people = {"id": list("0123"), "team": TEAMS}
    file = parquet(people, use_dictionary=False, column_encoding=encoding)
    assert list(groups(load(PATH, nodes=file)).values()) == TEAMS


@pytest.mark.parametrize("form", [parquet, pd.DataFrame])
def test_a_list_is_its_values(form):
    genres = [["Sci-Fi", "Children's, young"], [], ["Drama"]]
    graph = load(
        [("u", "x"), ("v", "y"), ("v", "z")],
        nodes=form({"id": ["u", "v"], "team": [["a"], ["b"]]}),
        items=form({"id": list("xyz"), "genres": genres}),
        group="team",
        kind="two-mode",
    )
    assert graph.groups == ("a", "b")
    assert [sorted(names) for names in graph.item_categories] == list(map(sorted, genres))
    people = form({"id": [0, 1, 2, 3], "team": [["a"], ["a", "b"], ["b"], []]})
    with pytest.raises(FairvizError, match="node '1' has a list of several values"):
        load(PATH, nodes=people, group="team")


RECORDS = [[{"item": 2, "rating": 0.25}, {"item": 3, "rating": 0.75}], []]


@pytest.mark.parametrize(
    "scores",
    [
        parquet({"user": [0, 1], "recommendations": RECORDS}),
        parquet({"user": [0, 1], "item": [[2, 3], []], "score": [[0.25, 0.75], []]}),
        pd.DataFrame({"source": 0, "target": [2, 3, 1], "score": [0.25, 0.75, -np.inf]}),
        io.StringIO("source,target,score\n0,2,0.25\n0,3,0.75\n0,1,-inf\n"),
    ],
)
def test_nested_and_masked_scores(scores):
    graph = load(PATH, nodes=dict(enumerate(TEAMS)))
    read = read_scores(model_file("scores", scores, ModelOptions(), graph, "scores"), graph)
    assert read.pairs.tolist() == [[0, 2], [0, 3]] and read.scores.tolist() == [0.25, 0.75]


def test_the_quick_reading_of_a_long_csv_file_changes_no_row(monkeypatch):
    odd = ["", " 7 ", '"a,b"', '"a""b"', 'a"b', ' "q"', "#x", "'@a", "O'B", '="07"', "\u200bz"]
    odd += ["é", '"two\nlines"', '"open', "---", ":--", "1,2", "\n", "\xa0n", '"a"b', "%", "\x1f"]
    generator, quick = random.Random(0), 0

    def read(text, head):
        monkeypatch.setattr(delimited, "_HEAD", head)
        try:
            grid = delimited.read_delimited(Document("t.csv", b""), text, separator=",")
        except FairvizError as error:
            return str(error), False
        cells = [list(grid.cells(at)) for at in range(3)]
        return (list(grid.rows), list(grid.lines), grid.notes, cells), isinstance(grid.rows, Rows)

    for _ in range(300):
        rows = [[str(generator.randrange(9)) for _ in range(3)] for _ in range(10)]
        for _ in range(generator.randrange(3)):
            generator.choice(rows)[generator.randrange(3)] = generator.choice(odd)
        text = "\n".join(map(",".join, rows)) + "\n" * generator.randrange(3)
        found, is_quick = read(text, 3)
        assert found == read(text, 100)[0], text
        quick += is_quick
    assert quick > 100


def workbook(cells=(), change=lambda part: part):
    """A weighted path with its teams. `cells` are formulas: the sheet, cell and stored value."""
    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        edges, nodes = book.add_worksheet("edges"), book.add_worksheet("nodes")
        for at, row in enumerate([("source", "target", "weight"), *((*e, 2) for e in PATH)]):
            edges.write_row(at, 0, row)
        for at, row in enumerate([("id", "team", "age"), *enumerate(TEAMS)]):
            nodes.write_row(at, 0, row)
        for sheet, cell, value in cells:
            book.get_worksheet_by_name(sheet).write_formula(cell, "=1+1", None, value)
    with zipfile.ZipFile(file) as old, zipfile.ZipFile(changed := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)))
    return load(Document("book.xlsx", changed.getvalue()), group="team")


@pytest.mark.parametrize("error", ["#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"])
def test_an_error_is_no_group(error):
    graph = workbook([("nodes", "B5", error)])
    assert graph.group_sizes == {"a": 2, "b": 1}
    assert any(f"{error} in cell B5" in note for note in graph.notes)


@pytest.mark.parametrize(("sheet", "cell"), [("edges", "C3"), ("edges", "B4"), ("nodes", "B2")])
def test_a_formula_without_a_value_is_refused_where_it_is_needed(sheet, cell):
    with pytest.raises(FairvizError, match=f"cell {cell}: the formula was never calculated"):
        workbook([(sheet, cell, 0)])


def test_other_formulas_do_no_harm():
    assert workbook([("nodes", "C2", 0)]).edge_count == 3
    assert workbook([("edges", "C2", 0), ("edges", "C3", 5)]).adjacency.sum() == 14
    calculated = workbook([("edges", "C2", 0)], lambda x: x.replace(b' fullCalcOnLoad="1"', b""))
    assert calculated.edge_count == 2


def test_a_strict_workbook():
    def strict(part):
        for name in (b"spreadsheetml", b"officeDocument", b"drawingml"):
            old = b"schemas.openxmlformats.org/%s/2006/" % name
            part = part.replace(old, b"purl.oclc.org/ooxml/%s/" % name)
        return part.replace(b"<workbook ", b'<workbook conformance="strict" ')

    assert workbook(change=strict).digest == workbook().digest


def test_a_matlab_object_beside_the_matrix():
    def element(kind, data):
        return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)

    def array(flags, *parts):
        return element(14, element(6, struct.pack("<II", flags, 0)) + b"".join(parts))

    def numbers(flags, kind, data):
        return array(
            flags, element(5, struct.pack("<ii", 1, 1)), element(1, b""), element(kind, data)
        )

    names = (element(1, name) for name in (b"title", b"MCOS", b"string"))
    opaque = array(17, *names, numbers(13, 6, bytes(4))) + numbers(9, 2, b"\0")
    savemat(file := io.BytesIO(), {"A": np.eye(4, k=1) + np.eye(4, k=-1)})
    content = file.getvalue()
    graph = load(Document("graph.mat", content[:128] + opaque + content[128:]), nodes=TEAMS)
    assert graph.edge_count == 3 and any("Did not use" in note for note in graph.notes)


def test_graph_tools_floats():
    text = f"""<graphml><key id="w" for="edge" attr.name="weight" attr.type="double"/>
        <graph edgedefault="undirected"><node id="a"/><node id="b"/>
        <edge source="a" target="b"><data key="w">{(0.1).hex()}</data></edge></graph></graphml>"""
    assert load(text, nodes={"a": "x", "b": "y"}).adjacency[0, 1] == 0.1
