"""GraphML as networkx, igraph, Gephi and yEd write it."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fairviz.errors import FairvizError
from fairviz.io.cleaning.marks import with_marks
from fairviz.io.cleaning.names import as_text
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.records import Records
from fairviz.io.formats.xml_walk import Element, walk
from fairviz.io.options import ReadOptions
from fairviz.notes import Note
from fairviz.wording import counted

_TAGS = ("key", "node", "edge", "hyperedge")


class _Reader:
    def __init__(self, name: str) -> None:
        self.records = Records(name)
        self._names: dict[str, str] = {}
        self.folders: set[str] = set()
        self._numeric: set[str] = set()
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}, "graph": {}}

    def key(self, element: Element) -> None:
        attributes = element.attributes
        key = attributes.get("id", "")
        name = self._names[key] = attributes.get("attr.name") or key
        if attributes.get("attr.type") in ("float", "double"):
            self._numeric.add(key)
        for default in element.find("default"):
            for kind, defaults in self._defaults.items():
                if attributes.get("for", "all") in (kind, "all") and default.text.strip():
                    defaults[name] = self._text(key, default.text)

    def _text(self, key: str, text: str) -> str:
        if key in self._numeric and "0x" in text:  # graph-tool writes floats in hexadecimal
            with suppress(ValueError, OverflowError):
                return as_text(float.fromhex(text))
        return text

    def values(self, element: Element) -> dict[str, str]:
        values = dict(self._defaults[element.tag])
        drawn = None
        for data in element.children:
            key = data.attributes.get("key")
            if data.tag != "data" or key is None:
                continue
            if data.children:  # yEd's drawing, of which only the label matters
                drawn = drawn or next(data.find(f"{element.tag.title()}Label"), None)
            elif key in self._numeric and data.text.strip().lower() == "nan":
                values.pop(self._names[key], None)  # igraph's missing number
            else:
                values[self._names.get(key, key)] = self._text(key, data.text)
        if drawn is not None and drawn.text.strip():
            values.setdefault("label", drawn.text.strip())
        return values

    def node(self, element: Element) -> None:
        if "yfiles.foldertype" in element.attributes:  # a box that yEd draws around nodes
            self.folders.add(element.attributes.get("id", ""))
        self.records.add_node(element.attributes.get("id"), self.values(element), element.line)

    def edge(self, element: Element) -> None:
        get = element.attributes.get
        directed = get("directed") or element.inherited("edgedefault")
        self.records.add_edge(
            get("source"),
            get("target"),
            self.values(element),
            element.line,
            directed=directed in ("true", "1", "directed"),
        )

    def hyperedge(self, element: Element) -> None:
        raise FairvizError(
            f"{self.records.place(element.line)}: a hyperedge joins more than two nodes, which "
            "link prediction cannot use. Replace it by edges between pairs."
        )


def _without_folders(raw: RawGraph, folders: set[str]) -> RawGraph:
    """Their labels become an attribute of the nodes inside, unless those have others."""
    is_node = np.array([node not in folders for node in raw.ids], dtype=bool)
    is_edge = is_node[raw.ends].all(axis=1)
    inner = raw.with_edges(is_edge).with_nodes(is_node, raw.ends[is_edge])
    attributes = dict(inner.attributes)
    if set(attributes) <= {"label"}:
        labels = dict(zip(raw.ids, raw.attributes.get("label", raw.ids), strict=True))
        attributes["folder"] = [labels.get(node.rpartition("::")[0], "") for node in inner.ids]
    edges = counted(int((~is_edge).sum()), "edge")
    note = Note("Left out {} of yEd, and {} at them.", counted(len(folders), "folder"), edges)
    return replace(inner, attributes=attributes, notes=(*raw.notes, note))


def _graphs(element: Element) -> list[Element]:
    """The outermost graphs that have ended so far, in the document of this element."""
    while element.parent and element.tag != "graphml":
        element = element.parent
    return [child for child in element.children if child.tag == "graph"]


def graph_count(name: str, text: str) -> int:
    if len(re.findall(r"[<:]graph\b", text)) < 2:
        return 1
    return len(_graphs(walk(name, text, "graphml", dict.fromkeys(_TAGS, lambda _: None))))


def read(name: str, text: str, options: ReadOptions, which: int | None = None) -> RawGraph:
    """The graph at the position `which`, or else all of them as one."""
    reader = _Reader(name)

    def handle(element: Element) -> None:
        if which is None or element.tag == "key" or len(_graphs(element)) == which:
            getattr(reader, element.tag)(element)

    graphs = _graphs(walk(name, text, "graphml", dict.fromkeys(_TAGS, handle)))
    raw = reader.records.finish()
    raw = _without_folders(raw, reader.folders) if reader.folders else raw
    return with_marks(raw, reader.values(graphs[which or 0]) if graphs else {})
