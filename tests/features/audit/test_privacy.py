"""What a report and its JSON must not give away, and what they should keep."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

import fairviz
from fairviz.features.audit.partitions import usual_columns
from tests.features.audit.helpers import (
    AS_IT_IS,
    BOARD,
    all_pairs,
    population,
    scored_items,
)

SIDES = ["red"] * 30 + ["blue"] * 30
SALARIES = 31_234 + 1_013 * np.arange(60)


def handed_on(graph, tmp_path, **options):
    options.setdefault("scores", all_pairs(graph, lambda a, b, noise: noise))
    result = fairviz.audit(graph, recommend=False, **options)
    report = result.write_report(tmp_path / "r.html").read_text("utf-8")
    record = result.to_dict()
    return record, re.sub(
        r"\d\.\d{5,}|[0-9a-f]{64}", "", report + json.dumps(record) + repr(result)
    )


def names(division):
    return [group["name"] for group in division["groups"]]


def test_a_column_of_people_is_numbered(tmp_path):
    graph = population(SIDES, manager=["n007", "n041", "Outside Boss"] * 20)
    record, text = handed_on(graph, tmp_path, intersect="manager", given="manager")
    assert not re.search("n007|n041|Outside Boss", text)
    assert "red × manager #1" in names(record["model"]["intersections"][0])
    assert "n007" not in handed_on(fairviz.load(graph, group="manager"), tmp_path)[1]


def test_a_manager_is_hidden_where_ids_are_numbers(tmp_path):
    nodes = {at: {"side": side, "manager": 1 + at % 2} for at, side in enumerate(SIDES)}
    graph = fairviz.load([(at, (at + 1) % 60) for at in range(60)], nodes=nodes, group="side")
    record, _ = handed_on(graph, tmp_path, intersect="manager")
    assert all("#" in name for name in names(record["model"]["intersections"][0]))


def test_no_band_begins_at_somebodys_value(tmp_path):
    graph = population(SIDES, salary=np.random.default_rng(0).permutation(SALARIES))
    record, text = handed_on(graph, tmp_path, intersect="salary")
    assert "red × under 50000" in names(record["model"]["intersections"][0])
    text += handed_on(fairviz.load(graph, group="salary", bands={"salary": 3}), tmp_path)[1]
    assert not [salary for salary in SALARIES if str(salary) in text]


@pytest.mark.parametrize(
    ("sizes", "shown"),
    [((30, 20, 1), 0), ((30, 20, 8, 6, 1), 2), ((30, 20, 4, 4, 3), 2), ((30, 20, 5), 3)],
)
def test_a_small_group_does_not_follow_from_the_totals(sizes, shown, tmp_path):
    labels = [f"{'Secret' if size < 5 else 'group'} {at}" for at, size in enumerate(sizes)]
    graph = population(np.repeat(labels, sizes))
    record, text = handed_on(graph, tmp_path)
    groups = record["model"]["by_group"]["groups"]
    assert len(groups) == len(record["graph"]["groups"]) == shown and "Secret" not in text
    assert not 0 < record["graph"]["nodes"] - sum(group["nodes"] for group in groups) < 5


def test_nor_does_a_small_subgroup(tmp_path):
    site = ["north"] * 19 + ["south"] * 10 + ["Secret"] + ["north", "south"] * 15
    record, text = handed_on(population(SIDES, site=site), tmp_path)
    shown = names(record["model"]["intersections"][0])
    assert shown == ["blue × north", "blue × south", "red × north"] and "Secret" not in text


def test_a_report_says_so_if_its_totals_describe_one_person(tmp_path):
    assert "as personal data" in handed_on(population(["red"] * 40 + ["blue"]), tmp_path)[1]


def test_notes_keep_the_names_of_columns(tmp_path):
    graph = population(SIDES)
    scores = all_pairs(graph, lambda a, b, noise: noise).set_axis(["who", "whom", "fit"], axis=1)
    scores.loc[0, "who"], scores["remark"] = "Secret", "fine"
    scores.to_csv(tmp_path / "my.model.csv", index=False)
    record, text = handed_on(graph, tmp_path, scores=tmp_path / "my.model.csv")
    notes = " ".join(record["model"]["file"]["notes"])
    assert notes.count("[withheld]") == 1 and "'fit'" in notes, notes
    assert "Secret" not in text and not any(node in text for node in graph.ids)


def test_only_columns_that_describe_people_are_intersected_by_default():
    columns = {
        "code": ["C", "D"],
        "flag": [0, -1],
        "source": ["web", "mail"],
        "boss": ["n001", "n002"],
    }
    columns |= {"sex": ["F", "M"], "office": ["Leeds", "York"]}
    graph = population(SIDES, **{name: values * 30 for name, values in columns.items()})
    assert usual_columns(graph) == ("sex", "office")


def test_a_tiny_group_of_people_has_no_name_or_figures(tmp_path):
    membership = BOARD.membership + (BOARD.membership > 1)
    membership[[1, 2]] = 2
    graph = replace(BOARD, groups=("a", "b", "Secret"), membership=membership)
    result = fairviz.audit(
        graph, scores=scored_items(graph, lambda p, i, noise: noise + (p % 3 == 0) * i), **AS_IT_IS
    )
    report = result.write_report(tmp_path / "report.html").read_text("utf-8")
    assert "Secret" not in report + json.dumps(result.to_dict())
    assert not result.to_dict()["model"]["by_group"]["groups"]
    assert "clear gaps for groups whose figures are withheld" in report
