"""GEXF 1.1 to 1.3."""

import json
from dataclasses import replace

from fairviz.io.cleaning.marks import with_marks
from fairviz.io.cleaning.names import unused_name
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.records import Records
from fairviz.io.formats.xml_walk import Element, walk
from fairviz.io.options import ReadOptions
from fairviz.notes import Note


class _Reader:
    def __init__(self, name: str) -> None:
        self.records = Records(name)
        self._titles: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}

    def attribute(self, element: Element) -> None:
        kind = element.inherited("class") or "node"
        if kind in self._titles:
            key, titles = element.attributes.get("id", ""), self._titles[kind]
            titles[key] = unused_name(element.attributes.get("title") or key, titles.values())
            for default in element.find("default"):
                self._defaults[kind][titles[key]] = default.text

    def _values(self, element: Element, *own: str) -> tuple[dict[str, str], list[dict[str, str]]]:
        """The first value of each attribute, and the later ones of a graph that changes."""
        first: dict[str, str] = {}
        later = []
        for value in element.find("attvalue"):
            key = value.attributes.get("for") or value.attributes.get("id", "")
            title, text = self._titles[element.tag].get(key, key), value.attributes.get("value", "")
            if title in first:
                later.append({title: text})
            first.setdefault(title, text)
        first.pop("networkx_key", None)
        written = {name: element.attributes[name] for name in own if name in element.attributes}
        if element.tag == "node" and "label" in self._titles["node"].values():
            written = {}
        return {**self._defaults[element.tag], **written, **first}, later

    def node(self, element: Element) -> None:
        first, later = self._values(element, "label")
        for values in (first, *later):
            self.records.add_node(element.attributes.get("id"), values, element.line)

    def edge(self, element: Element) -> None:
        get = element.attributes.get
        values, _ = self._values(element, "weight", "label", "kind")
        directed = (get("type") or element.inherited("defaultedgetype")) == "directed"
        self.records.add_edge(get("source"), get("target"), values, element.line, directed=directed)


def _about(root: Element) -> dict[str, str]:
    """GEXF has no attributes of the graph, so an export writes them as JSON in its keywords."""
    try:
        about = json.loads("".join(keywords.text for keywords in root.find("keywords")))
    except (ValueError, RecursionError):
        return {}
    return {name: str(value) for name, value in about.items()} if isinstance(about, dict) else {}


def read(name: str, text: str, options: ReadOptions) -> RawGraph:
    reader = _Reader(name)
    handlers = {"attribute": reader.attribute, "node": reader.node, "edge": reader.edge}
    root = walk(name, text, "gexf", handlers)
    if any(graph.attributes.get("mode") == "dynamic" for graph in root.find("graph")):
        reading = "Read all its nodes and edges, each with its first values."
        reader.records.notes.append(Note("The graph changes over time. {}", reading))
    raw = reader.records.finish()
    # Writers repeat the id where a node has no label.
    attributes = {k: v for k, v in raw.attributes.items() if k != "label" or v != raw.ids}
    return with_marks(replace(raw, attributes=attributes), _about(root))
