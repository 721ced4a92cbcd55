"""Damaged, oversized and newer files get one clear message."""

import random
import tracemalloc
import zipfile

import pytest

from fairviz.errors import FairvizError
from fairviz.studyfile import archive
from fairviz.studyfile.file import read_study, study_bytes
from tests.studyfile.sample import DIRECTED, FILE, TWO_MODE, changed, members, zipped

GOOD = FILE.read_bytes()


def refusal(data):
    with pytest.raises(FairvizError, match=r"^mine\.fairviz: ") as caught:
        read_study(data, "mine.fairviz")
    return str(caught.value)


def test_a_newer_file_is_called_newer_whatever_else_it_holds():
    message = refusal(zipped({"study.json": {"format": "fairviz study", "version": 5}, "x": 1}))
    assert "newer fairviz, in format version 5" in message
    assert "Update fairviz" in message


@pytest.mark.parametrize(
    ("data", "path", "value", "cause"),
    [
        (GOOD, ("study.json", "format"), "other", "its format is another"),
        (GOOD, ("study.json", "version"), True, "version must be a whole number"),
        (GOOD, ("study.json", "made_by"), "[a](b)", "made_by is no release"),
        (GOOD, ("study.json", "projection"), "x", "projection is unknown"),
        (GOOD, ("study.json", "extra"), 1, "unknown key 'extra'"),
        (GOOD, ("study.json", "settings", "lam"), -1, "in settings, lam is -1"),
        (GOOD, ("study.json", "settings", "lam"), float("nan"), "not valid JSON"),
        (GOOD, ("study.json", "settings", "two_sided"), 1, "two_sided must be true or false"),
        (
            GOOD,
            ("graph.json", "nodes", "id", 1),
            "2",
            "nodes.id has an empty, repeated or misplaced",
        ),
        (GOOD, ("graph.json", "nodes", "id", 5), "z\ud800", "not valid Unicode"),
        (GOOD, ("graph.json", "nodes", "group"), [0] * 6, "two groups"),
        (GOOD, ("graph.json", "nodes", "attributes", "name"), ["a"], "has 1 entries, not 6"),
        (GOOD, ("graph.json", "edges", "target", 4), 6, "position outside 0 to 5"),
        (GOOD, ("graph.json", "edges", "target", 0), 0, "once each and in order"),
        (GOOD, ("graph.json", "edges", "target", 1), 1, "once each and in order"),
        (GOOD, ("graph.json", "edges", "weight", 0), 0, "not positive"),
        (GOOD, ("results.json", 0, "split"), -1, "results[0].split"),
        (GOOD, ("results.json", 0, "values", "auc"), 1e300, "too large"),
        (GOOD, ("results.json", 0, "values", "di", "undefined"), "![a](b)", "plain words"),
        (GOOD, ("results.json",), b"[" * 100_000, "not valid JSON"),
        (GOOD, ("graph.json",), b'{"name": "a", "name": "b"}', "not valid JSON"),
        (GOOD, ("other.txt",), b"", "three members"),
        (DIRECTED, ("study.json", "version"), 2, "unknown key 'kind'"),
        (DIRECTED, ("graph.json", "kind"), "signed", "kind is unknown"),
        (DIRECTED, ("graph.json", "kind"), "undirected", "once each and in order"),
        (DIRECTED, ("graph.json", "kind"), "two-mode", "items must be an object"),
        (DIRECTED, ("graph.json", "edges", "target", 0), 0, "from a node to itself"),
        (DIRECTED, ("results.json", 0, "groups", "distance"), [0.1], "more entries"),
        (TWO_MODE, ("graph.json", "kind"), "directed", "only a two-mode graph has items"),
        (TWO_MODE, ("graph.json", "edges", "source", -1), 24, "from a person to an item"),
        (TWO_MODE, ("graph.json", "edges", "target", 0), 23, "from a person to an item"),
        (TWO_MODE, ("graph.json", "items", "count"), 36, "both people and items"),
        (TWO_MODE, ("graph.json", "items", "groups"), ["b", "a"], "items.groups has an empty"),
        (TWO_MODE, ("graph.json", "items", "groups"), ["a", "b", "c"], "none empty"),
        (TWO_MODE, ("graph.json", "items", "groups"), [], "position outside"),
        (TWO_MODE, ("graph.json", "items", "categories"), [["x"]], "a list for each item"),
        (TWO_MODE, ("graph.json", "items", "categories", 0), [""], "empty name"),
        (TWO_MODE, ("graph.json", "nodes", "id", 25), "0", "repeated or misplaced"),
        (TWO_MODE, ("graph.json", "nodes", "group", 0), 2, "a person in a group of items"),
        (TWO_MODE, ("graph.json", "nodes", "group", 24), 0, "an item is in a group of people"),
        (TWO_MODE, ("results.json", 0, "groups", "candidates", 0), 1, "people in lists"),
        (TWO_MODE, ("results.json", 0, "groups", "candidates", -1), 1, "lists of items"),
        (TWO_MODE, ("results.json", 0, "groups", "distance", 0), 1.5, "outside -1 to 1"),
        (TWO_MODE, ("results.json", 0, "groups", "ndcg"), [], "each a share or null"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else ascii(value)[-30:],
)
def test_each_fault_is_named(data, path, value, cause):
    assert cause in refusal(changed(path, value, data))


def test_other_files_are_no_study():
    assert "it is empty" in refusal(b"")
    assert "not a zip archive" in refusal(b"source,target\na,b\n")
    assert "lacks study.json" in refusal(zipped({"edges.csv": b"a,b"}))
    assert "deflate" in refusal(zipped(members(), zipfile.ZIP_BZIP2))


def test_a_file_cut_short_anywhere_is_refused():
    assert all("damaged" in refusal(GOOD[:length]) for length in range(len(GOOD)))


def test_damaged_bytes_are_refused_or_change_nothing():
    draw, refused, expected = random.Random(0), 0, members(study_bytes(read_study(GOOD, "")))
    for _ in range(1500):
        data = bytearray(GOOD)
        for _ in range(draw.randint(1, 3)):
            at = draw.randrange(len(data))
            data[at : at + draw.choice((0, 1, 1, 1, 4))] = draw.randbytes(draw.choice((0, 1, 1, 4)))
        try:
            saved = read_study(bytes(data), "mine.fairviz")
        except FairvizError:
            refused += 1
        else:
            assert members(study_bytes(saved)) == expected
    assert refused > 1000


def paths(value, above=()):
    keys = value if isinstance(value, dict) else range(len(value))
    for key in keys:
        yield (*above, key)
        if isinstance(value[key], dict | list):
            yield from paths(value[key], (*above, key))


def is_no_later_result(path):
    """The first result has every kind of key that the others have."""
    return path[0] != "results.json" or path[1:3] < (0, "w")


def is_new_in_version_3(path):
    is_first = not any(key in range(1, 99) for key in path)
    return is_first and {"kind", "items", "distance", "ndcg"} & set(path)


@pytest.mark.parametrize(
    ("data", "is_tried", "fewest_refused"),
    [(GOOD, is_no_later_result, 600), (TWO_MODE, is_new_in_version_3, 90)],
    ids=["version 1", "version 3"],
)
def test_any_value_anywhere_is_refused_or_gives_a_study_that_saves(data, is_tried, fewest_refused):
    refused = 0
    for path in filter(is_tried, paths(members(data))):
        for value in (None, True, -1, 0.5, 10**400, "", [], [[]], {"a": {}}):
            try:
                saved = read_study(changed(path, value, data), "mine.fairviz")
            except FairvizError:
                refused += 1
            else:
                assert study_bytes(saved)
    assert refused > fewest_refused


def test_unpacking_stops_at_the_limit(monkeypatch):
    monkeypatch.setitem(archive.MOST_BYTES, "graph.json", 100_000)
    data = changed(("graph.json",), b" " * 30_000_000)
    tracemalloc.start()
    message = refusal(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "graph.json unpacks to over 100,000 bytes" in message
    assert peak < 2_000_000


def test_values_are_counted_before_they_are_parsed():
    assert "too many values" in refusal(changed(("graph.json",), b"[]," * 2_000_001))


def test_a_study_that_would_not_open_is_not_saved(monkeypatch):
    saved = read_study(GOOD, "mine.fairviz")
    monkeypatch.setitem(archive.MOST_BYTES, "graph.json", 100)
    with pytest.raises(FairvizError, match=r"Cannot save a study of shifts\.csv"):
        study_bytes(saved)
