"""The Data page while files come and go: its questions, its plan, and what it keeps."""

import gc

import pytest
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager

import fairviz
from fairviz.io import Document
from fairviz.io.tables.table import Grid
from fairviz.run.settings import Settings
from fairviz.studyfile.file import SavedStudy, study_bytes
from tests.io.helpers import EDGE_CSV, GROUPS, NODE_CSV, WEIGHTED, edges_of, groups_of, node_rows
from tests.ui.test_data_page import app as app
from tests.ui.test_data_page import choose, error, text, upload, use

pytestmark = pytest.mark.usefixtures("no_workers")

PEOPLE = "id,team,site,pay\n" + "".join(
    f"{node},{GROUPS[node]},{'ns'[at % 2]},{pay}\n"
    for at, (node, pay) in enumerate(
        zip(GROUPS, (5, 9, 31, 50, 51, 200, 30_000, 40_000), strict=True)
    )
)
BOTH = {"mail.csv": EDGE_CSV, "people.csv": PEOPLE}


def press(app, key):
    app.button(key=key).click().run()
    assert not app.exception


def shown(app, name):
    return app.get_by_key(f"data-files-{name}").value


@pytest.mark.parametrize(
    "refused",
    [{"old.xls": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" * 70, "a.csv": ""}, {"a.gml": "graph ["}],
)
def test_a_refused_file_makes_way(app, refused):
    upload(app, refused)
    assert app.error
    upload(app, {"a.txt": EDGE_CSV.partition("\n")[2], "b.csv": NODE_CSV})
    assert f"took the place of '{next(iter(refused))}'" in text(app.caption)
    assert edges_of(use(app)) == WEIGHTED
    choose(app, "files-kind", "directed")
    upload(app, {"other.csv": "from,to,from_sex,to_sex\nx,y,f,m\n"})  # another network
    assert (use(app).kind, text(app.warning).count("Did not use")) == ("undirected", 0)


def test_people_alone_lack_links_whose_header_may_name_people(app):
    upload(app, {"a.csv": "handle,party\n" + node_rows("{a},{t}")})
    assert "links between them are missing" in error(app)
    assert "another upload" not in error(app)
    upload(app, {"b.csv": "user,follower\n1,2\n2,5\n3,6\n4,8\n"})
    graph = use(app)
    assert (graph.name, graph.edge_count, groups_of(graph)) == ("b.csv", 4, GROUPS)


def test_a_corrected_table_keeps_the_choices_and_is_not_in_use(app):
    upload(app, BOTH)
    choose(app, "files-kind", "directed")
    assert "8 nodes, 10 links, 2 groups" in text(app.markdown)
    next(button for button in app.button if button.label.endswith("site")).click().run()
    choose(app, "files-weight", False)
    first = use(app)
    app.run()
    assert "In use on all pages" in text(app.caption)
    upload(app, {"people.csv": PEOPLE.replace(",200\n", ",201\n")})
    assert "not yet in use" in text(app.caption)
    assert use(app).digest == first.digest

    upload(app, {"mail (1).csv": EDGE_CSV + "1,8,1\n"})
    upload(app, {"notes.csv": "what,when\nlunch,noon\n"})
    assert "Did not use notes.csv" in text(app.warning)
    graph = use(app)
    assert (graph.name, graph.kind, graph.group_by) == ("mail (1).csv", "directed", "site")


def test_an_answer_gives_what_it_says_and_goes_with_its_file(app):
    upload(app, {"a.csv": "from,to\nAnn,bob\nann,cy\n", "b.csv": "id,sex\nann,f\nbob,m\ncy,m\n"})
    assert "letter case" in text(app.warning)
    assert [app.button(key=f"data-answer-{at}").label for at in (0, 1)] == [
        "They are the same",
        "They differ",
    ]
    assert "3 nodes, 2 links, 2 groups" in text(app.markdown)
    assert "Line 3: ann (f) is linked to cy (m)." in text(app.markdown)
    press(app, "data-answer-0")
    assert (use(app).edge_count, shown(app, "loose_ids")) == (2, True)
    press(app, "data-guess-again")
    press(app, "data-answer-1")
    assert use(app).edge_count == 1
    upload(app, {"b.csv": "id,sex\nann,f\nbob,f\ncy,m\n"})
    assert "letter case" in text(app.warning)


def test_a_question_about_the_groups_has_buttons_too(app):
    rows = [f"{n},{GROUPS[str(n)]},{(n + step) % 8 + 1}\n" for n in range(1, 9) for step in (0, 1)]
    upload(app, {"a.csv": "source,wing,target\n" + "".join(rows)})
    assert "8 nodes, 16 links, 2 groups" in text(app.markdown)
    press(app, "data-answer-0")
    assert groups_of(use(app)) == GROUPS


def test_the_controls_show_the_plan_and_its_reasons(app):
    upload(
        app,
        {"a.csv": "My survey\n" + EDGE_CSV.replace(",", ";"), "b.csv": NODE_CSV.replace(",", ";")},
    )
    plan = {"skip_rows": 1, "header": True, "separator": "semicolon", "encoding": "utf-8"}
    plan |= {"layout": "edges", "weight": "weight", "id": "id", "id_offset": 0}
    assert {name: shown(app, name) for name in plan} == plan
    assert "splits the lines evenly" in app.selectbox(key="data-files-separator").help
    choose(app, "files-weight", False)
    choose(app, "files-weight", None)
    assert shown(app, "weight") == "weight"


def test_bands_are_read_as_typed_and_sorted_as_numbers(app):
    upload(app, BOTH)
    choose(app, "files-group", "pay")
    choose(app, "files-bands on pay", True)
    choose(app, "files-bands at pay", "30,5; 100,5")
    bands = ["5 to under 30.5", "30.5 to under 100.5", "100.5 and over"]
    assert list(use(app).groups) == app.multiselect(key="data-files-merge these").options == bands
    choose(app, "files-bands at pay", "30,000")
    assert use(app).group_sizes == {"5 to under 30000": 6, "30000 and over": 2}


def test_regrouping_a_study_drops_the_notes_on_its_old_groups(app):
    graph = fairviz.load(EDGE_CSV, nodes=PEOPLE, bands={"pay": 2})
    study = SavedStudy(graph=graph, settings=Settings(), projection="groups")
    upload(app, {"a.fairviz": study_bytes(study)})
    choose(app, "page-tab", "current")
    assert "Cut 'pay' into 2 bands" in text(app.markdown)
    choose(app, "current-group", "site")
    assert "bands" not in text(app.markdown)


def test_a_removed_file_leaves_the_memory(app, monkeypatch):
    freed = []
    monkeypatch.setattr(MemoryUploadedFileManager, "remove_file", lambda *ids: freed.append(ids))
    upload(app, {"mail.csv": EDGE_CSV, "short-lived.csv": NODE_CSV})
    assert len(freed) == 2
    use(app)
    press(app, "data-remove-1")
    gc.collect()
    kept = [one for one in gc.get_objects() if type(one) in (Document, Grid)]
    assert {one.name for one in kept} & {"mail.csv", "short-lived.csv"} == {"mail.csv"}


def test_the_generator_comes_back_from_the_address(app):
    choose(app, "page-tab", "generator")
    for name, value in {"blocks": 3, "size 0": 20, "letter 2": "mixed", "seed": 3}.items():
        choose(app, f"generator-{name}", value)
    graph = use(app)
    del app.session_state["data-drafts"], app.session_state["visit"]  # as a reload does
    app.run()
    assert app.get_by_key("data-generator-size 0").value == 20
    assert text(app.subheader) == "Synthetic graph of 3 blocks (seed 3)"
    assert use(app).digest == graph.digest


def test_the_page_offers_a_projects_networks(app):
    networks = {"likes": "1 2\n3 4\n", "avoids": "1 3\n2 4\n1 4\n"}
    project = "".join(f"*Network {n}\n*Vertices 4\n*Edges\n{e}" for n, e in networks.items())
    upload(app, {"class.paj": project, "people.csv": "id,team\n1,a\n2,a\n3,b\n4,b\n"})
    press(app, "data-answer-1")
    assert (use(app).edge_count, shown(app, "sheet")) == (3, "class.paj [avoids]")
    assert "--sheet avoids" in text(app.code)
