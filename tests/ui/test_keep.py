from dataclasses import dataclass, field

import numpy as np
import pytest

from fairviz.errors import FairvizError
from fairviz.io import Document
from fairviz.ui.keep import Keep, Tab, fork, keep_minutes, parts


class Server:
    """A keep of ten minutes and 25,000 bytes, with a clock that the test moves."""

    def __init__(self):
        self.now, self.open, self.ended, self.released = 0, set(), set(), []
        self.keep = Keep(
            600,
            is_open=lambda tab: tab.session in self.open,
            end=lambda tab: self.ended.add(tab.session),
            release=lambda tab: self.released.append(tab.session),
            max_bytes=25_000,
            clock=lambda: self.now,
        )

    def tab(self, name, size=10_000):
        tab = Tab(name, name, data={"file": np.zeros(size, np.uint8)} if size else {})
        self.keep.add(tab)
        self.open.add(name)
        return tab

    def close(self, name):
        self.open.remove(name)
        self.wait(0)

    def wait(self, seconds):
        self.now += seconds
        self.keep.sweep()


def test_the_time_runs_only_while_the_tab_is_closed():
    server = Server()
    tab = server.tab("a")
    server.wait(5000)
    server.close("a")
    server.wait(30)
    server.open.add("a")
    server.wait(5000)
    server.close("a")
    assert server.ended == set()
    server.wait(599)
    assert (server.keep.find([tab.token]), server.ended) == ([tab], {"a"})
    assert server.keep.find([Tab("b", "b").token, ""]) == []
    server.wait(1)
    assert (server.keep.find([tab.token]), server.released, tab.data) == ([], ["a"], {})


def test_room_is_made_at_the_cost_of_the_oversized_and_then_of_the_first_to_close():
    server = Server()
    for name in ("open", "third", "second", "first"):
        server.tab(name)
    server.tab("huge", 30_000)
    for name in ("first", "second", "huge", "third"):
        server.close(name)
        server.wait(61)
    assert server.released == ["huge", "first"]


def test_tabs_without_data_or_with_unwanted_data_go_early():
    server = Server()
    server.tab("empty", 0)
    server.tab("unwanted").is_unwanted = True
    server.close("empty")
    server.close("unwanted")
    server.wait(1)
    assert server.released == ["unwanted"]
    server.wait(60)
    assert server.ended == {"empty", "unwanted"}


def test_a_fork_shares_files_but_not_changes():
    @dataclass
    class Draft:
        choices: dict = field(default_factory=dict)

    file = Document("a.csv", b"1,2")
    original = {"drafts": {"files": Draft({"files": (file,), "group": "age"})}}
    forked = fork(original)
    forked["drafts"]["files"].choices["group"] = "team"
    assert list(parts(original)) == [file, "age"]
    assert next(parts(forked)) is file


@pytest.mark.parametrize("text", ["soon", "0", "-1", "nan", "inf"])
def test_a_bad_time_is_refused(text, monkeypatch):
    monkeypatch.setenv("FAIRVIZ_KEEP_MINUTES", text)
    with pytest.raises(FairvizError, match="number of minutes above 0"):
        keep_minutes()
