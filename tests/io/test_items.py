"""The table of items: names, categories and groups."""

import pytest

from fairviz import load
from tests.io.helpers import (
    ARCS,
    NODE_CSV,
    links_of,
    network,
    noted,
    of_items,
    read,
    refused,
    workbook,
    zipped,
)
from tests.io.ratings import (
    ITEMS,
    RATED,
    RATERS,
    RATING_MATRIX,
    TWO_MODE,
    with_items,
)


def test_items_have_names_categories_and_groups():
    graph = with_items(item_group="studio")
    assert of_items(graph, "name")[:2] == ["Up", "Heat"]
    assert graph.item_categories[:2] == (("Comedy", "Family"), ("Crime",))
    assert graph.item_categories[6] == ()
    assert graph.item_groups == ("big", "small", "unknown")
    assert graph.membership[4:].tolist() == [2, 2, 3, 4, 2, 3, 3, 2]
    assert noted(graph, "Put 1 item with no group ('4')")
    assert links_of(graph) == RATED
    assert with_items(item_category="none").item_categories == ()


@pytest.mark.parametrize(
    ("header", "cells", "first"),
    [
        ("class:token_seq", ["War Drama", "Crime"], ("War", "Drama")),
        ("genre", ["War Drama", "War", "Drama", "Drama War"], ("War", "Drama")),
        ("genre", ["War; Drama", "Crime"], ("War", "Drama")),
        ("sector", ["Data Science", "Data Entry", "Food Science", "Food Entry"], ("Data Science",)),
    ],
)
def test_what_parts_the_categories(header, cells, first):
    table = "".join(f"{item + 1},{cells[item % len(cells)]}\n" for item in range(7))
    assert with_items(f"id,{header}\n{table}").item_categories[0] == first


def test_a_sheet_or_file_called_items_is_found():
    tables = {"ratings": TWO_MODE["named"][0], "nodes": RATERS, "items": ITEMS}
    sheets = {name: [row.split(",") for row in text.split()] for name, text in tables.items()}
    files = {f"{name}.csv": text for name, text in tables.items()}
    for graph in (read(workbook(sheets), name="a.xlsx"), read(zipped(files), name="a.zip")):
        assert graph.digest == with_items().digest
        assert graph.item_categories == with_items().item_categories


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: with_items(kind="directed"), "no items for --items"),
        (lambda: with_items("id,title\na,Up\nb,Heat\n"), "share no node id.*table for --items"),
        (lambda: with_items(item_group="price"), "Set --item-group to one of"),
        (lambda: read(ARCS, NODE_CSV, item_group="team"), "no items for --item-group"),
        (lambda: load(network(), kind="two-mode"), "'bipartite'"),
        (lambda: load(with_items(), kind="undirected"), "people to items"),
        (lambda: load(RATING_MATRIX, nodes=list("ffmm"), kind="directed"), "people to items"),
        (lambda: read("user,item,rating\n1,1,-2\n", RATERS), "weight -2 .* negative"),
    ],
)
def test_refusals(attempt, words):
    with refused(words):
        attempt()
