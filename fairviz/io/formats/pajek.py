"""Pajek networks (.net), projects (.paj) and partitions (.clu)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from fairviz.errors import FairvizError
from fairviz.io.cleaning.names import unused_name
from fairviz.io.cleaning.numbers import is_number
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.records import Records
from fairviz.io.limits import check_limit
from fairviz.io.options import ReadOptions
from fairviz.io.tables.delimited import split_words
from fairviz.wording import counted, quoted

_SHAPES = {"ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman"}
_DRAWING = {"ic", "bc", "bw", "lc", "la", "lr", "lphi", "fos", "font", "phi", "r", "q", "s_size",
            "x_fact", "y_fact", "sh"}  # fmt: skip
_LINKS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_COLUMNS = ("partition", "vector")
_UNUSED = ("permutation", "cluster", "hierarchy", "description")
_HEADING = re.compile(r"^[ \t]*\*([a-z]*)(.*)", re.IGNORECASE | re.MULTILINE)


@dataclass
class _Section:
    kind: str
    words: list[str]
    line: int
    body: str = field(repr=False)

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        for line, text in enumerate(self.body.split("\n"), self.line):
            if (words := split_words(text)) and not text.lstrip().startswith(("%", "#", "/*")):
                yield line, words


def _sections(text: str) -> Iterator[_Section]:
    line, counted_to = 1, 0
    for heading in _HEADING.finditer(text):
        following = _HEADING.search(text, heading.end())
        line += text.count("\n", counted_to, heading.start())
        body = text[heading.end() : following.start() if following else len(text)]
        yield _Section(heading[1].lower(), split_words(heading[2]), line, body)
        counted_to = heading.start()


def _error(name: str, line: int, cause: str) -> FairvizError:
    return FairvizError(f"{name}, line {line}: {cause}. Correct the Pajek file or export it again.")


def _whole(word: str) -> int | None:
    return int(word) if word.isascii() and word.isdigit() and len(word) < 19 else None


def _vertex_count(name: str, section: _Section) -> int:
    count = _whole(section.words[0]) if section.words else None
    if count is None:
        raise _error(name, section.line, "*Vertices must be followed by their number")
    check_limit("nodes", count, name)
    return count


def _column(name: str, section: _Section) -> list[str]:
    values = [word for _, words in section.rows() for word in words]
    if len(values) != (count := _vertex_count(name, section)):
        cause = f"{counted(len(values), 'value')} follow where {count} are announced"
        raise _error(name, section.line, cause)
    return values


def read_partition(name: str, text: str, suffix: str) -> list[str] | None:
    """The values of a .clu or .vec file, one a vertex; None if the text is a network."""
    kinds = [match[1].lower() for match in _HEADING.finditer(text, 0, 2_000_000)]
    if [kind for kind in kinds if kind not in _COLUMNS] != ["vertices"]:
        return None
    section = next(section for section in _sections(text) if section.kind == "vertices")
    if suffix not in (".clu", ".vec") and any(len(words) > 1 for _, words in section.rows()):
        return None
    return _column(name, section)


class _Network:
    def __init__(self, name: str, vertices: _Section) -> None:
        self.name, self.records = name, Records(name)
        self.count = _vertex_count(name, vertices)
        self.first_mode = (_whole(vertices.words[1]) or 0) if len(vertices.words) > 1 else 0
        self._by_label: dict[str, str] = {}
        self._relations: dict[str, str] = {}
        self.relations: list[str] = []  # that of each edge
        listed = {}
        for line, words in vertices.rows():
            # networkx can number from 0.
            if _whole(words[0]) is None or int(words[0]) > self.count or int(words[0]) in listed:
                cause = f"{quoted(words[0])} is not a new vertex number from 1 to {self.count}"
                raise _error(name, line, cause)
            listed[int(words[0])] = self._vertex_values(words[1:])
        self._start = 0 if 0 in listed and self.count not in listed else 1
        for number in range(self._start, self._start + self.count):
            values = listed.get(number, {})
            self.records.add_node(str(number), values)
            self._by_label.setdefault(values.get("label", ""), str(number))

    @staticmethod
    def _vertex_values(words: list[str]) -> dict[str, str]:
        """The label, and the pairs of name and value after the position and shape."""
        at = 1
        while at < len(words) and (is_number(words[at]) or words[at].lower() in _SHAPES):
            at += 1
        pairs = zip(words[at::2], words[at + 1 :: 2], strict=False)
        values = {name: value for name, value in pairs if name.lower() not in _DRAWING}
        return {"label": words[0], **values} if words else {}

    def _vertex(self, word: str, line: int) -> str:
        if word in self.records.positions:
            return word
        for node in (str(_whole(word)), self._by_label.get(word, "")):
            if node in self.records.positions:
                return node
        raise _error(self.name, line, f"{quoted(word)} is none of the {self.count} vertices")

    def _relation(self, section: _Section) -> str:
        """The name in `*Edges :2 "dislikes"`, or else the number."""
        heading = re.fullmatch(r": ?(\d+) ?(.*)", " ".join(section.words))
        number, name = heading.groups() if heading else ("1", "")
        return self._relations.setdefault(number, name or number) if heading else number

    def add_links(self, section: _Section) -> None:
        directed, relation = section.kind.startswith("arcs"), self._relation(section)
        for line, words in section.rows():
            if words[0].endswith(":") and len(words) > 1:  # the number of a relation
                relation, words = self._relations.get(words[0][:-1], words[0][:-1]), words[1:]
            source = self._vertex(words[0], line)
            if section.kind.endswith("list"):
                targets, values = words[1:], {}
            elif len(words) < 2:
                raise _error(self.name, line, "an edge needs two vertices")
            else:
                has_weight = len(words) > 2 and (len(words) % 2 or is_number(words[2]))
                targets, values = words[1:2], {"weight": words[2]} if has_weight else {}
            for target in targets:
                target = self._vertex(target, line)
                self.records.add_edge(source, target, values, line, directed=directed)
                self.relations.append(relation)

    def add_matrix(self, section: _Section) -> None:
        # A two-mode matrix has a row for each vertex of the first mode, a column for the others.
        offset, relation = self.first_mode, self._relation(section)
        height, width, at = offset or self.count, self.count - offset, 0
        for line, words in section.rows():
            for at, word in enumerate(words, at + 1):  # noqa: B020
                if width > 0 and at <= height * width and word.strip("0.,"):
                    row, column = divmod(at - 1, width)
                    ends = str(row + self._start), str(column + offset + self._start)
                    self.records.add_edge(*ends, {"weight": word}, line)
                    self.relations.append(relation)
        if at != height * width:
            cause = f"the matrix has {counted(at, 'value')} and not {height} × {width}"
            raise _error(self.name, section.line, cause)


def _parts(name: str, text: str) -> tuple[list[tuple[str, list[_Section]]], dict[str, list[str]]]:
    """Each network's title and sections, with *Vertices first; and the partitions and vectors."""
    check_limit("rows", text.count("\n"), name)
    networks: list[tuple[str, list[_Section]]] = []
    columns: dict[str, list[str]] = {}
    before = _Section("", [], 0, "")
    for section in _sections(text):
        if section.kind == "vertices" and before.kind in _COLUMNS:
            title = " ".join(before.words).removesuffix(".clu") or before.kind
            columns[unused_name(title, columns)] = _column(name, section)
            check_limit("attributes", len(columns), name)
        elif section.kind == "vertices" and before.kind not in _UNUSED[:3]:
            title = " ".join(before.words) if before.kind == "network" else ""
            title = unused_name(title or f"network {len(networks) + 1}", dict(networks))
            networks.append((title, [section]))
            check_limit("files", len(networks), name)
        elif section.kind in _LINKS:
            if not networks:
                raise _error(name, section.line, "edges come before *Vertices")
            networks[-1][1].append(section)
        elif section.kind not in ("network", "vertices", *_COLUMNS, *_UNUSED):
            raise _error(name, section.line, f"{quoted('*' + section.kind)} is no known section")
        before = section
    if not networks:
        raise _error(name, 1, "there is no *Vertices line")
    return networks, columns


def network_sizes(name: str, text: str) -> dict[str, int]:
    """The number of vertices in each of a project's networks, by its title."""
    return {title: _vertex_count(name, sections[0]) for title, sections in _parts(name, text)[0]}


def read(name: str, text: str, options: ReadOptions, which: int = 0) -> RawGraph:
    """One network, with each of the project's partitions and vectors that has its size."""
    networks, columns = _parts(name, text)
    vertices, *links = networks[which][1]
    network = _Network(name, vertices)
    for section in links:
        (network.add_matrix if section.kind == "matrix" else network.add_links)(section)
    raw = network.records.finish().with_relations(network.relations)
    attributes = dict(raw.attributes)
    for title, values in columns.items():
        if len(values) == network.count:
            attributes[unused_name(title, attributes)] = values
    # The labels are the user's own ids, if they tell all vertices apart.
    labels = attributes.get("label", ())
    ids = attributes.pop("label") if len(set(labels) - {""}) == network.count > 0 else raw.ids
    raw = replace(raw, ids=ids, attributes=attributes, numbered=True)
    if not 0 < network.first_mode < network.count:
        return raw
    is_item = np.arange(network.count) >= network.first_mode
    return replace(raw, two_modes="its *Vertices line counts two sets", is_item=is_item)
