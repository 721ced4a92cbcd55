import pandas as pd
import pytest

import fairviz
from fairviz.graph.views import edge_list
from fairviz.io.question import Question

GROUPS = dict(zip("abcd", "xxyy", strict=True))


def load(*times, **options):
    pairs = ["a;b", "a;c", "b;c", "c;d"]
    rows = (f"{pair};{time}" for pair, time in zip(pairs, times, strict=False))
    text = "\n".join(["source;target;when", *rows])
    return fairviz.load(text, nodes=GROUPS, time="when", **options)


@pytest.mark.parametrize(
    ("written", "read"),
    [
        (["10", "9", "1e3"], ["10", "9", "1000"]),
        (["1,5", "0,25", "-2"], ["1.5", "0.25", "-2"]),
        (["2024-03-05", "2024-03-05 09:30"], ["2024-03-05", "2024-03-05T09:30:00"]),
        (
            ["2024-03-05T01:00+02:00", "2024-03-05T00:00Z"],
            ["2024-03-04T23:00:00", "2024-03-05"],
        ),
        (["03/04/2024", "13/04/2024"], ["2024-04-03", "2024-04-13"]),
        (["03/04/2024", "4/13/2024 3:04 PM"], ["2024-03-04", "2024-04-13T15:04:00"]),
        (["31.12.99", "1.2.03 10:20"], ["1999-12-31", "2003-02-01T10:20:00"]),
        (["01/01/2024", "02/02/2024"], ["2024-01-01", "2024-02-02"]),
        (["11.2023", "3.2024"], ["2023-11-01", "2024-03-01"]),
        (["1032024", "31012023"], ["2024-03-01", "2023-01-31"]),
        (["20240301", "20230131", "1.5e-07"], ["20240301", "20230131", "1.5e-07"]),
        (["13 04 2024", "03 04 2024"], ["2024-04-13", "2024-04-03"]),
        (["13.03.2024 09.30", "2024Q3"], ["2024-03-13T09:30:00", "2024-07-01"]),
        (
            ["Tue Mar 05 2024 09:30:00 GMT+0100 (Central Time)", "2024-03-05 09:30 UTC+2"],
            ["2024-03-05T08:30:00", "2024-03-05T07:30:00"],
        ),
        (["5 March 2024", "Mar 6th, 2024", "7-Mar-24"], [f"2024-03-0{d}" for d in (5, 6, 7)]),
        (["2024/3/5", "2024-03", "March 2023"], ["2024-03-05", "2024-03-01", "2023-03-01"]),
        (["Mon, 14 May 2001 16:39:00 -0700 (PDT)", "2002"], ["2001-05-14T23:39:00", "2002-01-01"]),
    ],
)
def test_times_as_people_write_them(written, read):
    assert list(load(*written).edge_attributes["when"]) == read


@pytest.mark.parametrize("written", ["23/01/31", "23-Jan-31", "23.01.31"])
def test_a_short_year_may_come_first(written):
    with pytest.raises(Question):
        load(written, written)
    read = load(written, written, date_order="year-first")
    assert read.edge_attributes["when"][0] == "2023-01-31"


def test_an_ambiguous_date_is_a_question_whose_answers_work():
    with pytest.raises(Question) as asked:
        load("03/04/2024", "01/02/2024")
    firsts = {
        one.options["date_order"]: load("03/04/2024", "01/02/2024", **one.options)
        for one in asked.value.answers
    }
    assert {order: graph.edge_attributes["when"][0] for order, graph in firsts.items()} == {
        "day-first": "2024-04-03",
        "month-first": "2024-03-04",
    }


@pytest.mark.parametrize(
    ("times", "options"),
    [
        (["2024-03-05", "soon"], {}),
        (["2024-03-05", "10:30"], {}),
        (["2024-03-05", "5 March"], {}),
        (["2024-03-05", "17"], {}),
        (["2024-03-05", "2024-02-30"], {}),
        (["13/04/2024", "04/13/2024"], {}),
        (["03/04/2024", "04/13/2024"], {"date_order": "day-first"}),
    ],
)
def test_what_is_no_time_is_refused_by_its_line(times, options):
    with pytest.raises(fairviz.FairvizError, match=f"line 3.*'{times[1]}'"):
        load(*times, **options)


@pytest.mark.parametrize("kind", ["undirected", "directed", "two-mode"])
def test_a_link_keeps_its_first_time_in_any_order_of_rows(kind):
    rows = [("a", "b", 10), ("b", "a", 2), ("a", "b", 9), ("c", "d", None), ("c", "d", 7)]
    frame = pd.DataFrame([*rows, ("b", "c", None)], columns=["source", "target", "t"])
    first = {"ab": "9", "ba": "2", "bc": "", "cd": "7"}
    if kind == "undirected":
        first["ab"] = first.pop("ba")
    for listed in (frame, frame[::-1]):
        graph = fairviz.load(listed, nodes=GROUPS, time="t", kind=kind, source_column="source")
        links = (graph.ids[a] + graph.ids[b] for a, b in edge_list(graph.adjacency, graph.kind)[0])
        assert dict(zip(links, graph.edge_attributes["t"], strict=True)) == first
        assert any("no time for 1 link" in note for note in graph.doubts)


def test_times_are_no_weights_and_outlast_regrouping():
    nodes = {
        node: {"g": group, "h": "pq"[at % 2]} for at, (node, group) in enumerate(GROUPS.items())
    }
    graph = fairviz.load(
        "a b 1700000900\nb c 1700000100\nc d 1700000500", nodes=nodes, group="g", time="3"
    )
    again = fairviz.load(graph, group="h")
    assert set(graph.adjacency.data) == {1}
    assert again.edge_attributes[again.time_by] == ("1700000900", "1700000100", "1700000500")
