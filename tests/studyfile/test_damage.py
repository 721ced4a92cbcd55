"""Damaged, oversized and newer files get one clear message."""

import random
import tracemalloc
import zipfile

import pytest

from fairviz.errors import FairvizError
from fairviz.studyfile import archive
from fairviz.studyfile.file import read_study, study_bytes
from tests.studyfile.sample import FILE, changed, members, zipped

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
    ("path", "value", "cause"),
    [
        (("study.json", "format"), "other", "its format is another"),
        (("study.json", "version"), True, "version must be a whole number"),
        (("study.json", "made_by"), "[a](b)", "made_by is no release"),
        (("study.json", "projection"), "x", "projection is unknown"),
        (("study.json", "extra"), 1, "unknown key 'extra'"),
        (("study.json", "settings", "lam"), -1, "in settings, lam is -1"),
        (("study.json", "settings", "lam"), float("nan"), "not valid JSON"),
        (("study.json", "settings", "two_sided"), 1, "two_sided must be true or false"),
        (("graph.json", "nodes", "id", 1), "2", "nodes.id has an empty, repeated or misplaced"),
        (("graph.json", "nodes", "id", 5), "z\ud800", "not valid Unicode"),
        (("graph.json", "nodes", "group"), [0] * 6, "two groups"),
        (("graph.json", "nodes", "attributes", "name"), ["a"], "has 1 entries, not 6"),
        (("graph.json", "edges", "target", 4), 6, "position outside 0 to 5"),
        (("graph.json", "edges", "target", 0), 0, "once each and in order"),
        (("graph.json", "edges", "target", 1), 1, "once each and in order"),
        (("graph.json", "edges", "weight", 0), 0, "not positive"),
        (("results.json", 0, "split"), -1, "results[0].split"),
        (("results.json", 0, "values", "auc"), 1e300, "too large"),
        (("results.json", 0, "values", "di", "undefined"), "![a](b)", "plain words"),
        (("results.json",), b"[" * 100_000, "not valid JSON"),
        (("graph.json",), b'{"name": "a", "name": "b"}', "not valid JSON"),
        (("other.txt",), b"", "three members"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_each_fault_is_named(path, value, cause):
    assert cause in refusal(changed(path, value))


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


def test_any_value_anywhere_is_refused_or_gives_a_study_that_saves():
    refused = 0
    # The first result has every kind of key that the others have.
    for path in (p for p in paths(members()) if p[0] != "results.json" or p[1:3] < (0, "w")):
        for value in (None, True, -1, 0.5, 10**400, "", [], [[]], {"a": {}}):
            try:
                saved = read_study(changed(path, value), "mine.fairviz")
            except FairvizError:
                refused += 1
            else:
                assert study_bytes(saved)
    assert refused > 600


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
