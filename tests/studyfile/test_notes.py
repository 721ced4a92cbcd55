"""Notes keep their parts in a study file, and those of older files count as private."""

import pytest

from fairviz.features.audit.privacy import anonymous_notes
from fairviz.notes import TERMINAL, WITHHELD, render
from fairviz.run.settings import Settings
from fairviz.studyfile.file import SavedStudy, read_study, study_bytes
from tests.io.helpers import read
from tests.studyfile.sample import FILE, changed, members
from tests.studyfile.test_damage import refusal

VERSION_4 = FILE.with_name("version-4.fairviz").read_bytes()
FIRST_PART = ("graph.json", "notes", 0, "parts", 0)


def noted_graph():
    edges = "source,target,met,count\nAnn,Bo,1,2\nBo,Cy,0,1\nCy,Di,1,1\nDi,Eve,0,3\n"
    return read(edges, "id,team\nAnn,red\nBo,Red\nCy,blue\nDi,blue\nEve,NA\n")


def test_notes_come_back_with_their_parts():
    graph = noted_graph()
    data = study_bytes(SavedStudy(graph=graph, settings=Settings()))
    again = read_study(data, "again.fairviz").graph
    assert [note.parts for note in again.notes] == [note.parts for note in graph.notes]
    assert again.doubts == graph.doubts != ()


def test_version_4_opens():
    """The file holds `noted_graph` and no results, and is never written anew."""
    graph = read_study(VERSION_4, "old.fairviz").graph
    assert members(VERSION_4)["study.json"]["version"] == 4
    assert graph.digest == noted_graph().digest
    assert "set --linked" in render(graph.doubts[0], TERMINAL)
    assert "('Eve') and 1 edge at them. To keep them, set keep_unknown=True." in graph.notes[-1]
    assert f"no group ({WITHHELD}) and" in anonymous_notes(graph.notes, graph)[-1]


@pytest.mark.parametrize("version", ["1", "2", "3-directed"])
def test_an_older_note_keeps_its_text_and_is_withheld_whole(version):
    notes = ["Left out Eve {0.__class__}.", "Check: 'Eve' may be a header. Set --no-header."]
    data = FILE.with_name(f"version-{version}.fairviz").read_bytes()
    saved = read_study(changed(("graph.json", "notes"), notes, data), "old.fairviz")
    for graph in (saved.graph, read_study(study_bytes(saved), "again.fairviz").graph):
        assert list(graph.notes) == notes
        assert graph.doubts == ("'Eve' may be a header. Set --no-header.",)
        assert anonymous_notes(graph.notes, graph) == (WITHHELD, f"Check: {WITHHELD}")


def test_stored_text_is_no_template():
    text = "{0.__class__} {x[0]} {"
    graph = read_study(changed(FIRST_PART, text, VERSION_4), "mine.fairviz").graph
    assert text in render(graph.notes[0], TERMINAL)


@pytest.mark.parametrize(
    "part",
    [
        None,
        ["a"],
        {},
        "\ud800",
        {"private": 1},
        {"private": "a", "x": 1},
        {"option": "id"},
        {"option": "a b", "value": None},
        {"option": "id", "value": []},
        {"groups": ["a"], "most": -1},
        {"groups": "a", "most": 1},
        {"columns": [1], "most": 1},
    ],
    ids=ascii,
)
def test_a_damaged_part_is_refused(part):
    assert "a part of a note" in refusal(changed(FIRST_PART, part, VERSION_4))
