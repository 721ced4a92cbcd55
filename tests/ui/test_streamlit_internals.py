"""Streamlit's private modules are used in one file, which does without them if it must."""

import builtins
import re
from pathlib import Path
from types import SimpleNamespace

import pytest

import fairviz
from fairviz.cli.serve import streamlit_arguments
from fairviz.ui import streamlit_internals as internals
from tests.ui.moved_streamlit import import_public_only

PRIVATE = re.compile(r"from streamlit\b|import streamlit\.|\bst\.(_|runtime|web\b|config\b)")


@pytest.fixture(autouse=True)
def _nothing_warned_yet():
    internals._warn_once.cache_clear()


def test_no_other_file_uses_them():
    root = Path(fairviz.__file__).parents[1]
    files = [root / "app.py", *root.glob("pages/*.py"), *root.glob("fairviz/**/*.py")]

    users = [file.name for file in files if PRIVATE.search(file.read_text("utf-8"))]

    assert users == ["streamlit_internals.py"]


@pytest.mark.parametrize(
    ("name", "arguments", "fallback"),
    [
        ("browser_session", (), None),
        ("is_connected", ("session",), False),
        ("end_session", ("session",), None),
        ("remove_upload", ("file",), None),
        ("remove_unused_downloads", (), None),
        ("is_history_navigation", (), False),
        ("is_host_allowed", ("lab.localhost",), True),
        ("stop_address_lookups", (), None),
    ],
)
def test_a_moved_module_gives_the_fallback_and_one_warning(
    name, arguments, fallback, monkeypatch, caplog
):
    monkeypatch.setattr(builtins, "__import__", import_public_only)

    results = [getattr(internals, name)(*arguments) for _ in range(2)]

    assert results == [fallback] * 2
    assert [record.name for record in caplog.records] == ["fairviz"]


def test_no_data_is_kept_for_a_session_that_could_not_be_ended(monkeypatch):
    loop = SimpleNamespace(get_loop=None)
    server = SimpleNamespace(is_active_session=None, close_session=None, stopped=loop)
    monkeypatch.setattr(internals, "_runtime", lambda: server)
    monkeypatch.setattr(internals, "_script_context", lambda: SimpleNamespace(session_id="a"))
    assert internals.browser_session() == "a"

    del server.close_session

    assert internals.browser_session() is None


@pytest.mark.parametrize(
    ("given", "origin"),
    [("https://lab.example:8443/fairviz", "http://lab.example"), ("fd00::2", "http://[fd00::2]")],
)
def test_an_allowed_host_is_an_allowed_origin(given, origin):
    assert f"--server.corsAllowedOrigins={origin}" in streamlit_arguments("::1", 8501, (given,))
