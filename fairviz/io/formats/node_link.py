"""Node-link JSON from networkx and D3, and its relatives from Cytoscape, vis.js and graphology."""

import json
import re
from itertools import zip_longest
from typing import Any

import numpy as np

from fairviz.errors import FairvizError
from fairviz.io.cleaning.ids import match_ids, plain_form
from fairviz.io.cleaning.marks import with_marks
from fairviz.io.cleaning.names import usual_name
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.records import Records
from fairviz.io.limits import LIMITS, check_limit
from fairviz.io.options import ReadOptions
from fairviz.notes import Note

_SOURCES = ("source", "from", "src", "sourceid", "start")
_TARGETS = ("target", "to", "dst", "targetid", "end")
_WRAPPERS = ("data", "attributes", "metadata", "properties")
_EDGES = ("links", "edges", "adjacency")


class _Number(str):
    """A JSON number as it was written, so that no digit is lost."""

    __slots__ = ()


def parse(name: str, text: str) -> Any:
    """The JSON value; a list of them for JSON Lines. Numbers stay text."""
    check_limit("edges", text.count('"target"'), name)
    outside = re.sub(r'(?s)"(?:[^"\\]++|\\.)*+"?', "", text).encode()
    codes = np.frombuffer(outside.translate(None, bytes(set(range(256)) - set(b"[]{}"))), np.uint8)
    if len(codes) > 4 * LIMITS["edges"]:
        check_limit("edges", len(codes) // 8, name)
    steps = np.where((codes == ord("[")) | (codes == ord("{")), np.int8(1), np.int8(-1))
    check_limit("levels of nesting", int(steps.cumsum(dtype=np.int32).max(initial=0)), name)
    check_limit("cells", outside.count(b","), name)
    decoder = json.JSONDecoder(
        parse_int=_Number,
        parse_float=_Number,
        parse_constant=lambda word: None if word == "NaN" else word,
        strict=False,
    )
    values, at, gap = [], 0, re.compile(r"\S")
    try:
        while start := gap.search(text, at):
            value, at = decoder.raw_decode(text, start.start())
            values.append(value)
    except json.JSONDecodeError as error:
        raise FairvizError(
            f"{name}, line {error.lineno}, column {error.colno}: the JSON is damaged or cut short "
            f"({error.msg}). Correct it or export it again."
        ) from None
    return values[0] if len(values) == 1 else values


def json_text(value: Any) -> str:
    if isinstance(value, str):
        # An escape can spell half a character, which could never be written again.
        return value[:] if value.isascii() else value.encode(errors="replace").decode()
    if isinstance(value, list):
        return f"({', '.join(map(json_text, value))})"
    if isinstance(value, dict):
        return json_text([f"{key}: {json_text(inner)}" for key, inner in value.items()])
    return "" if value is None else json.dumps(value)


def flat(item: dict[str, Any]) -> dict[str, Any]:
    """An object with the values that it wraps in `data` or the like brought to the top."""
    if item.get("group") in ("nodes", "edges") and "data" in item:  # Cytoscape's, not the user's
        item = {key: value for key, value in item.items() if key != "group"}
    for wrapper in _WRAPPERS:
        if isinstance(item.get(wrapper), dict):
            item = {**item[wrapper], **{key: item[key] for key in item if key != wrapper}}
    return item


def _texts(item: dict[str, Any]) -> dict[str, str]:
    return {json_text(key): json_text(value) for key, value in item.items()}


def _get(item: dict[str, Any], names: tuple[str, ...]) -> Any:
    return item.get(usual_name(item, names) or "")


def _from_elements(elements: list[Any]) -> dict[str, Any] | None:
    """A flat list of both nodes and edges, as Cytoscape.js and Neo4j write it."""
    if not all(isinstance(item, dict) for item in elements):
        return None
    items = [flat(item) for item in elements]
    names = {key for item in items for key in item}
    source, target = usual_name(names, _SOURCES), usual_name(names, _TARGETS)
    nodes = [item for item in items if source not in item and target not in item]
    if not (source and target and len(nodes) > 1 and all("id" in node for node in nodes)):
        return None
    return {"nodes": nodes, "edges": [item for item in items if source in item or target in item]}


def _from_gephi_lite(dataset: dict[str, Any]) -> dict[str, Any] | None:
    """The graph has only keys, and the attributes stand beside it under those keys."""

    def part(value: Any, key: Any) -> dict[str, Any]:
        inner = value.get(key) if isinstance(value, dict) and isinstance(key, str) else None
        return inner if isinstance(inner, dict) else {}

    def described(kind: str) -> list[dict[str, Any]]:
        items = graph.get(f"{kind}s")
        data, drawn = part(dataset, f"{kind}Data"), part(dataset, f"{kind}RenderingData")
        merged = []
        for item in items if isinstance(items, list) else ():
            key = item.get("key") if isinstance(item, dict) else None
            shown = part(drawn, key)
            own = {"label": shown.get("label"), "weight": shown.get("rawWeight")}
            own = {name: value for name, value in own.items() if value is not None}
            merged += [{**own, **part(data, key), **item, "id": key}] if key is not None else []
        return [{name: item[name] for name in item if name != "key"} for item in merged]

    if not (graph := part(dataset, "fullGraph")):
        return None
    options = part(graph, "options") | {
        k: v for k, v in part(dataset, "metadata").items() if k == "type"
    }
    return {"nodes": described("node"), "edges": described("edge"), "options": options}


def _is_directed(network: dict[str, Any]) -> bool | None:
    """None if the file does not say, or lists each edge from both of its ends."""
    options, directed = network.get("options"), network.get("directed")
    if isinstance(options, dict) and options.get("type") in ("directed", "undirected"):
        return bool(options["type"] == "directed")
    is_mirrored = directed is False and usual_name(network, _EDGES) == "adjacency"
    return directed if isinstance(directed, bool) and not is_mirrored else None


def _from_edge_index(data: dict[str, Any]) -> dict[str, Any] | None:
    """PyTorch Geometric's arrays: those called `edge_…` describe the edges, others the nodes."""
    arrays = {name: values for name, values in data.items() if isinstance(values, list)}
    index = arrays.pop("edge_index")
    if len(index) != 2 or not all(isinstance(ends, list) for ends in index):
        return None
    of_edges = {name[5:]: arrays.pop(name) for name in list(arrays) if name.startswith("edge_")}

    def rows(columns: dict[str, list[Any]]) -> list[dict[str, Any]]:
        check_limit("cells", len(columns) * max(map(len, columns.values()), default=0), "the JSON")
        return [dict(zip(columns, row, strict=True)) for row in zip_longest(*columns.values())]

    return {
        "nodes": rows(arrays),
        "edges": rows(of_edges | {"source": index[0], "target": index[1]}),
    }


def find_network(value: Any) -> dict[str, Any] | None:
    """The object that has the list of edges, wherever the dialect puts it."""
    if isinstance(value, list) and len(value) == 1:
        value = value[0]
    if not isinstance(value, dict):
        return _from_elements(value) if isinstance(value, list) else None
    if isinstance(value.get("graphDataset"), dict):
        return _from_gephi_lite(value["graphDataset"])
    if isinstance(value.get("edge_index"), list):
        return _from_edge_index(value)
    if isinstance(_get(value, _EDGES), list):
        return value
    inner = (find_network(_get(value, (key,))) for key in ("graph", "graphs", "elements", "data"))
    return next((one for one in inner if one is not None), None)


def graphs_in(value: Any) -> list[Any]:
    """The values that are each a network: this one, or those of a list."""
    if find_network(value):
        return [value]
    listed = _get(value, ("graphs",)) if isinstance(value, dict) else value
    is_each = isinstance(listed, list) and all(
        isinstance(one, dict) and find_network(one) and _nodes(one) for one in listed
    )
    return listed if is_each else []


def _nodes(network: dict[str, Any]) -> list[dict[str, Any]]:
    nodes = _get(network, ("nodes", "vertices"))
    if isinstance(nodes, dict):
        return [
            {**(flat(item) if isinstance(item, dict) else {"group": item}), "id": node}
            for node, item in nodes.items()
        ]
    listed = nodes if isinstance(nodes, list) else []
    return [flat(item) if isinstance(item, dict) else {"id": item} for item in listed]


def _edges(network: dict[str, Any], ids: list[str]) -> list[dict[str, Any]]:
    items = _get(network, _EDGES)
    if usual_name(network, _EDGES) == "adjacency":
        return [
            {**item, "source": node, "target": item.get("id")} | {"id": None}
            for node, neighbours in zip(ids, items, strict=False)
            for item in (neighbours if isinstance(neighbours, list) else [])
            if isinstance(item, dict)
        ]
    return [
        dict(flat(item))  # a copy, as the file may be read again
        if isinstance(item, dict)
        else dict(zip(("source", "target", "weight"), item, strict=False))
        if isinstance(item, list)
        else {}
        for item in items
    ]


def _are_positions(ends: list[Any], ids: list[str], has_ids: bool) -> bool:
    """Whether the ends count through the list of nodes, as in D3 up to version 3."""
    if not ids or not all(isinstance(end, _Number) for end in ends):
        return False
    named = set(ends)
    if not {plain_form(end) for end in named} <= set(map(str, range(len(ids)))):
        return False
    return not has_ids or len(match_ids(named, ids)) < len(named)


def from_value(name: str, value: Any, options: ReadOptions) -> RawGraph:
    network = find_network(value)
    if network is None:
        raise FairvizError(
            f'{name}: the JSON has no list of "links" or "edges". Save it in node-link form: '
            '{"nodes": [{"id": …}], "links": [{"source": …, "target": …}]}.'
        )
    records, nodes = Records(name, unit="entry"), _nodes(network)
    check_limit("nodes", len(nodes), name)
    keys = dict.fromkeys(key for node in nodes for key in node)
    own_key = (
        options.id
        if options.id in keys and not options.node_key
        else usual_name(keys, ("id", "key", "nodeid"))
    )
    key = own_key or usual_name(keys, ("name", "label")) or ""
    ids = [json_text(node.get(key)) for node in nodes]
    if own_key is None and len(set(ids) - {""}) < len(ids):
        key, ids = "", list(map(str, range(len(nodes))))
    for at, (node, values) in enumerate(zip(ids, nodes, strict=True), 1):
        records.add_node(node, _texts({k: values[k] for k in values if k != key}), at)

    edges = _edges(network, ids)
    names = dict.fromkeys(name for edge in edges[:1000] for name in edge)
    source = options.source_column or usual_name(names, _SOURCES) or ""
    target = options.target_column or usual_name(names, _TARGETS) or ""
    ends = [edge.pop(end, None) for edge in edges for end in (source, target)]
    # A running D3 simulation replaces each end by the node itself.
    ends = [end.get(key or "index") if isinstance(end, dict) else end for end in ends]
    if _are_positions(ends, ids, own_key is not None):
        ends = [ids[int(plain_form(end))] for end in ends]
        if own_key is not None:
            note = Note("Read the ends of the edges as positions in the list of nodes.")
            records.notes.append(note)
    directed = _is_directed(network)
    for at, edge in enumerate(edges):
        values = _texts({k: edge[k] for k in edge if k not in ("id", "key", "index")})
        pair = json_text(ends[2 * at]), json_text(ends[2 * at + 1])
        records.add_edge(*pair, values, at + 1, directed=directed)
    about = network.get("graph")
    return with_marks(records.finish(), _texts(about) if isinstance(about, dict) else {})


def read(name: str, text: str, options: ReadOptions) -> RawGraph:
    return from_value(name, parse(name, text), options)
