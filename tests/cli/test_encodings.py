"""Output into a pipe with a Windows code page."""

import io
import sys

import pytest

from fairviz.cli.main import COMMANDS, main


@pytest.fixture
def piped(monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)

    def run(*words):
        streams = [io.TextIOWrapper(io.BytesIO(), encoding="cp1252") for _ in range(2)]
        with monkeypatch.context() as patch, pytest.raises(SystemExit):
            patch.setattr(sys, "stdout", streams[0])
            patch.setattr(sys, "stderr", streams[1])
            main(words)
        return [stream.buffer.getvalue() for stream in streams]

    return run


@pytest.fixture
def inspect(tmp_path):
    edges, nodes = tmp_path / "edges.csv", tmp_path / "nodes.csv"
    edges.write_text("source,target\na,b\nb,c\nc,d\nd,a\n")
    nodes.write_text("id,group\na,女性\nb,女性\nc,Société\nd,Société\n", encoding="utf-8")
    return "inspect", str(edges), "--nodes", str(nodes)


def test_help(piped):
    texts = [piped("--help")[0], *(piped(command, "--help")[0] for command in COMMANDS)]
    assert all(text.startswith(b"Usage:") for text in texts)
    assert "λ" in b"".join(texts).decode()


def test_names_arrive_whole_in_results_and_errors(piped, inspect):
    assert "女性" in piped(*inspect)[0].decode()
    assert "性別" in piped(*inspect, "--group", "性別")[1].decode()


def test_an_encoding_that_was_asked_for_is_kept_and_loses_nothing(piped, inspect, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    text = piped(*inspect)[0].decode("cp1252")
    assert "Société" in text
    assert r"\u5973\u6027" in text
    assert piped("--help")[0].startswith(b"Usage:")
